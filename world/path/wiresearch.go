package path

import (
	"container/heap"
	"slices"

	"github.com/px64/px64/internal/cp437"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/circuit"
)

// What each part of a route costs. The cheapest route is chosen.
const (
	cellCost     = 4
	turnCost     = 1
	crossCost    = 8
	gateCost     = 12
	inverterCost = 16
	paintedCost  = 6 // for covering a sign
	// A cell beside a gate is where a later wire would go. These are for passing next
	// to one: so that the later wire must cross this one, and so that it cannot be built.
	crowdingCost = 3
	blockingCost = 16
)

// maxWireNodes bounds the time that a search takes to fail.
const maxWireNodes = 100_000

const none = -1

// A wireNode is a route that has reached a cell, and has yet to choose what to build there.
type wireNode struct {
	wireState
	charge int         // that the cell before gives to this one
	before world.Block // what the route has built in the cell before
	cost   int
	parent int // the index of the node for the cell before, or none
}

type wireState struct {
	at       world.Point
	dir      world.Dir // of the step into the cell
	inverted bool
	recolor  bool // a gate is still needed, to join wires of two colours
}

// A wireSearch is A* over routes. Its estimate is the distance to the target round solid blocks.
type wireSearch struct {
	*wireGrid
	source  wireSource
	target  wireTarget
	tooWeak int // the charge that no wire may fall to

	distance  []int32 // for each cell of the area: 1 plus the steps to the target, or 0 for no way
	nodes     []wireNode
	open      wireQueue
	strongest map[wireState]int // the most charge with which each state has been expanded
}

func newWireSearch(g *wireGrid, w Wire) *wireSearch {
	s := &wireSearch{wireGrid: g, source: g.source(w), target: g.target(w.From, w.To), strongest: map[wireState]int{}}
	if w.OriginalServer {
		s.tooWeak = int(s.source.color & 7)
		if s.target.cell.Block == world.Wirium {
			s.tooWeak = max(s.tooWeak, int(s.target.cell.Face.Color&7))
			s.target.need = min(s.target.need+s.tooWeak, fullCharge)
		}
	}
	return s
}

// alreadyJoined reports whether the signal reaches the target as it is. A gate may
// take one signal on several sides, so it counts only if the source points straight at it.
func (s *wireSearch) alreadyJoined() bool {
	from := s.cell(s.source.at)
	for _, d := range world.Dirs() {
		touches := s.source.at.Step(d) == s.target.at && s.target.accepts(d, fullCharge)
		if touches && (circuit.Drives(from, d) || from.Block == world.Wirium && s.target.cell.Block != world.Wirium) {
			return true
		}
	}
	_, inNet := s.source.net.Wires[s.target.at]
	return inNet || s.source.at == s.target.at || onlyReads(s.target.cell) &&
		slices.ContainsFunc(s.source.net.Readers, func(c circuit.Contact) bool { return c.Block == s.target.at })
}

func (s *wireSearch) index(p world.Point) int {
	p = p.Sub(s.area.Min)
	return p.Y*s.area.Size().X + p.X
}

// measure fills in the distances, by a breadth-first search from the target.
func (s *wireSearch) measure() {
	s.distance = make([]int32, s.area.Size().X*s.area.Size().Y)
	type visit struct {
		at       world.Point
		distance int32
	}
	for queue := []visit{{s.target.at, 1}}; len(queue) > 0; queue = queue[1:] {
		for _, d := range world.Dirs() {
			p := queue[0].at.Step(d)
			if !s.mayBuildAt(p) || s.distance[s.index(p)] != 0 {
				continue
			}
			if s.mayPass(p, d) {
				s.distance[s.index(p)] = queue[0].distance + 1
				queue = append(queue, visit{p, queue[0].distance + 1})
			}
		}
	}
}

// mayPass rules out most of the cells that no route can enter in direction d, or against it.
// That lets a search with no way fail early.
func (s *wireSearch) mayPass(p world.Point, d world.Dir) bool {
	switch c := s.cell(p); {
	case c.HasPushium():
		return false
	case c.Block == world.Wirium || c.Block == world.Crossuh:
		return s.cell(p.Step(d)).Block == world.Floor && s.cell(p.Step(d.Opposite())).Block == world.Floor && !s.isOwn(p)
	case c.Block != world.Floor:
		return false
	}
	for _, side := range world.Dirs() {
		at := p.Step(side)
		if c := s.cell(at); c.Block != world.Floor && c.Block != world.Wirium && c.Block != world.Crossuh &&
			conducts(c) && at != s.source.at && at != s.target.at {
			return false
		}
	}
	return true
}

// run returns the node at the target of the cheapest route.
func (s *wireSearch) run() (end int, found bool) {
	s.measure()
	recolor := s.Rules() == world.Classic && s.source.hasColor &&
		circuit.Insulated(world.Cell{Block: world.Wirium, Face: world.Look{Color: s.source.color}}, s.target.cell)
	for _, start := range s.starts(s.source) {
		start.recolor = recolor
		s.push(start)
	}
	for len(s.open) > 0 && len(s.nodes) < maxWireNodes {
		i := heap.Pop(&s.open).(queuedNode).index
		switch n := s.nodes[i]; {
		case n.at == s.target.at:
			if !s.touchesItself(i) {
				return i, true
			}
		case n.charge > s.strongest[n.wireState]:
			s.strongest[n.wireState] = n.charge
			s.expand(i)
		}
	}
	return none, false
}

func (s *wireSearch) push(n wireNode) {
	estimate := n.cost
	switch {
	case n.at == s.target.at:
		if n.inverted || n.recolor || !s.target.accepts(n.dir, n.charge) {
			return
		}
	case !s.mayBuildAt(n.at) || s.distance[s.index(n.at)] == 0 || n.charge <= s.strongest[n.wireState]:
		return
	default:
		cells := int(s.distance[s.index(n.at)]) - 1
		reach := fullCharge - s.tooWeak
		gates := (max(cells+max(s.target.need, s.tooWeak+1)-max(n.charge, s.tooWeak+1), 0) + reach - 1) / reach
		estimate += cells*cellCost + gates*gateCost
	}
	s.nodes = append(s.nodes, n)
	heap.Push(&s.open, queuedNode{estimate, len(s.nodes) - 1})
}

// expand tries each block that could go in a node's cell, and each way out of it.
func (s *wireSearch) expand(i int) {
	n := s.nodes[i]
	build := func(block world.Block, out world.Dir, cost int, inverts bool) {
		next := wireNode{wireState{n.at.Step(out), out, n.inverted != inverts, n.recolor}, n.charge - 1, block, n.cost + cellCost + cost, i}
		if block == world.PNAND {
			next.charge, next.recolor = fullCharge, false
		}
		if next.charge > s.tooWeak {
			s.push(next)
		}
	}
	here := s.cell(n.at)
	if here.Block != world.Floor {
		if !s.isOwn(n.at) && s.canCross(n.at, n.dir) {
			build(world.Crossuh, n.dir, crossCost, false)
		}
		return
	}
	if s.passesBeside(i, n.at, 2*fullCharge) {
		return
	}
	var beside [4]world.Cell
	var crowding [4]int
	for _, d := range world.Dirs() {
		if beside[d] = s.cell(n.at.Step(d)); beside[d].Block == world.Floor && d != n.dir.Opposite() {
			crowding[d] = s.crowding(n.at.Step(d), d)
		}
	}
	for _, out := range world.Dirs() {
		cost, walls, clear := 0, 0, out != n.dir.Opposite()
		for _, side := range world.Dirs() {
			if side == out || side == n.dir.Opposite() {
				continue
			}
			if clear = clear && !conducts(beside[side]); beside[side].Block == world.Wall {
				walls++
			}
			if cost += crowding[side]; crowding[side] > 0 && out != n.dir { // a corner cannot be crossed
				cost += blockingCost
			}
		}
		if !clear {
			continue
		}
		if out != n.dir {
			cost += turnCost
		}
		if !here.Floor.Blank() {
			cost += paintedCost
		}
		build(world.Wirium, out, cost, false)
		switch walls { // with one Wall beside it, a gate is always on
		case 0:
			build(world.PNAND, out, 2*cost+gateCost, false)
		case 2:
			build(world.PNAND, out, cost+inverterCost, true)
		}
	}
}

// crowding returns the cost of a wire that passes the empty cell p, which lies in direction d from it.
func (s *wireSearch) crowding(p world.Point, d world.Dir) int {
	for _, side := range across(d) {
		if s.cell(p.Step(side)).Block == world.PNAND {
			return blockingCost
		}
	}
	if s.cell(p.Step(d)).Block == world.PNAND {
		return crowdingCost
	}
	return 0
}

// isOwn reports whether p is wire at either end of the route.
func (s *wireSearch) isOwn(p world.Point) bool {
	_, atSource := s.source.net.Wires[p]
	_, atTarget := s.target.net.Wires[p]
	return atSource || atTarget
}

// passesBeside reports whether any of the last cells before node i, but for the very last, is p or next to it.
func (s *wireSearch) passesBeside(i int, p world.Point, cells int) bool {
	if i = s.nodes[i].parent; i == none {
		return false
	}
	for i = s.nodes[i].parent; i != none && cells > 0; i, cells = s.nodes[i].parent, cells-1 {
		if s.nodes[i].at.Steps(p) <= 1 {
			return true
		}
	}
	return false
}

// touchesItself checks a whole route. The search looks only a short way back.
func (s *wireSearch) touchesItself(end int) bool {
	for i := s.nodes[end].parent; i != none; i = s.nodes[i].parent {
		if s.passesBeside(i, s.nodes[i].at, len(s.nodes)) {
			return true
		}
	}
	return false
}

// places returns what a route builds, in order.
func (s *wireSearch) places(end int) (places []world.Place) {
	// This goes backwards. Wire after the last gate must have the colour of the target.
	color := s.source.color
	if s.target.cell.Block == world.Wirium {
		color = s.target.cell.Face.Color
	}
	for i := end; s.nodes[i].parent != none; i = s.nodes[i].parent {
		switch n, at := s.nodes[i], s.nodes[s.nodes[i].parent].at; n.before {
		case world.PNAND:
			look := world.PNAND.DefaultLook()
			look.Char, _ = world.PNAND.Pointing(n.dir)
			places, color = append(places, world.Place{At: at, Block: world.PNAND, Look: look}), s.source.color
		case world.Crossuh:
			places = append(places, wireAt(at, world.Crossuh, world.Crossuh.DefaultLook().Color))
		default:
			place := wireAt(at, world.Wirium, color)
			place.Look.Char = wireChar(s.nodes[n.parent].dir, n.dir)
			places = append(places, place)
		}
	}
	slices.Reverse(places)
	return places
}

// wireChar returns the line for a wire that is entered and left in two directions. The classic
// rules draw a wire as it is placed until its first step, so a preview needs this.
func wireChar(in, out world.Dir) uint8 {
	lines := [...]string{world.West: "──└┌", world.East: "──┘┐", world.North: "┐┌││", world.South: "┘└││"}
	char, _ := cp437.Char([]rune(lines[in])[out])
	return char
}

type queuedNode struct{ estimate, index int }

// A wireQueue is a heap of nodes, the lowest estimate first and among equals the newest.
type wireQueue []queuedNode

func (q wireQueue) Len() int      { return len(q) }
func (q wireQueue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q wireQueue) Less(i, j int) bool {
	return q[i].estimate < q[j].estimate || q[i].estimate == q[j].estimate && q[i].index > q[j].index
}
func (q *wireQueue) Push(node any) { *q = append(*q, node.(queuedNode)) }
func (q *wireQueue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
