package route

import (
	"cmp"
	"context"
	"slices"

	"github.com/px64/px64/world"
)

const (
	// fullRounds is how many rounds route every net afresh. Later ones redo what overlaps.
	fullRounds = 2
	// timingRounds is how many rounds also route afresh the nets with a sink at least as critical as critical.
	timingRounds, critical = 10, 50
	// patience is how many rounds may pass before the faults must have fallen by a fifth.
	patience = 8
	// maxOverlapCost keeps the search from going far round what another wire could give up.
	maxOverlapCost = 12 * stepCost
)

// Route lays the wires of the nets. After each round it calls update, which may
// change the sinks' criticality. If the grid is too crowded it returns the cells
// where wires still do not fit.
func (g *Grid) Route(ctx context.Context, nets []*Net, update func()) (crowded []world.Point, err error) {
	s := &search{Grid: g, overlapCost: stepCost, states: make([]state, 4*len(g.cells))}
	for _, net := range nets {
		root := net.Source.Step(net.Facing)
		if !g.passable(g.index(root)) {
			return []world.Point{root}, nil
		}
		net.nodes = []node{{cell: g.index(root), parent: noParent, heading: net.Facing}}
	}
	fewest, deadline := 0, 0
	for round := 0; ; round++ {
		for _, net := range nets {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			whole := round < fullRounds || round < timingRounds && slices.ContainsFunc(net.Sinks, func(s Sink) bool { return s.Criticality >= critical })
			if sink := s.reroute(net, whole); sink != nil {
				return []world.Point{sink.At}, nil
			}
		}
		crowded = g.penalize(nets, s.overlapCost/4)
		if round < timingRounds || len(crowded) <= fewest*4/5 {
			fewest, deadline = len(crowded), round+patience
			if fewest < 100 { // rounds are cheap by now
				deadline += 3 * patience
			}
		}
		if len(crowded) == 0 && round >= timingRounds/2 || round >= deadline {
			return crowded, nil
		}
		update()
		s.overlapCost = min(s.overlapCost*6/5, maxOverlapCost)
	}
}

// reroute lays again the faulty parts of a net, or all of it. It returns a sink that
// cannot be reached, if there is one.
func (s *search) reroute(net *Net, whole bool) *Sink {
	faults := []int{0}
	if !whole {
		if faults = slices.Collect(s.faults(net)); faults == nil {
			return nil
		}
	}
	s.ripUp(net, faults)
	var missing []*Sink
	for i := range net.Sinks {
		if !net.Sinks[i].routed {
			missing = append(missing, &net.Sinks[i])
		}
	}
	slices.SortStableFunc(missing, func(a, b *Sink) int {
		return cmp.Or(cmp.Compare(b.Criticality/25, a.Criticality/25), cmp.Compare(net.Source.Steps(a.At), net.Source.Steps(b.At)))
	})
	for _, sink := range missing {
		if !s.connect(net, sink) {
			return sink
		}
	}
	return nil
}

// penalize makes each cell that has a fault dearer from now on, and returns those cells.
func (g *Grid) penalize(nets []*Net, cost int32) (faulty []world.Point) {
	for _, net := range nets {
		for i := range g.faults(net) {
			n := net.nodes[i]
			c := &g.cells[n.cell]
			c.history[axis(n.heading)] += cost
			if !n.straight() {
				c.history[1-axis(n.heading)] += cost
			}
			faulty = append(faulty, g.point(n.cell))
		}
	}
	return faulty
}
