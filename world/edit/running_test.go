package edit

import (
	"testing"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim"
)

func TestRunningCircuitsCopyUndoAndRedoAsIfAtRest(t *testing.T) {
	for _, rules := range []world.Rules{world.Overhaul, world.Classic} {
		for _, part := range assets.Library() {
			w, _ := sim.New(rules)
			area := part.Blueprint.Bounds()
			var e Editor
			finish := func() {
				for e.Busy() {
					if err := w.Build(e.Next(w, 5)...); err != nil {
						t.Fatal(err)
					}
					w.Step(1)
				}
				w.Step(25)
			}
			if err := e.Start(part.Blueprint.Places(world.Point{})); err != nil {
				t.Fatal(err)
			}
			finish()
			e.Undo()
			if finish(); !w.Chunk(world.ChunkPos{}).Equal(new(world.Chunk)) {
				t.Errorf("%v %s: undo left cells behind: %+v", rules, part.Name, e.Progress())
			}
			e.Redo()
			finish()
			copied, err := Copy(w, area)
			if err != nil {
				t.Fatal(err)
			}
			for p := range area.Points() {
				if got, want := copied.Cell(p), part.Blueprint.Cell(p); asBuilt(rules, got) != asBuilt(rules, want) {
					t.Errorf("%v %s: the copy has %+v at %v, want %+v", rules, part.Name, got, p, want)
				}
			}
		}
	}
}
