// Package render decides what a world looks like.
//
// A cell is a stack of layers, and some of what a player sees is in none of
// them: how a wire bends, whether it glows. A [Scene] flattens all that into one
// character and colour for each cell, ready for a terminal or a picture:
//
//	scene := render.Compose(view, world.Around(world.Pt(0, 0), 10))
//	for p := range scene.Area.Points() {
//		fmt.Printf("%c", assets.Rune(scene.At(p).Char))
//		if p.X == scene.Area.Max.X-1 {
//			fmt.Println()
//		}
//	}
package render
