package assets_test

import (
	"fmt"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/world"
)

// Print the blocks of the library's first part.
func Example() {
	part := assets.Library()[0]
	fmt.Println(part.Name+":", part.Help)
	for x := range part.Blueprint.Bounds().Size().X {
		fmt.Printf("%c", assets.Rune(part.Blueprint.Cell(world.Pt(x, 1)).Look().Char))
	}
	// Output:
	// not: Q is on while A is off.
	// A○→─→──Q
}
