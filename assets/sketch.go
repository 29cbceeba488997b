package assets

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/px64/px64/world"
)

// A sketch is cells drawn as text, with one character to a cell:
//
//	# A comment.
//	key ─│┌┐└┘ wirium 06   these characters are this block, in this colour
//	key c meloder 0B 96    and this one shows as character 96
//	part NAME HELP...      what follows is a new part, at (0, 0)
//	at -4 1                the next row starts here
//	  |──┐c                a row of blocks; a space leaves its cell alone
//	1F|Hello |             a row of text on the floor, in colour 1F
//
// A key holds until it is given again. Later rows are built over earlier ones.
type sketch struct {
	parts  []sketchPart // the first has no name
	keys   map[rune]world.Place
	cursor world.Point
}

type sketchPart struct {
	name, help string
	places     []world.Place
}

// mustParse reads a sketch that is compiled in, and so has passed the tests.
func mustParse(source string) []sketchPart {
	parts, err := parseSketch(source)
	if err != nil {
		panic(err)
	}
	return parts
}

func parseSketch(source string) ([]sketchPart, error) {
	s := sketch{parts: make([]sketchPart, 1), keys: map[rune]world.Place{}}
	for i, line := range strings.Split(source, "\n") {
		if err := s.read(strings.TrimRight(line, "\r")); err != nil {
			return nil, fmt.Errorf("line %d of the sketch: %w", i+1, err)
		}
	}
	return s.parts, nil
}

func (s *sketch) read(line string) error {
	words := strings.Fields(line)
	switch {
	case len(words) == 0 || line[0] == '#':
		return nil
	case len(line) > 2 && line[2] == '|':
		return s.row(line[:2], strings.TrimSuffix(line[3:], "|"))
	case words[0] == "key" && (len(words) == 4 || len(words) == 5):
		return s.key(words[1], words[2], words[3], words[4:])
	case words[0] == "part" && len(words) > 2:
		s.parts, s.cursor = append(s.parts, sketchPart{name: words[1], help: strings.Join(words[2:], " ")}), world.Point{}
		return nil
	case words[0] == "at" && len(words) == 3:
		x, errX := strconv.Atoi(words[1])
		y, errY := strconv.Atoi(words[2])
		s.cursor = world.Pt(x, y)
		return errors.Join(errX, errY)
	}
	return fmt.Errorf("%q is not a row, nor a whole key, part or at", line)
}

func (s *sketch) key(glyphs, block, color string, char []string) error {
	b, errBlock := world.ParseBlock(block)
	c, errColor := strconv.ParseUint(color, 16, 8)
	if err := errors.Join(errBlock, errColor); err != nil {
		return err
	}
	for _, r := range glyphs {
		look, err := lookOf(r, c)
		if len(char) > 0 {
			var n uint64
			n, err = strconv.ParseUint(char[0], 10, 8)
			look.Char = uint8(n)
		}
		if err != nil {
			return err
		}
		s.keys[r] = world.Place{Block: b, Look: look}
	}
	return nil
}

func lookOf(r rune, color uint64) (world.Look, error) {
	char, ok := Char(r)
	look := world.Look{Char: char, Color: world.Color(color)}
	if !ok {
		return look, fmt.Errorf("%q is not in CP437", r)
	}
	return look, nil
}

func (s *sketch) row(prefix, glyphs string) error {
	color, err := strconv.ParseUint(prefix, 16, 8)
	sign := err == nil
	if !sign && prefix != "  " {
		return fmt.Errorf("a row starts with two spaces or a colour, not %q", prefix)
	}
	part := &s.parts[len(s.parts)-1]
	for x, r := range []rune(glyphs) {
		place, known := s.keys[r]
		switch {
		case r == ' ' && world.Color(color).Background() == 0:
			continue
		case sign:
			place.Block = world.Floor
			if place.Look, err = lookOf(r, color); err != nil {
				return err
			}
		case !known:
			return fmt.Errorf("%q has no key", r)
		}
		place.At = s.cursor.Add(world.Pt(x, 0))
		part.places = append(part.places, place)
	}
	s.cursor.Y++
	return nil
}
