package nettest

import (
	"math/rand/v2"
	"slices"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim"
)

// A testMachine is a random machine that lies across borders, in chunks of its own.
type testMachine struct {
	name  string
	rules world.Rules
	cells map[world.Point]world.Cell
	// area is its chunks. Holding one of wakers must make all of it run.
	area   []world.ChunkPos
	wakers []world.ChunkPos
	// edit returns a placement that a player may make in it.
	edit func(r *rand.Rand) world.Place
	// bridge, unless nil, is the cell without which each of its chunks is a machine of its own.
	bridge *world.Point
}

func (m *testMachine) set(at world.Point, b world.Block, d world.Dir) {
	m.cells[at] = world.Cell{}.With(b, facing(at, b, d).Look)
}

func facing(at world.Point, b world.Block, d world.Dir) world.Place {
	look := b.DefaultLook()
	if char, faces := b.Pointing(d); faces {
		look.Char = char
	}
	return world.Place{At: at, Block: b, Look: look}
}

// ring builds gates clockwise round the edge of an area, of which about a third are on.
func (m *testMachine) ring(r *rand.Rand, area world.Rect) {
	at := area.Min
	for d, sides := world.East, 0; sides < 4; d, sides = d.Clockwise(), sides+1 {
		for ; area.Contains(at.Step(d)); at = at.Step(d) {
			m.set(at, world.PNAND, d)
			if cell := m.cells[at]; r.IntN(3) == 0 {
				cell.Param = map[world.Rules]uint8{world.Overhaul: 0x80, world.Classic: 15}[m.rules]
				m.cells[at] = cell
			}
		}
	}
}

// clock builds a ring whose pulses come out of a wire at out, going east.
func (m *testMachine) clock(r *rand.Rand, out world.Point) {
	m.ring(r, world.Area(out.X-7, out.Y, 5, 3+r.IntN(4)))
	m.set(out.Add(world.Pt(-3, 0)), world.Wirium, 0) // the ring's north-east corner
	m.set(out.Add(world.Pt(-2, 0)), world.Wirium, 0)
	m.set(out.Add(world.Pt(-1, 0)), world.PNAND, world.East)
	m.set(out, world.Wirium, 0)
}

// randomMachine returns a machine near corner, where four chunks meet.
func randomMachine(r *rand.Rand, rules world.Rules, corner world.Point) *testMachine {
	m := &testMachine{rules: rules, cells: map[world.Point]world.Cell{}}
	kinds := []func(*rand.Rand, world.Point){m.buildRing, m.buildSoup, m.buildFarReach, m.buildBridge}
	kinds[r.IntN(len(kinds))](r, corner)
	if m.wakers == nil {
		m.wakers = m.area
	}
	return m
}

// buildRing makes a ring through several chunks, with a Pumulty and a Pensor beside it,
// so that it goes wrong if it sleeps for an odd number of steps.
func (m *testMachine) buildRing(r *rand.Rand, corner world.Point) {
	area := world.Area(corner.X-10-r.IntN(20), corner.Y-4, 40+r.IntN(170), 3+r.IntN(6))
	m.name, m.area = "ring", slices.Collect(area.Chunks())
	m.ring(r, area)
	tap := area.Min.Add(world.Pt(3, 0))
	m.set(tap, world.Wirium, 0)
	m.set(tap.Add(world.Pt(0, -1)), world.Pumulty, 0)
	m.set(tap.Add(world.Pt(1, -3)), world.Pensor, 0)
	m.set(tap.Add(world.Pt(2, -3)), world.Wirium, 0)
	m.edit = func(r *rand.Rand) world.Place { // a wall starts a pulse
		at := area.Min.Add(world.Pt(6+r.IntN(4)*(area.Size().X-8)/3, -1))
		return facing(at, []world.Block{world.Wall, world.Floor, world.Floor}[r.IntN(3)], 0)
	}
}

// buildSoup fills the cells round the corner at random, and feeds them from a clock. A
// loop of Doors that nothing reaches keeps the four chunks joined, whatever is built.
func (m *testMachine) buildSoup(r *rand.Rand, corner world.Point) {
	soup := world.Around(corner, 3)
	m.name, m.area = "soup", slices.Collect(soup.Chunks())
	m.edit = func(r *rand.Rand) world.Place {
		place := RandomGame{Rules: m.rules}.placement(r)
		place.At = soup.Min.Add(world.Pt(r.IntN(7), r.IntN(7)))
		return place
	}
	for range 80 {
		place := m.edit(r)
		m.cells[place.At] = m.cells[place.At].With(place.Block, place.Look)
	}
	m.clock(r, corner.Add(world.Pt(-4, -1)))
	for _, p := range []world.Point{{X: -1, Y: 40}, {X: 0, Y: 40}, {X: -1, Y: -40}, {X: 0, Y: -40}, {X: 40, Y: -1}, {X: 40, Y: 0}} {
		m.set(corner.Add(p), world.Door, 0)
	}
}

// buildFarReach makes a block that is far from any border act on a sensor in another
// chunk, over plain floor, walls or pushium.
func (m *testMachine) buildFarReach(r *rand.Rand, corner world.Point) {
	at, length := corner.Add(world.Pt(-6-r.IntN(20), -20)), 30+r.IntN(150)
	end := at.Add(world.Pt(length, 0))
	m.area, m.wakers = slices.Collect(world.Area(at.X, at.Y, length+60, 1).Chunks()), []world.ChunkPos{at.Chunk()}
	m.clock(r, at.Step(world.West))
	block := world.Pumulty
	if m.rules == world.Classic {
		block = []world.Block{world.Pumulty, world.Pusher, world.Cannona}[r.IntN(3)]
	}
	m.name = block.String()
	m.set(at, block, 0)
	for p := at.Step(world.East); p != end && block != world.Cannona; p = p.Step(world.East) {
		m.cells[p] = world.Cell{}.With(world.Pushium, world.Pushium.DefaultLook())
		if block == world.Pusher && p.X%5 != 0 {
			m.set(p, world.Wall, 0)
		}
	}
	switch block {
	case world.Cannona:
		m.set(end, world.Bullsor, 0)
	case world.Pusher:
		m.cells[at] = m.cells[at].WithLook(world.Look{Char: 177, Color: 0x2E}) // it pulls too
		fallthrough
	default:
		m.set(end.Step(world.North), world.Pensor, 0)
		m.set(end.Add(world.Pt(40, 0)), map[world.Rules]world.Block{world.Overhaul: world.Wall, world.Classic: world.Stop}[m.rules], 0)
	}
	m.edit = func(r *rand.Rand) world.Place {
		return facing(at.Add(world.Pt(-6, -1)), []world.Block{world.Wall, world.Floor, world.Floor}[r.IntN(3)], 0)
	}
}

// buildBridge makes a ring in each of two chunks, and a line between them that players
// keep cutting and mending at the border.
func (m *testMachine) buildBridge(r *rand.Rand, corner world.Point) {
	bridge := corner.Add(world.Pt(-r.IntN(2), -20))
	m.name, m.bridge = "bridge", &bridge
	m.area = slices.Collect(world.Area(corner.X-1, bridge.Y, 2, 1).Chunks())
	m.clock(r, corner.Add(world.Pt(-3, -20)))
	for x := -2; x < 3; x++ {
		m.set(corner.Add(world.Pt(x, -20)), world.PNAND, world.East)
	}
	m.ring(r, world.Area(corner.X+3, bridge.Y-2, 9, 6))
	m.edit = func(r *rand.Rand) world.Place {
		return facing(bridge, []world.Block{world.PNAND, world.Floor}[r.IntN(2)], world.East)
	}
}

// marker returns a cell of the machine that only player i paints, to see which edits were saved.
func (m *testMachine) marker(i int) world.Point {
	return m.wakers[0].Origin().Add(world.Pt(2+i, 2))
}

// simulate returns a world that goes on from s, with an even or an odd step.
func (m *testMachine) simulate(s machineState, even bool) *sim.World {
	chunks := map[world.ChunkPos]*world.Chunk{}
	for i, pos := range m.area {
		chunks[pos] = s[i].Clone()
		chunks[pos].Resume.EvenStep = even
	}
	w, err := sim.FromChunks(m.rules, chunks)
	if err != nil {
		panic(err)
	}
	return w
}

// A machineState is the chunks of a machine's area at one moment.
type machineState []*world.Chunk

func (m *testMachine) read(chunk func(world.ChunkPos) *world.Chunk) (s machineState) {
	for _, pos := range m.area {
		s = append(s, chunk(pos))
	}
	return s
}

func (s machineState) equal(other machineState) bool {
	return slices.EqualFunc(s, other, (*world.Chunk).Equal)
}

func (m *testMachine) cell(s machineState, at world.Point) world.Cell {
	return s[slices.Index(m.area, at.Chunk())].Cell(at)
}

// split reports whether each chunk of s is a machine of its own.
func (m *testMachine) split(s machineState) bool {
	return m.bridge != nil && m.cell(s, *m.bridge).Block == world.Floor
}
