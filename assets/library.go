package assets

import (
	_ "embed"
	"strings"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sketch"
)

//go:embed library.txt
var librarySketch string

// A Part is a ready-made circuit. Its inputs are switches: Plates that a Wall in
// their place turns on. Its outputs are the ends of wires. Each is beside a letter on the floor.
type Part struct {
	Name      string // one word in lower case, such as "xor"
	Help      string // one line
	Blueprint *world.Blueprint
}

// Library returns a new copy of the built-in parts, the simplest first. Each
// works under both sets of rules, however it is turned or mirrored.
func Library() []Part {
	var parts []Part
	var reader sketch.Reader
	for i, section := range strings.Split(librarySketch, "\npart ") {
		heading, rows, _ := strings.Cut(section, "\n")
		if places := mustDraw(&reader, rows); i > 0 {
			name, help, _ := strings.Cut(strings.TrimSpace(heading), " ")
			parts = append(parts, Part{name, help, blueprintOf(places)})
		}
	}
	return parts
}

func blueprintOf(places []world.Place) *world.Blueprint {
	var size world.Point
	for _, p := range places {
		size = world.Pt(max(size.X, p.At.X+1), max(size.Y, p.At.Y+1))
	}
	b, err := world.NewBlueprint(size.X, size.Y)
	if err != nil {
		panic(err)
	}
	for _, p := range places {
		b.Set(p.At, b.Cell(p.At).With(p.Block, p.Look))
	}
	return b
}

// mustDraw reads a sketch that is compiled in, and so has passed the tests.
func mustDraw(reader *sketch.Reader, source string) []world.Place {
	for line := range strings.Lines(source) {
		if err := reader.ReadLine(line); err != nil {
			panic(err)
		}
	}
	return reader.Take()
}
