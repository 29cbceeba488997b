package edit

import (
	"strings"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/world"
)

// A Transform rotates or mirrors.
type Transform uint8

// The turns.
const (
	Clockwise Transform = iota // a quarter to the right
	Mirror                     // east for west
	Flip                       // north for south
)

// rings lists the characters that have a direction. A turn makes each the next
// in its word. Gates turn by this table too, since their arrows are their facing.
var rings = [...]string{
	Clockwise: "↑→↓← ▲►▼◄ ↕↔ ▀▐▄▌ │─ ┌┐┘└ ├┬┤┴ ║═ ╔╗╝╚ ╠╦╣╩ ╒╖╛╙ ╓╕╜╘ ╞╥╡╨ ╟╤╢╧ ╪╫",
	Mirror:    "←→ ◄► ▌▐ ┌┐ └┘ ├┤ ╔╗ ╚╝ ╠╣ ╒╕ ╓╖ ╘╛ ╙╜ ╞╡ ╟╢",
	Flip:      "↑↓ ▲▼ ▀▄ ┌└ ┐┘ ┬┴ ╔╚ ╗╝ ╦╩ ╒╘ ╓╙ ╕╛ ╖╜ ╥╨ ╤╧",
}

// turned has, for each turn, what becomes of the characters that it changes.
var turned = func() (tables [len(rings)]map[uint8]uint8) {
	for t, words := range rings {
		tables[t] = map[uint8]uint8{}
		for word := range strings.FieldsSeq(words) {
			ring := []rune(word)
			for i, r := range ring {
				from, _ := assets.Char(r)
				tables[t][from], _ = assets.Char(ring[(i+1)%len(ring)])
			}
		}
	}
	return tables
}()

func (t Transform) look(b world.Block, l world.Look) world.Look {
	if d, faces := b.Facing(l.Char); faces {
		l.Char, _ = b.Pointing(d) // a P-NAND may show any character
	}
	if char, turns := turned[t][l.Char]; turns && b != world.Meloder { // whose character is its note
		l.Char = char
	}
	return l
}

// Point returns where the turn takes cell p of a blueprint of the given size.
func (t Transform) Point(p, size world.Point) world.Point {
	switch t {
	case Clockwise:
		return world.Pt(size.Y-1-p.Y, p.X)
	case Mirror:
		return world.Pt(size.X-1-p.X, p.Y)
	}
	return world.Pt(p.X, size.Y-1-p.Y)
}

// Apply returns a turned copy of b, at rest. Gates, arrows and lines turn with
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
		out.Set(t.Point(p, size), c.WithLook(t.look(c.Block, c.Look())))
	}
	return out
}
