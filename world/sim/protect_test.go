package sim_test

import (
	"testing"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim"
)

func TestProtectStopsAMachineAtTheEdge(t *testing.T) {
	chunk := new(world.Chunk)
	east, _ := world.PNAND.Pointing(world.East)
	for i, b := range []world.Block{world.Wall, world.PNAND, world.Pumulty} {
		chunk.Set(world.Pt(1+i, 1), world.Cell{}.With(b, world.Look{Char: east, Color: 7}))
	}
	for area, want := range map[world.Rect]bool{world.Area(4, 0, 9, 9): false, world.Area(0, 0, 9, 9): true} {
		w, err := sim.FromChunks(world.Overhaul, map[world.ChunkPos]*world.Chunk{{}: chunk})
		if err != nil {
			t.Fatal(err)
		}
		w.Protect([]world.Rect{area})
		w.Step(5)
		if cell, _ := w.Cell(world.Pt(4, 1)); cell.HasPushium() != want {
			t.Errorf("with %v protected, the Pumulty made %+v", area, cell)
		}
	}
}
