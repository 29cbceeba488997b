package world

import (
	"maps"
	"testing"
)

func TestClonesAreIndependent(t *testing.T) {
	wall, door := Cell{Block: Wall}, Cell{Block: Door}
	original := new(Chunk)
	original.Set(Pt(1, 2), wall)
	clone := original.Clone()
	original.Set(Pt(2, 2), wall)
	clone.Set(Pt(1, 2), door)

	if original.Cell(Pt(1, 2)) != wall || clone.Cell(Pt(2, 2)) != (Cell{}) {
		t.Error("a change to one chunk showed in the other")
	}
	want := map[Point]Cell{Pt(1, 2): door, Pt(2, 2): {}}
	if got := maps.Collect(original.Diff(clone)); !maps.Equal(got, want) {
		t.Errorf("Diff = %v, want %v", got, want)
	}
}

func TestNegativeCoordinates(t *testing.T) {
	for _, c := range []struct {
		at, within Point
		chunk      ChunkPos
	}{
		{Pt(-1, 0), Pt(63, 0), ChunkPos{-1, 0}},
		{Pt(-64, -65), Pt(0, 63), ChunkPos{-1, -2}},
		{Pt(64, 63), Pt(0, 63), ChunkPos{1, 0}},
	} {
		if c.at.Chunk() != c.chunk || c.at.InChunk() != c.within || c.chunk.Origin().Add(c.within) != c.at {
			t.Errorf("%v is at %v in %v, want %v in %v", c.at, c.at.InChunk(), c.at.Chunk(), c.within, c.chunk)
		}
	}
}

func TestChunksStopAtTheEdgeOfTheWorld(t *testing.T) {
	count := 0
	for range Around(Pt(1<<31-1, -1<<31), ChunkSize).Chunks() {
		count++
	}
	if count != 4 {
		t.Errorf("a corner of the world has %d chunks round it, want 4", count)
	}
}

func TestParseBlock(t *testing.T) {
	for name, want := range map[string]Block{"P-NAND": PNAND, " wall ": Wall, "Pusher Head": PusherHead, "255": Pushium} {
		if got, err := ParseBlock(name); got != want || err != nil {
			t.Errorf("ParseBlock(%q) = %v, %v", name, got, err)
		}
	}
	if _, err := ParseBlock("lava"); err == nil {
		t.Error("lava is a block")
	}
}

func TestPlacingKeepsTheFloorBeneath(t *testing.T) {
	grass, brick, crate := Look{'"', 2}, Look{219, 4}, Look{254, 14}
	cell := Cell{Param: 9}.With(Floor, grass).With(Pushium, crate)
	if !cell.HasPushium() || cell.Walkable() {
		t.Errorf("pushium was not placed: %+v", cell)
	}
	if got, want := cell.With(Wall, brick), (Cell{Block: Wall, Face: brick, Floor: grass}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
