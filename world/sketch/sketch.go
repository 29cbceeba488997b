// Package sketch reads cells that are drawn as text, with one character to a cell.
// The starter world, the library and the challenges are written this way:
//
//	# A comment.
//	key c meloder 0B 96    c is this block, in this colour, showing character 96
//	key ░▒ floor 06        without a number, each shows as itself
//	at -4 1                the next row starts here
//	  |○→──┐c              a row of blocks; a space leaves its cell alone
//	1F|Hello |             a row of text on the floor, in colour 1F
//
// A key holds until it is given again, and later rows are built over earlier ones.
// The parts of circuits have keys from the start, in line drawing and in ASCII:
//
//	─│┌┐└┘├┤┬┴┼  - | +     Wirium
//	←→↑↓         < > ^ v   P-NAND
//	╬            X         Crossuh
//	█            #         Wall
//	○            _         Plate
//	◙            D         Door
package sketch

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/px64/px64/internal/cp437"
	"github.com/px64/px64/world"
)

// A Reader turns the lines of a sketch into placements. The zero Reader is ready.
type Reader struct {
	places []world.Place
	keys   map[rune]world.Place
	cursor world.Point
}

// Take returns what has been drawn since the last call, and starts again at (0, 0) with the same keys.
func (r *Reader) Take() (places []world.Place) {
	places, r.places, r.cursor = r.places, nil, world.Point{}
	return places
}

// Places returns what has been drawn since the last Take.
func (r *Reader) Places() []world.Place { return r.places }

// ReadLine reads one line, with or without its line end.
func (r *Reader) ReadLine(line string) error {
	line = strings.TrimRight(line, "\r\n")
	words := strings.Fields(line)
	switch {
	case len(words) == 0 || words[0][0] == '#':
		return nil
	case words[0][0] == '|': // however it is indented
		_, glyphs, _ := strings.Cut(line, "|")
		return r.blockRow(strings.TrimRight(glyphs, " \t"))
	case len(line) > 2 && line[2] == '|':
		return r.textRow(line[:2], strings.TrimSuffix(strings.TrimRight(line[3:], " \t"), "|"))
	case words[0] == "key":
		return r.key(words[1:])
	case words[0] == "at":
		var x, y int32
		if _, err := fmt.Sscan(strings.Join(words[1:], " "), &x, &y); err != nil || len(words) != 3 {
			return errors.New(`"at" takes two numbers, as in "at -4 1"`)
		}
		r.cursor = world.Pt(int(x), int(y))
		return nil
	}
	return fmt.Errorf("%q is not a row, which starts with |, nor a key or an at", line)
}

func (r *Reader) key(words []string) error {
	if len(words) != 3 && len(words) != 4 {
		return errors.New(`"key" takes characters, a block, a colour and perhaps a number, as in "key c meloder 0B 96"`)
	}
	block, errBlock := world.ParseBlock(words[1])
	color, errColor := parseColor(words[2])
	if err := errors.Join(errBlock, errColor); err != nil {
		return err
	}
	if r.keys == nil {
		r.keys = map[rune]world.Place{}
	}
	for _, glyph := range words[0] {
		look, err := lookOf(glyph, color)
		if len(words) == 4 {
			var n uint64
			if n, err = strconv.ParseUint(words[3], 10, 8); err != nil {
				err = fmt.Errorf("%q is not a character's number, from 0 to 255", words[3])
			}
			look.Char = uint8(n)
		}
		if err != nil {
			return err
		}
		r.keys[glyph] = world.Place{Block: block, Look: look}
	}
	return nil
}

func parseColor(hex string) (world.Color, error) {
	n, err := strconv.ParseUint(hex, 16, 8)
	if err != nil {
		return 0, fmt.Errorf("%q is not a colour: write two hexadecimal digits, such as 1F", hex)
	}
	return world.Color(n), nil
}

func lookOf(glyph rune, color world.Color) (world.Look, error) {
	char, ok := cp437.Char(glyph)
	look := world.Look{Char: char, Color: color}
	if !ok {
		return look, fmt.Errorf("%q is not in CP437", glyph)
	}
	return look, nil
}

// circuitKey returns what a character stands for unless a key says otherwise.
func circuitKey(glyph rune) (place world.Place, ok bool) {
	for d, arrows := range [...]string{world.West: "←<", world.East: "→>", world.North: "↑^", world.South: "↓v"} {
		if strings.ContainsRune(arrows, glyph) {
			place = world.Place{Block: world.PNAND, Look: world.PNAND.DefaultLook()}
			place.Look.Char, _ = world.PNAND.Pointing(world.Dir(d))
			return place, true
		}
	}
	for block, glyphs := range [...]string{
		world.Wall: "█#", world.Wirium: "─│┌┐└┘├┤┬┴┼-|+", world.Crossuh: "╬X", world.Plate: "○_", world.Door: "◙D",
	} {
		if !strings.ContainsRune(glyphs, glyph) {
			continue
		}
		place = world.Place{Block: world.Block(block), Look: world.Block(block).DefaultLook()}
		if place.Block == world.Wall {
			place.Look.Color = 0x08 // dim, so that the wires stand out
		} else if glyph > '~' {
			place.Look.Char, _ = cp437.Char(glyph)
		}
		return place, true
	}
	return place, false
}

func (r *Reader) blockRow(glyphs string) error {
	for x, glyph := range []rune(glyphs) {
		place, known := r.keys[glyph]
		if !known {
			place, known = circuitKey(glyph)
		}
		if known {
			r.add(x, place)
		} else if glyph != ' ' {
			return fmt.Errorf("%q has no key", glyph)
		}
	}
	r.cursor.Y++
	return nil
}

func (r *Reader) textRow(prefix, text string) error {
	color, err := parseColor(prefix)
	if err != nil {
		return err
	}
	for x, glyph := range []rune(text) {
		look, err := lookOf(glyph, color)
		if err != nil {
			return err
		}
		if !look.Blank() {
			r.add(x, world.Place{Look: look})
		}
	}
	r.cursor.Y++
	return nil
}

func (r *Reader) add(x int, place world.Place) {
	place.At = r.cursor.Add(world.Pt(x, 0))
	r.places = append(r.places, place)
}
