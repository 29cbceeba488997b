package circuit

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim"
)

// A Bench runs a circuit alone in an empty world. The circuit starts with no charge
// and every input off, and keeps its state from one case to the next.
type Bench struct {
	circuit Circuit
	world   *sim.World
	chunks  []world.ChunkPos
	inputs  []bool
	// pressers has, for each input that is wired to anything but gates, a player who
	// stands on it to turn it on. Only a gate would read a Wall there.
	pressers map[int]world.ID
}

// offPlate is where the pressers wait: outside any blueprint.
var offPlate = world.Pt(-2, -2)

// NewBench builds a circuit under a set of rules.
func NewBench(c Circuit, rules world.Rules) (*Bench, error) {
	if c.Blueprint == nil {
		return nil, errors.New("the circuit has no blueprint")
	}
	chunks := map[world.ChunkPos]*world.Chunk{}
	b := &Bench{circuit: c, inputs: make([]bool, len(c.Inputs)), pressers: map[int]world.ID{}}
	for pos := range c.Blueprint.Bounds().Grow(1).Chunks() {
		chunks[pos], b.chunks = new(world.Chunk), append(b.chunks, pos)
	}
	for p, cell := range c.Blueprint.Cells() {
		chunks[p.Chunk()].Set(p, cell.AtRest())
	}
	for _, pin := range c.Inputs {
		if block := c.Blueprint.Cell(pin.At).Block; block != world.Plate && block != world.Wall {
			return nil, fmt.Errorf("the input %s at %v is %s, and not a Plate or a Wall", pin.Name, pin.At, block.Title())
		}
		chunks[pin.At.Chunk()].Set(pin.At, world.Cell{Block: world.Plate, Face: world.Plate.DefaultLook()})
	}
	var err error
	if b.world, err = sim.FromChunks(rules, chunks); err != nil {
		return nil, err
	}
	for i, pin := range c.Inputs {
		if needsPresser(c.Blueprint, pin.At) {
			if b.pressers[i], err = b.world.AddPlayer("", offPlate); err != nil {
				return nil, err
			}
		}
	}
	return b, nil
}

func needsPresser(b *world.Blueprint, plate world.Point) bool {
	for _, d := range world.Dirs() {
		switch c := b.Cell(plate.Step(d)); {
		case c.Block == world.PNAND || c.Block == world.Extend:
		case c.Block == world.Wirium || c.Block == world.Crossuh || Reads(c, d.Opposite()):
			return true
		}
	}
	return false
}

// Set turns each input on or off, in the order of the circuit's. Any that are left out go off.
func (b *Bench) Set(inputs []bool) {
	for i, pin := range b.circuit.Inputs {
		on := i < len(inputs) && inputs[i]
		if on == b.inputs[i] {
			continue
		}
		b.inputs[i] = on
		block, standAt := world.Plate, offPlate
		if on {
			block, standAt = world.Wall, pin.At
		}
		// Neither call can fail: the cell and the player exist, and all rules have both blocks.
		if id, ok := b.pressers[i]; ok {
			_ = b.world.Teleport(id, standAt)
		} else {
			_ = b.world.Place(pin.At, block)
		}
	}
}

// Step runs n steps.
func (b *Bench) Step(n int) { b.world.FastForward(n) }

// Outputs returns which outputs are on now, in the order of the circuit's.
func (b *Bench) Outputs() []bool {
	on := make([]bool, len(b.circuit.Outputs))
	for i, pin := range b.circuit.Outputs {
		on[i] = b.world.Charge(pin.At) > 0
	}
	return on
}

// A Level is what an output does in the end.
type Level uint8

// The levels.
const (
	Off Level = iota
	On
	Changing // it keeps turning on and off
)

// LevelOf returns [On] for true and [Off] for false.
func LevelOf(on bool) Level {
	if on {
		return On
	}
	return Off
}

// String returns "0", "1" or "~".
func (l Level) String() string { return [...]string{"0", "1", "~"}[min(l, Changing)] }

// A Result is how a circuit ends up with its inputs held still.
type Result struct {
	Outputs []Level
	// Settled is set if no cell changes any more. Steps is then how many steps
	// passed until the outputs had their final levels.
	Settled bool
	Steps   int
	// Period is set if the circuit never settles: it returns to the same state after
	// this many steps. If neither Period nor Settled is set, the run was cut short.
	Period int
}

// Settle runs until no cell changes any more, or the circuit is found to repeat itself,
// or limit steps have passed, or ctx ends.
func (b *Bench) Settle(ctx context.Context, limit int) Result {
	var r Result
	outputs, changedAt := b.Outputs(), make([]int, len(b.circuit.Outputs))
	// Brent's algorithm: compare each state with one that was saved at a power of two.
	last := b.state()
	saved, savedAt, stillFor := last, 0, 0
	for step := 1; step <= limit && ctx.Err() == nil; step++ {
		b.world.Step(1)
		now, state := b.Outputs(), b.state()
		for i := range now {
			if now[i] != outputs[i] {
				changedAt[i], r.Steps = step, step
			}
		}
		if stillFor++; !sameState(last, state) {
			stillFor = 0
		}
		outputs, last = now, state
		// Under the overhaul rules a Plate acts only on every second step.
		if r.Settled = stillFor == 2; r.Settled {
			savedAt = step
			break
		}
		if stillFor == 0 && sameState(saved, state) {
			r.Period = step - savedAt
			break
		}
		if step&(step-1) == 0 && step <= limit/2 {
			saved, savedAt = state, step
		}
	}
	for i, on := range outputs {
		if r.Outputs = append(r.Outputs, LevelOf(on)); changedAt[i] > savedAt {
			r.Outputs[i] = Changing
		}
	}
	return r
}

func (b *Bench) state() []*world.Chunk {
	state := make([]*world.Chunk, len(b.chunks))
	for i, pos := range b.chunks {
		state[i] = b.world.Chunk(pos)
	}
	return state
}

// sameState compares all cells, but for the bit that a pressed Plate toggles under the classic rules.
func sameState(a, b []*world.Chunk) bool {
	const pressed = 0x80
	return slices.EqualFunc(a, b, func(a, b *world.Chunk) bool {
		if a == b {
			return true
		}
		for p, now := range a.Diff(b) {
			if was := a.Cell(p); now.Block != world.Plate || now.Param&pressed == 0 || was.Param^now.Param != 1 {
				return false
			}
		}
		return true
	})
}
