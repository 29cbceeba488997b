package edit

import (
	"strings"
	"sync"

	"github.com/px64/px64/internal/cp437"
	"github.com/px64/px64/world"
)

// A Transform rotates or mirrors.
type Transform uint8

// The transforms.
const (
	Clockwise Transform = iota // a quarter to the right
	Mirror                     // east for west
	Flip                       // north for south
)

// charCycles lists the characters that have a direction. A transform replaces each
// with the next in its group. A gate's direction is its arrow, so gates turn by this too.
var charCycles = [...]string{
	Clockwise: "↑→↓← ▲►▼◄ ↕↔ ▀▐▄▌ │─ ┌┐┘└ ├┬┤┴ ║═ ╔╗╝╚ ╠╦╣╩ ╒╖╛╙ ╓╕╜╘ ╞╥╡╨ ╟╤╢╧ ╪╫",
	Mirror:    "←→ ◄► ▌▐ ┌┐ └┘ ├┤ ╔╗ ╚╝ ╠╣ ╒╕ ╓╖ ╘╛ ╙╜ ╞╡ ╟╢",
	Flip:      "↑↓ ▲▼ ▀▄ ┌└ ┐┘ ┬┴ ╔╚ ╗╝ ╦╩ ╒╘ ╓╙ ╕╛ ╖╜ ╥╨ ╤╧",
}

// charTables has, for each transform, the new character for each that it changes.
var charTables = sync.OnceValue(func() (tables [len(charCycles)]map[uint8]uint8) {
	for t, words := range charCycles {
		tables[t] = map[uint8]uint8{}
		for word := range strings.FieldsSeq(words) {
			cycle := []rune(word)
			for i, r := range cycle {
				from, _ := cp437.Char(r)
				tables[t][from], _ = cp437.Char(cycle[(i+1)%len(cycle)])
			}
		}
	}
	return tables
})

func (t Transform) look(b world.Block, l world.Look) world.Look {
	if d, faces := b.Facing(l.Char); faces {
		l.Char, _ = b.Pointing(d) // a P-NAND may show any character
	}
	if char, turns := charTables()[t][l.Char]; turns && b != world.Meloder { // whose character is its note
		l.Char = char
	}
	return l
}

// point returns where the transform takes cell p of a blueprint of the given size.
func (t Transform) point(p, size world.Point) world.Point {
	switch t {
	case Clockwise:
		return world.Pt(size.Y-1-p.Y, p.X)
	case Mirror:
		return world.Pt(size.X-1-p.X, p.Y)
	}
	return world.Pt(p.X, size.Y-1-p.Y)
}

// Apply returns a rotated or mirrored copy of b, at rest. Gates, arrows and lines turn with
// it; letters and notes stay as they are.
func (t Transform) Apply(b *world.Blueprint) *world.Blueprint {
	size := b.Bounds().Size()
	width, height := size.X, size.Y
	if t == Clockwise {
		width, height = height, width
	}
	out, _ := world.NewBlueprint(width, height) // as many cells as b, so not too many
	for p, c := range b.Cells() {
		c = c.AtRest()
		c.Pushium = t.look(world.Pushium, c.Pushium)
		out.Set(t.point(p, size), c.WithLook(t.look(c.Block, c.Look())))
	}
	return out
}
