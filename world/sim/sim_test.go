package sim_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/px64/px64/render"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func second[T any](_ T, err error) error { return err }

// oneChunk returns a copy of a view that holds only chunk (0, 0), with a player at its corner.
func oneChunk(t *testing.T, rules world.Rules) (*sim.World, world.ID) {
	w, err := sim.FromView(&world.Snapshot{RuleSet: rules, Land: map[world.ChunkPos]*world.Chunk{{}: {}}})
	must(t, err)
	id, err := w.AddPlayer("ann", world.Point{})
	must(t, err)
	return w, id
}

func TestBadInputIsNamedAndChangesNothing(t *testing.T) {
	w, ann := oneChunk(t, world.Overhaul)
	outside, beyond := world.Pt(-1, 0), world.Pt(math.MaxInt32+1, 0)
	wide, _ := world.NewBlueprint(2, 1)
	for _, c := range []struct {
		err  error
		want string
	}{
		{second(sim.New(2)), "unknown rules 2"},
		{second(sim.FromChunks(world.Classic, map[world.ChunkPos]*world.Chunk{{X: 1}: nil})), "chunk (1, 0) is nil"},
		{second(sim.FromChunks(world.Classic, map[world.ChunkPos]*world.Chunk{{X: 1 << 30}: {}})), "edge of the world"},
		{second(sim.FromView(nil)), "is nil"},
		{second(sim.FromView(&world.Snapshot{RuleSet: 9})), "unknown rules 9"},
		{second(w.AddPlayer("bob", outside)), "not loaded"},
		{w.Place(world.Point{}, world.Cannona), "overhaul rules have no Cannona"},
		{w.Place(beyond, world.Wall), "edge of the world"},
		{w.Build(world.Place{Block: world.Wall}, world.Place{At: outside}), "(-1, 0) is in a chunk that is not loaded"},
		{w.Paste(nil, world.Point{}), "is nil"},
		{w.Paste(wide, world.Pt(math.MaxInt32, 0)), "edge of the world"},
		{w.SetSpawn(beyond), "edge of the world"},
		{w.Teleport(ann, outside), "not loaded"},
		{w.Teleport(7, world.Point{}), "no player with the ID 7"},
		{w.RemovePlayer(7), "no player"},
		{w.Do(7, world.Place{Block: world.Wall}), "no player"},
		{w.Do(ann, nil), "command is nil"},
		{w.Do(ann, (*world.Move)(nil)), "command is nil"},
		{w.Do(ann, world.Move{Dir: 5}), "unknown direction 5"},
		{w.Do(ann, world.Move{Dir: world.West}), "blocked"},
	} {
		if c.err == nil || !strings.Contains(c.err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", c.err, c.want)
		}
	}
	if err := w.Place(outside, world.Wall); !errors.Is(err, sim.ErrNotLoaded) {
		t.Errorf("got %v, want ErrNotLoaded", err)
	}
	objects := slices.Collect(w.Objects())
	if !w.Chunk(world.ChunkPos{}).Equal(new(world.Chunk)) || len(objects) != 1 || objects[0].At != (world.Point{}) {
		t.Errorf("a refused call changed the world; its objects are %v", objects)
	}
}

func TestPlayersAct(t *testing.T) {
	w, ann := oneChunk(t, world.Overhaul)
	bob, err := w.AddPlayer("bob", world.Pt(9, 9))
	must(t, err)
	must(t, errors.Join(
		w.Do(ann, &world.Place{At: world.Pt(1, 0), Block: world.Wall}), w.Do(ann, &world.Move{Dir: world.South}),
		w.SetSpawn(world.Pt(5, 5)), w.Do(bob, world.Respawn{}),
	))
	a, _ := w.Object(ann)
	b, _ := w.Object(bob)
	if cell, _ := w.Cell(world.Pt(1, 0)); cell.Block != world.Wall || a.At != world.Pt(0, 1) || b.At != world.Pt(5, 5) {
		t.Errorf("the cell is %v, ann is at %v and bob at %v", cell.Block, a.At, b.At)
	}
	must(t, w.RemovePlayer(ann))
	if id, err := w.AddPlayer("cy", world.Point{}); id != ann || err != nil {
		t.Errorf("the next player got the ID %d, %v; want the free one, %d", id, err, ann)
	}
}

func TestClassicSpeed(t *testing.T) {
	fresh, err := sim.New(world.Classic)
	must(t, err)
	copied, err := sim.FromView(fresh)
	must(t, err)
	viewed, _ := oneChunk(t, world.Classic)
	for w, want := range map[*sim.World]int{fresh: 5, copied: 5, viewed: 1} {
		must(t, errors.Join(w.Place(world.Pt(1, 1), world.Wall), w.Place(world.Pt(2, 1), world.PNAND)))
		for x := range 9 {
			must(t, w.Place(world.Pt(3+x, 1), world.Wirium))
		}
		w.Step(6)
		charged := 0
		for w.Charge(world.Pt(3+charged, 1)) > 0 {
			charged++
		}
		if charged != want || w.Tick() != 6 {
			t.Errorf("at tick %d the charge has gone %d cells, want %d", w.Tick(), charged, want)
		}
	}
}

func TestEmptyFloorIsDrawnAsFloor(t *testing.T) {
	w, err := sim.New(world.Overhaul)
	must(t, err)
	if tile := render.Compose(w, world.Area(0, 0, 1, 1)).At(world.Point{}); tile.Layer != render.Bare {
		t.Errorf("got %+v", tile)
	}
}

func TestFromChunksKeepsItsOwnCopy(t *testing.T) {
	chunk := new(world.Chunk)
	chunk.Set(world.Point{}, world.Cell{Block: world.Wall})
	w, err := sim.FromChunks(world.Overhaul, map[world.ChunkPos]*world.Chunk{{}: chunk})
	must(t, err)
	chunk.Set(world.Point{}, world.Cell{Block: world.Door})
	if cell, _ := w.Cell(world.Point{}); cell.Block != world.Wall {
		t.Errorf("the cell became %v", cell.Block)
	}
}
