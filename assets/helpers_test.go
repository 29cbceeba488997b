package assets_test

import (
	"testing"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim"
)

// A testWorld is a running world that keeps its sounds.
type testWorld struct {
	*sim.World
	sounds []timedSound
}

type timedSound struct {
	world.Sound
	tick int
}

func forBothRules(t *testing.T, test func(*testing.T, world.Rules)) {
	for _, rules := range []world.Rules{world.Overhaul, world.Classic} {
		t.Run(rules.String(), func(t *testing.T) { test(t, rules) })
	}
}

func (r *testWorld) run(steps int) {
	for range steps {
		for _, sound := range r.Step(1) {
			r.sounds = append(r.sounds, timedSound{sound, int(r.Tick())})
		}
	}
}

func (r *testWorld) cell(p world.Point) world.Cell {
	c, _ := r.Cell(p)
	return c
}

func (r *testWorld) charged(p world.Point) bool { return r.Charge(p) > 0 }

// watch runs the world, and returns how often the cell at p turned on or off.
func (r *testWorld) watch(p world.Point, steps int) (changes int) {
	for range steps {
		was := r.charged(p)
		if r.run(1); r.charged(p) != was {
			changes++
		}
	}
	return changes
}

// must stops the tests at an error that only a mistake in them can cause.
func must[T any](v T, err error) T {
	check(err)
	return v
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}
