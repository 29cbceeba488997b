package engine_test

import (
	"testing"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

func TestPointersToCommandsAndInputsAreApplied(t *testing.T) {
	s := newStrip(world.Overhaul, world.East, "@..")
	move, place := &world.Move{Dir: world.East}, struct{ world.Place }{world.Place{At: s.points[2], Block: world.Wall}}
	s.Apply(&engine.Act{Actor: 1, Command: move})
	s.Apply(engine.Act{Actor: 1, Command: place})
	if s.sketch() != ".@#" || !engine.Predictable(move) {
		t.Errorf("the strip is %s, and Predictable is %v", s.sketch(), engine.Predictable(move))
	}
}

func TestNilInputsFail(t *testing.T) {
	s := newStrip(world.Overhaul, world.East, "@")
	for _, in := range []engine.Input{
		nil, (*engine.Act)(nil), engine.Act{Actor: 1}, engine.Act{Actor: 1, Command: (*world.Move)(nil)},
		engine.LoadChunk{}, engine.ChangeObject{ID: 1}, engine.ChangeSettings(nil),
	} {
		if !s.Apply(in).Failed {
			t.Errorf("%#v did not fail", in)
		}
	}
}
