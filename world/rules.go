package world

import (
	"fmt"
	"slices"
	"strings"
)

// TicksPerSecond is the pace of every world.
const TicksPerSecond = 30

// A Tick counts thirtieths of a second.
type Tick int64

// Rules names a set of block rules.
type Rules uint8

// The sets of rules.
const (
	// Overhaul is the rules of the architecture overhaul: twelve blocks and pushium.
	Overhaul Rules = iota
	// Classic is the rules of the released game, with machines and bullets.
	Classic
)

// ParseRules reads "overhaul" or "classic", in any case.
func ParseRules(name string) (Rules, error) {
	for _, r := range []Rules{Overhaul, Classic} {
		if strings.EqualFold(strings.TrimSpace(name), r.String()) {
			return r, nil
		}
	}
	return 0, fmt.Errorf("unknown rules %q: use overhaul or classic", name)
}

// Check returns an error unless r is [Overhaul] or [Classic].
func (r Rules) Check() error {
	if r > Classic {
		return fmt.Errorf("unknown rules %d: use world.Overhaul or world.Classic", r)
	}
	return nil
}

func (r Rules) String() string {
	if r == Classic {
		return "classic"
	}
	return "overhaul"
}

// Blocks lists what a player can place under these rules.
func (r Rules) Blocks() []Block {
	list := []Block{Floor, Wall, Wirium, PNAND, Crossuh, Plate, Door, Meloder, Roofy, Pensor, Pumulty, Bodder}
	if r == Classic {
		list = append(list, Cannona, Bullsor, Break, Extend, Pusher, Stop, Dupe)
	}
	return append(list, Pushium)
}

// Allows reports whether a player can place b under these rules.
func (r Rules) Allows(b Block) bool { return slices.Contains(r.Blocks(), b) }

// Charge returns how strongly a cell is charged, from 0 to 15. A block that is
// only on or off gives 15 or 0.
func (r Rules) Charge(c Cell) uint8 {
	if r == Classic {
		return classicCharge(c)
	}
	switch c.Block {
	case Wirium, Plate, Pensor:
		return c.Param & 15
	case Crossuh:
		return max(c.Param>>4, c.Param&15)
	case PNAND, Door, Meloder:
		return fullIf(c.Param&paramOn != 0)
	case Pumulty, Bodder:
		return fullIf(c.Param&15 != 0)
	}
	return 0
}

func classicCharge(c Cell) uint8 {
	switch c.Block {
	case Wirium, PNAND:
		return c.Param & 15
	case Crossuh:
		return c.Param >> 4
	case Door:
		return fullIf(c.Open())
	case Meloder, Pusher, Dupe:
		return fullIf(c.Param&1 != 0)
	case Plate, Pensor, Bullsor, Extend, Pumulty, Bodder, Cannona:
		return fullIf(c.Param != 0)
	}
	return 0
}

func fullIf(on bool) uint8 {
	if on {
		return 15
	}
	return 0
}
