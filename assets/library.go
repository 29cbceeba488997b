package assets

import (
	_ "embed"

	"github.com/px64/px64/world"
)

//go:embed library.txt
var librarySketch string

// A Part is a ready-made circuit. Its inputs are plates and its outputs are the
// ends of wires, each beside a letter on the floor.
type Part struct {
	Name      string // one word in lower case, such as "xor"
	Help      string // one line
	Blueprint *world.Blueprint
}

// Library returns a new copy of the built-in parts, the simplest first. Each
// works under both sets of rules, however it is turned or mirrored.
func Library() []Part {
	var parts []Part
	for _, part := range mustParse(librarySketch)[1:] {
		var size world.Point
		for _, p := range part.places {
			size = world.Pt(max(size.X, p.At.X+1), max(size.Y, p.At.Y+1))
		}
		b, err := world.NewBlueprint(size.X, size.Y)
		if err != nil {
			panic(err)
		}
		for _, p := range part.places {
			b.Set(p.At, b.Cell(p.At).With(p.Block, p.Look))
		}
		parts = append(parts, Part{part.name, part.help, b})
	}
	return parts
}
