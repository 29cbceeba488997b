package ui

import (
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// DrawBlueprint draws a blueprint in the middle of c, in narrow cells if square ones do not fit.
func DrawBlueprint(c term.Canvas, b *world.Blueprint) {
	c.Fill(term.Black)
	w, _ := c.Size()
	size := b.Bounds().Size()
	viewport := Viewport{Narrow: 2*size.X > w}
	viewport.Layout(c, world.Pt(size.X/2, size.Y/2))
	chunks := map[world.ChunkPos]*world.Chunk{}
	for pos := range viewport.Area().Chunks() {
		chunks[pos] = new(world.Chunk)
	}
	for p := range viewport.Area().Points() {
		chunks[p.Chunk()].Set(p, b.Cell(p))
	}
	viewport.Draw(&world.Snapshot{Land: chunks})
}
