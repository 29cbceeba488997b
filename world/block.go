package world

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A Block is the type of what stands on a cell. Types that this package does
// not name are kept as they are, and are solid.
type Block uint8

// The blocks of both sets of rules.
const (
	Floor Block = iota
	Wall
	Wirium
	PNAND
	Crossuh
	Plate
	Door
	Meloder
	Roofy
	Pensor
	Pumulty
	Bodder
)

// The blocks that work under the classic rules only.
const (
	Cannona    Block = 12
	Bullsor    Block = 13
	Break      Block = 14
	Extend     Block = 15
	PusherHead Block = 16
	Pusher     Block = 17
	Stop       Block = 19
	Dupe       Block = 20
)

// Pushium is placed like a block, but has a layer of its own in a [Cell].
const Pushium Block = 255

type blockInfo struct {
	title    string
	walkable bool
	look     Look
	help     string
}

var blocks = [256]blockInfo{
	Floor:      {"Floor", true, Look{}, "Ground to walk on, in any look."},
	Wall:       {"Wall", false, Look{219, 0x07}, "Solid. A P-NAND reads it as always on."},
	Wirium:     {"Wirium", true, Look{197, 0x06}, "Wire. Its charge fades by one with each cell."},
	PNAND:      {"P-NAND", false, Look{26, 0x0C}, "The gate. On while one or two of its inputs are."},
	Crossuh:    {"Crossuh", false, Look{206, 0x06}, "Lets two wires cross without touching."},
	Plate:      {"Plate", true, Look{9, 0x0C}, "Gives charge while someone stands on it."},
	Door:       {"Door", false, Look{10, 0x0D}, "Open while it is charged."},
	Meloder:    {"Meloder", false, Look{114, 0x0B}, "Sounds when charged. Its character is the note."},
	Roofy:      {"Roofy", true, Look{177, 0x02}, "A roof: hides whoever walks beneath it."},
	Pensor:     {"Pensor", false, Look{15, 0x0E}, "Pulses when pushium of its colour arrives beside it."},
	Pumulty:    {"Pumulty", false, Look{254, 0x1E}, "Makes pushium on the side opposite a charge."},
	Bodder:     {"Bodder", false, Look{4, 0x0A}, "Gives its look to the cell opposite a charge."},
	Cannona:    {"Cannona", false, Look{232, 0x0C}, "Fires a bullet on the side opposite a charge."},
	Bullsor:    {"Bullsor", false, Look{233, 0x0E}, "Pulses when a bullet comes next to it."},
	Break:      {"Break", false, Look{176, 0x07}, "Solid until a bullet hits it."},
	Extend:     {"Extend", false, Look{16, 0x03}, "Stretches a pulse to twice its length."},
	PusherHead: {"Pusher Head", false, Look{198, 0x07}, "The arm of an extended Pusher."},
	Pusher:     {"Pusher", false, Look{177, 0x7F}, "Shoves the row opposite a charge. Colour 0x2E pulls too."},
	Stop:       {"Stop", false, Look{'X', 0x87}, "Solid, and no Pusher moves it."},
	Dupe:       {"Dupe", false, Look{26, 0x0D}, "When charged, copies the cell behind it to the one ahead."},
	21:         {walkable: true}, // 21 to 23 were creatures, which the original game removed
	22:         {walkable: true},
	23:         {walkable: true},
	Pushium:    {"Pushium", false, Look{254, 0x0E}, "A crate. Walk into it to push it."},
}

// ParseBlock reads a block's name, whatever its case, hyphens and spaces, or
// its type number.
func ParseBlock(name string) (Block, error) {
	key := nameKey(name)
	if n, err := strconv.ParseUint(strings.TrimSpace(name), 10, 8); err == nil {
		return Block(n), nil
	}
	var names []string
	for i, info := range blocks {
		if info.title == "" {
			continue
		}
		if nameKey(info.title) == key {
			return Block(i), nil
		}
		names = append(names, nameKey(info.title))
	}
	return 0, fmt.Errorf("unknown block %q: use one of %s", name, strings.Join(names, ", "))
}

var separators = strings.NewReplacer("-", "", "_", "", " ", "")

func nameKey(name string) string { return separators.Replace(strings.ToLower(strings.TrimSpace(name))) }

// String returns the name that programs use, such as "pnand", or the number of
// a type that has no name.
func (b Block) String() string {
	if blocks[b].title == "" {
		return strconv.Itoa(int(b))
	}
	return nameKey(blocks[b].title)
}

// Title returns the name that players read, such as "P-NAND".
func (b Block) Title() string {
	if blocks[b].title == "" {
		return "Block " + b.String()
	}
	return blocks[b].title
}

// Help says in one line what the block does.
func (b Block) Help() string { return blocks[b].help }

// DefaultLook returns the look that the block has unless the builder picks another.
func (b Block) DefaultLook() Look { return blocks[b].look }

// Solid reports whether the block stops a move. A Door does, until it opens.
func (b Block) Solid() bool { return !blocks[b].walkable }

var (
	arrows    = [4]uint8{West: 27, East: 26, North: 24, South: 25}
	triangles = [4]uint8{West: 17, East: 16, North: 30, South: 31}
)

// Pointing returns the character that makes b face d, if b is a block that faces.
func (b Block) Pointing(d Dir) (char uint8, ok bool) {
	switch b {
	case PNAND, Dupe:
		return arrows[d&3], true
	case Extend:
		return triangles[d&3], true
	}
	return 0, false
}

// Facing returns where b points when it shows char. A P-NAND always points
// somewhere, because only the low two bits of its character count.
func (b Block) Facing(char uint8) (Dir, bool) {
	i := -1
	switch b {
	case PNAND:
		return [...]Dir{North, South, East, West}[char&3], true
	case Dupe:
		i = slices.Index(arrows[:], char)
	case Extend:
		i = slices.Index(triangles[:], char)
	}
	return Dir(max(i, 0)), i >= 0
}
