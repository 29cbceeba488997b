package circuit

import "github.com/px64/px64/world"

// Drives reports whether c can give charge of its own to its neighbour in direction d.
// Wirium and Crossuh only pass charge on.
func Drives(c world.Cell, d world.Dir) bool {
	switch c.Block {
	case world.Plate, world.Pensor, world.Bullsor:
		return true
	case world.PNAND, world.Extend:
		facing, faces := c.Facing()
		return faces && facing == d
	}
	return false
}

// Reads reports whether c acts on charge from its neighbour in direction d.
func Reads(c world.Cell, d world.Dir) bool {
	switch c.Block {
	case world.Door, world.Meloder, world.Pumulty, world.Bodder, world.Cannona, world.Pusher, world.Dupe:
		return true
	case world.PNAND, world.Extend:
		return !Drives(c, d)
	}
	return false
}

// Cells is where circuits are read from. A [world.View] is one.
type Cells interface {
	Rules() world.Rules
	Cell(p world.Point) (world.Cell, bool)
}

// A Net is wire that is joined together, with the blocks at its ends.
type Net struct {
	// Wires has each Wirium and Crossuh, and how many cells of wire lead to it from the start.
	Wires map[world.Point]int
	// Drivers are the blocks that charge the net, and Readers those that it charges.
	Drivers, Readers []Contact
}

// A Contact is where a block touches a net.
type Contact struct{ Block, Wire world.Point }

// maxNet is how many cells of wire NetAt follows. Charge crosses only 14.
const maxNet = 4096

// NetAt returns the net of the Wirium at p. For a Crossuh it returns both nets, for a
// gate the one that it drives, and for any other block those that touch it.
func NetAt(cells Cells, p world.Point) Net {
	t := tracer{cells: cells, net: Net{Wires: map[world.Point]int{}}, seen: map[strand]bool{}}
	switch c, _ := cells.Cell(p); c.Block {
	case world.Wirium:
		t.add(strand{at: p}, 0)
	case world.Crossuh:
		t.add(strand{p, true}, 0)
		t.add(strand{p, false}, 0)
	default:
		_, isGate := c.Facing()
		for _, d := range world.Dirs() {
			if Drives(c, d) || Reads(c, d) && (!isGate || c.Block == world.Dupe) {
				t.enter(c, p.Step(d), d, 0)
			}
		}
	}
	for i := 0; i < len(t.queue) && i < maxNet; i++ {
		t.follow(t.queue[i].strand, t.queue[i].distance)
	}
	return t.net
}

// A strand is a Wirium, or one of the two wires in a Crossuh.
type strand struct {
	at       world.Point
	vertical bool // of a Crossuh
}

// A tracer finds a net by a breadth-first search.
type tracer struct {
	cells Cells
	net   Net
	seen  map[strand]bool
	queue []queuedStrand
}

type queuedStrand struct {
	strand
	distance int
}

func (t *tracer) add(s strand, distance int) {
	if t.seen[s] {
		return
	}
	t.seen[s], t.queue = true, append(t.queue, queuedStrand{s, distance})
	if _, again := t.net.Wires[s.at]; !again {
		t.net.Wires[s.at] = distance
	}
}

// enter adds the wire at p, if charge passes to it from a cell that is one step back against d.
func (t *tracer) enter(from world.Cell, p world.Point, d world.Dir, distance int) {
	switch c, _ := t.cells.Cell(p); {
	case c.Block == world.Crossuh:
		t.add(strand{p, isVertical(d)}, distance)
	case c.Block == world.Wirium && !(t.cells.Rules() == world.Classic && Insulated(from, c)):
		t.add(strand{at: p}, distance)
	}
}

func (t *tracer) follow(s strand, distance int) {
	c, _ := t.cells.Cell(s.at)
	for _, d := range world.Dirs() {
		if c.Block == world.Crossuh && isVertical(d) != s.vertical {
			continue
		}
		p := s.at.Step(d)
		switch next, _ := t.cells.Cell(p); {
		case Drives(next, d.Opposite()):
			t.net.Drivers = append(t.net.Drivers, Contact{p, s.at})
		case Reads(next, d.Opposite()):
			t.net.Readers = append(t.net.Readers, Contact{p, s.at})
		default:
			t.enter(c, p, d, distance+1)
		}
	}
}

// Insulated reports whether two cells are wires whose colours keep them apart under the classic rules.
func Insulated(a, b world.Cell) bool {
	return a.Block == world.Wirium && b.Block == world.Wirium && a.Face.Color&7 != b.Face.Color&7
}

func isVertical(d world.Dir) bool { return d == world.North || d == world.South }
