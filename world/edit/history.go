package edit

import (
	"maps"
	"slices"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/circuit"
)

// A change is what a stroke did to one cell. Both cells are at rest.
type change struct {
	at            world.Point
	before, after world.Cell
}

// A stroke collects changes, one for each cell however often it is drawn over.
type stroke struct{ changes map[world.Point]change }

func (s *stroke) record(at world.Point, before, after world.Cell) {
	if s.changes == nil {
		s.changes = map[world.Point]change{}
	}
	if first, again := s.changes[at]; again {
		before = first.before
	}
	if before == after {
		delete(s.changes, at)
	} else {
		s.changes[at] = change{at, before, after}
	}
}

func (s *stroke) list() []change {
	return slices.SortedFunc(maps.Values(s.changes), func(a, b change) int { return a.at.Compare(b.at) })
}

// A history is a stack of strokes, which forgets the oldest when it is full.
type history [][]change

const maxStrokes = 1000

// push adds a stroke, and reports whether it had any change. Older strokes are kept up to maxChanges in all.
func (h *history) push(changes []change, maxChanges int) bool {
	if len(changes) == 0 {
		return false
	}
	oldest, total := len(*h), len(changes)
	for oldest > 0 && len(*h)-oldest < maxStrokes-1 && total+len((*h)[oldest-1]) <= maxChanges {
		oldest--
		total += len((*h)[oldest])
	}
	*h = append(slices.Delete(*h, 0, oldest), changes)
	return true
}

func (h *history) pop() []change {
	last := len(*h) - 1
	if last < 0 {
		return nil
	}
	changes := (*h)[last]
	*h = slices.Delete(*h, last, last+1)
	return changes
}

// A batch is a view plus the cells changed by the commands that are about to be sent.
type batch struct {
	view   world.View
	placed map[world.Point]world.Cell
}

func newBatch(v world.View) batch { return batch{v, map[world.Point]world.Cell{}} }

// place records a placement in s and appends it to out, unless it changes nothing.
func (b batch) place(out []world.Place, s *stroke, p world.Place) []world.Place {
	before, again := b.placed[p.At]
	if !again {
		before, _ = b.view.Cell(p.At)
	}
	after := before.With(p.Block, p.Look)
	rules := b.view.Rules()
	if before.Block != world.PusherHead && asBuilt(rules, before) == asBuilt(rules, after) {
		return out
	}
	b.placed[p.At] = after
	s.record(p.At, before.AtRest(), after.AtRest())
	return append(out, p)
}

// asBuilt returns the part of a cell that its builder chose, without the changes
// that the rules have made since.
func asBuilt(rules world.Rules, c world.Cell) world.Cell {
	c = c.AtRest()
	if rules == world.Classic {
		switch c.Block {
		case world.Wirium: // bends, and brightens with charge
			c.Face = world.Look{Char: world.Wirium.DefaultLook().Char, Color: c.Face.Color & 7}
		case world.Crossuh:
			c.Face.Char = world.Crossuh.DefaultLook().Char
		}
	}
	return c
}

// unchanged reports whether now differs from ours only by what the rules do to a block,
// or by the flip of a switch.
func unchanged(rules world.Rules, ours, now world.Cell) bool {
	ours, now = asBuilt(rules, ours), asBuilt(rules, now)
	if flipped, _ := circuit.Flip(now); circuit.IsSwitch(ours) && circuit.IsSwitch(now) && ours.Block != now.Block {
		return ours.Face.Color == flipped.Face.Color && ours.Pushium == now.Pushium
	}
	// A classic server sends a lit gate's swapped colours, but not that it is lit.
	if rules == world.Classic && (now.Block == world.PNAND || now.Block == world.Extend) && now.Face != ours.Face {
		now.Face.Color = now.Face.Color<<4 | now.Face.Color>>4
	}
	return ours.Block == now.Block && ours.Look() == now.Look() && ours.Pushium == now.Pushium
}

// restore returns the placements that turn now into want, from the bottom up.
func restore(rules world.Rules, at world.Point, now, want world.Cell) []world.Place {
	var plan []world.Place
	add := func(b world.Block, l world.Look) {
		plan = append(plan, world.Place{At: at, Block: b, Look: l})
		now = now.With(b, l)
	}
	if now.Floor != want.Floor {
		add(world.Floor, want.Floor)
	}
	// Pushium is removed by placing the block again, which every server allows.
	extraPushium := now.HasPushium() && !want.HasPushium()
	if extraPushium || now.Block != want.Block || asBuilt(rules, now).Face != asBuilt(rules, want).Face {
		add(want.Block, want.Look())
	}
	if want.HasPushium() {
		add(world.Pushium, want.Pushium)
	}
	return plan
}
