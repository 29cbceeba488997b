package nettest

import (
	"errors"
	"fmt"
	"slices"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim"
)

// An observation is one machine after one run of one tick.
type observation struct {
	state machineState
	edits []world.Place
	held  bool // a client had one of its wakers
}

// A judge follows one machine from tick to tick with package sim alone. In each tick the
// machine must take its edits, and then either take a whole step or none.
type judge struct {
	*testMachine
	state machineState
	// possible says whether the next step may be odd, and whether it may be even. Both may
	// be, after ticks in which a step would have changed nothing.
	possible [2]bool
	ahead    [2]*sim.World // state after such a step, or nil if not yet worked out
	stood    int           // for how many ticks in a row it has been held, and yet has not moved
	steps    int           // that changed something
}

// maxStood is the longest that a held machine may wait for the slow disk.
const maxStood = 3 * world.TicksPerSecond

func (j *judge) restart(s machineState, possible [2]bool) {
	j.state, j.possible, j.ahead, j.stood = s, possible, [2]*sim.World{}, 0
}

func (j *judge) next(parity int) machineState {
	if j.ahead[parity] == nil {
		j.ahead[parity] = j.simulate(j.state, parity == 1)
		j.ahead[parity].Step(1)
	}
	return j.read(j.ahead[parity].Chunk)
}

func (j *judge) follow(o observation) error {
	if len(o.edits) > 0 {
		w := j.simulate(j.state, false)
		if err := w.Build(o.edits...); err != nil {
			return err
		}
		j.restart(j.read(w.Chunk), j.possible)
	}
	var possible [2]bool
	var ahead [2]*sim.World
	stood, stepped := o.state.equal(j.state), false
	for parity, was := range j.possible {
		if was && j.next(parity).equal(o.state) {
			possible[1-parity], stepped = true, true
			if !stood {
				ahead[1-parity] = j.ahead[parity]
				ahead[1-parity].Step(1)
			}
		}
	}
	switch {
	case stood:
		possible, ahead = [2]bool{possible[0] || j.possible[0], possible[1] || j.possible[1]}, j.ahead
	case stepped:
		j.steps++
	case j.split(j.state) && j.eachChunkFollows(o.state):
		possible = j.possible
	default:
		return j.explain(o.state)
	}
	if j.stood++; stepped || !o.held || j.split(j.state) {
		j.stood = 0
	} else if j.stood > maxStood {
		return errors.New("it does not run, although a player holds a part of it")
	}
	j.state, j.possible, j.ahead = o.state, possible, ahead
	return nil
}

func (j *judge) eachChunkFollows(s machineState) bool {
	for i, next := range j.next(0) {
		if !s[i].Equal(j.state[i]) && !s[i].Equal(next) {
			return false
		}
	}
	return true
}

func (j *judge) explain(s machineState) error {
	for i, want := range j.next(slices.Index(j.possible[:], true)) {
		for at, got := range want.Diff(s[i]) {
			return fmt.Errorf("it neither stood nor stepped: %v was %+v, and is %+v, not %+v",
				j.area[i].Origin().Add(at), j.state[i].Cell(at), got, want.Cell(at))
		}
	}
	return errors.New("it took a step of the wrong parity")
}
