package circuit

import (
	"fmt"
	"slices"

	"github.com/px64/px64/world"
)

// A Pin is a named cell of a circuit.
type Pin struct {
	Name string
	At   world.Point
}

// A Circuit is a blueprint with inputs and outputs. An input is a switch. An output
// is any block that has a charge, and is on while that is not 0.
type Circuit struct {
	Blueprint       *world.Blueprint
	Inputs, Outputs []Pin
}

// Find returns b with its pins, each list in reading order. The inputs are its switches.
// The outputs are the given pins, its Doors and Meloders, and the loose ends of its wires
// that have a label. If there are none of those, every loose end is one.
//
// A pin is named by its [Label], or else by its kind and a number.
func Find(b *world.Blueprint, outputs ...Pin) Circuit {
	c, cells := Circuit{Blueprint: b}, blueprintCells{b}
	var unlabelled []Pin
	for p, cell := range b.Cells() {
		given := slices.IndexFunc(outputs, func(pin Pin) bool { return pin.At == p })
		switch pin := (Pin{At: p}); {
		case IsSwitch(cell):
			c.Inputs = append(c.Inputs, Pin{Label(cells, p), p})
		case given >= 0:
			c.Outputs = append(c.Outputs, outputs[given])
		case cell.Block == world.Door || cell.Block == world.Meloder:
			c.Outputs = append(c.Outputs, Pin{Label(cells, p), p})
		case isLooseEnd(b, p):
			if pin.Name = Label(cells, p); pin.Name != "" {
				c.Outputs = append(c.Outputs, pin)
			} else {
				unlabelled = append(unlabelled, pin)
			}
		}
	}
	if len(c.Outputs) == 0 {
		c.Outputs = unlabelled
	}
	numberUnnamed(c.Inputs, "in")
	numberUnnamed(c.Outputs, "out")
	return c
}

func numberUnnamed(pins []Pin, kind string) {
	for i := range pins {
		if pins[i].Name == "" {
			pins[i].Name = fmt.Sprint(kind, i+1)
		}
	}
}

// isLooseEnd reports whether p is a Wirium that charge can reach from one side, and that leads nowhere.
func isLooseEnd(b *world.Blueprint, p world.Point) bool {
	if b.Cell(p).Block != world.Wirium {
		return false
	}
	ways := 0
	for _, d := range world.Dirs() {
		switch next := b.Cell(p.Step(d)); {
		case Reads(next, d.Opposite()):
			return false
		case next.Block == world.Wirium || next.Block == world.Crossuh || Drives(next, d.Opposite()):
			ways++
		}
	}
	return ways == 1
}

// MaxName is the most characters of a label or a probe's name.
const MaxName = 16

// Label returns the word that is written on the floor beside p, or "". It looks west,
// east, north and south, in that order. A word is letters, digits and any of "_[].".
func Label(cells Cells, p world.Point) string {
	letter := func(p world.Point) (byte, bool) {
		c, _ := cells.Cell(p)
		char := c.Floor.Char
		return char, c.Block == world.Floor && !c.Floor.Blank() && (isNameChar(rune(char)) || char == '[' || char == ']' || char == '.')
	}
	for _, d := range world.Dirs() {
		at := p.Step(d)
		if _, ok := letter(at); !ok {
			continue
		}
		for range MaxName - 1 {
			if _, ok := letter(at.Step(world.West)); ok {
				at = at.Step(world.West)
			}
		}
		var word []byte
		for char, ok := letter(at); ok && len(word) < MaxName; char, ok = letter(at) {
			word, at = append(word, char), at.Step(world.East)
		}
		return string(word)
	}
	return ""
}

func isNameChar(r rune) bool {
	return r == '_' || '0' <= r && r <= '9' || 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z'
}

type blueprintCells struct{ b *world.Blueprint }

func (blueprintCells) Rules() world.Rules { return world.Overhaul }

func (c blueprintCells) Cell(p world.Point) (world.Cell, bool) { return c.b.Cell(p), true }
