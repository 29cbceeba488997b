package assets_test

import (
	"testing"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// A rig is a running world to try circuits in.
type rig struct {
	*engine.World
	now    int
	sounds []heard
}

type heard struct {
	world.Sound
	step int
}

func forBothRules(t *testing.T, test func(*testing.T, world.Rules)) {
	for _, rules := range []world.Rules{world.Overhaul, world.Classic} {
		t.Run(rules.String(), func(t *testing.T) { test(t, rules) })
	}
}

func (r *rig) run(steps int) {
	for range steps {
		r.now++
		for _, cue := range r.Step().Feedback {
			r.sounds = append(r.sounds, heard{cue.Sound, r.now})
		}
	}
}

func (r *rig) cell(p world.Point) world.Cell {
	c, _ := r.Cell(p)
	return c
}

func (r *rig) charged(p world.Point) bool { return r.Rules().Charge(r.cell(p)) > 0 }

// watch runs the world, and returns how often the cell at p turned on or off.
func (r *rig) watch(p world.Point, steps int) (changes int) {
	for range steps {
		was := r.charged(p)
		if r.run(1); r.charged(p) != was {
			changes++
		}
	}
	return changes
}

func (r *rig) join(id world.ID, at world.Point) {
	r.Apply(engine.SpawnObject{Object: world.Object{ID: id, Kind: world.KindPlayer, Flags: world.PlayerFlags, At: at}})
}
