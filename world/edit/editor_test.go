package edit

import (
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/px64/px64/world"
)

// A testWorld is one chunk to build on, where commands take effect at once.
type testWorld struct {
	*world.Snapshot
	Editor
}

func newTestWorld(rules world.Rules) *testWorld {
	return &testWorld{Snapshot: &world.Snapshot{RuleSet: rules, Land: map[world.ChunkPos]*world.Chunk{{}: {}}}}
}

func (s *testWorld) at(x, y int) world.Cell {
	c, _ := s.Cell(world.Pt(x, y))
	return c
}

func (s *testWorld) send(places ...world.Place) {
	for _, p := range places {
		s.Land[p.At.Chunk()].Set(p.At, s.at(p.At.X, p.At.Y).With(p.Block, p.Look))
	}
}

func (s *testWorld) finish() {
	for s.Busy() {
		if s.send(s.Next(s, 7)...); s.Progress().Waiting {
			return
		}
	}
}

func (s *testWorld) build(t *testing.T, plan []world.Place) {
	t.Helper()
	if err := s.Start(plan); err != nil {
		t.Fatal(err)
	}
	s.finish()
}

func (s *testWorld) chunk() *world.Chunk { return s.Land[world.ChunkPos{}].Clone() }

func (s *testWorld) count() (cells int) {
	for _, chunk := range s.Land {
		for range chunk.Cells() {
			cells++
		}
	}
	return cells
}

func plainBrush(b world.Block) Brush { return Brush{b, b.DefaultLook()} }

func row(from, to int) []world.Point { return Line(world.Pt(from, 0), world.Pt(to, 0)) }

var wall = plainBrush(world.Wall)

func TestUndoAndRedoPassThroughEveryEarlierState(t *testing.T) {
	brushes := []Brush{{}, wall, plainBrush(world.Pushium), plainBrush(world.PNAND), {world.Floor, world.Look{Char: 1, Color: 2}}}
	random := rand.New(rand.NewPCG(1, 2))
	point := func() world.Point { return world.Pt(random.IntN(5), random.IntN(5)) }
	s := newTestWorld(world.Overhaul)
	states := []*world.Chunk{s.chunk()}
	for range 300 {
		var plan []world.Place
		for range 3 {
			plan = append(plan, brushes[random.IntN(len(brushes))].Paint(Line(point(), point()))...)
		}
		if random.IntN(2) == 0 {
			s.build(t, plan)
		} else {
			for _, place := range plan {
				s.send(s.Draw(s, place)...)
			}
			s.EndStroke()
		}
		if !s.chunk().Equal(states[len(states)-1]) {
			states = append(states, s.chunk())
		}
	}
	for i := len(states) - 2; i >= 0; i-- {
		s.Undo()
		if s.finish(); !s.chunk().Equal(states[i]) {
			t.Fatalf("undo did not reach state %d", i)
		}
	}
	for i, want := range states[1:] {
		s.Redo()
		if s.finish(); !s.chunk().Equal(want) {
			t.Fatalf("redo did not reach state %d", i+1)
		}
	}
	if s.Redo() {
		t.Error("there is more to redo")
	}
}

func TestUndoAndRedoLeaveOthersWorkAlone(t *testing.T) {
	s, door := newTestWorld(world.Overhaul), plainBrush(world.Door)
	s.build(t, wall.Paint(row(0, 3)))
	s.send(door.At(world.Pt(1, 0)))
	s.Undo()
	if s.finish(); s.count() != 1 || s.at(1, 0).Block != world.Door || s.Progress().Kept != 1 {
		t.Fatalf("undo left %d cells: %+v", s.count(), s.Progress())
	}
	s.send(door.At(world.Pt(2, 0)))
	s.Redo()
	s.finish()
	for x, want := range []world.Block{world.Wall, world.Door, world.Door, world.Wall} {
		if got := s.at(x, 0).Block; got != want {
			t.Errorf("after redo cell %d is %v, want %v", x, got, want)
		}
	}
}

func TestWhatTheRulesDoIsNobodysChange(t *testing.T) {
	for _, c := range []struct {
		name   string
		rules  world.Rules
		block  world.Block
		param  uint8
		face   world.Look
		undone bool
	}{
		{"a charged wire", world.Overhaul, world.Wirium, 9, world.Look{Char: 197, Color: 0x06}, true},
		{"a repainted wire", world.Overhaul, world.Wirium, 0, world.Look{Char: 197, Color: 0x0E}, false},
		{"a bent, lit wire", world.Classic, world.Wirium, 9, world.Look{Char: 217, Color: 0x0E}, true},
		{"another colour of wire", world.Classic, world.Wirium, 0, world.Look{Char: 197, Color: 0x01}, false},
		{"a lit gate", world.Classic, world.PNAND, 15, world.Look{Char: 26, Color: 0xC0}, true},
		{"a lit gate on a classic server", world.Classic, world.PNAND, 0, world.Look{Char: 26, Color: 0xC0}, true},
		{"a turned gate", world.Classic, world.PNAND, 0, world.Look{Char: 27, Color: 0x0C}, false},
		{"an open door", world.Classic, world.Door, 0x80, world.Door.DefaultLook(), true},
	} {
		s := newTestWorld(c.rules)
		s.build(t, plainBrush(c.block).Paint(row(0, 0)))
		s.Land[world.ChunkPos{}].Set(world.Point{}, world.Cell{Block: c.block, Param: c.param, Face: c.face})
		s.Undo()
		if s.finish(); (s.count() == 0) != c.undone {
			t.Errorf("%s: undo left %+v", c.name, s.at(0, 0))
		}
	}
}

func TestACancelledJobKeepsItsHistory(t *testing.T) {
	s := newTestWorld(world.Overhaul)
	expect := func(when string, want int) {
		t.Helper()
		if s.count() != want {
			t.Fatalf("%s there are %d cells, want %d", when, s.count(), want)
		}
	}
	if err := s.Start(wall.Paint(row(0, 59))); err != nil || !errors.Is(s.Start(nil), ErrBusy) {
		t.Fatal("want one job at a time:", err)
	}
	s.send(s.Next(s, 20)...)
	if p := s.Progress(); p.Done != 20 || p.Total != 60 {
		t.Errorf("progress is %+v", p)
	}
	s.Cancel()
	s.finish()
	expect("after a cancel", 20)
	s.Undo()
	s.send(s.Next(s, 5)...)
	s.Undo()
	s.finish()
	expect("after an undo in two parts", 0)
	for s.Redo() {
		s.finish()
	}
	expect("after redoing", 20)
	s.Undo()
	s.finish()
	if s.build(t, wall.Paint(row(30, 30))); s.Redo() {
		t.Error("a new stroke left something to redo")
	}
}

func TestAJobWaitsForChunksAndLeavesOutWhatIsNotAllowed(t *testing.T) {
	s := newTestWorld(world.Overhaul)
	s.build(t, append(wall.Paint(row(-10, 9)), plainBrush(world.Cannona).At(world.Pt(0, 5))))
	if p := s.Progress(); !p.Waiting || p.Missing != world.Pt(-10, 0) || p.Refused != 1 || s.count() != 10 {
		t.Fatalf("built %d cells: %+v", s.count(), p)
	}
	s.Land[world.ChunkPos{X: -1}] = new(world.Chunk)
	if s.finish(); s.Busy() || s.count() != 20 {
		t.Errorf("built %d cells: %+v", s.count(), s.Progress())
	}
}

func TestHistoryForgetsTheOldest(t *testing.T) {
	var h history
	for i := range maxStrokes + 5 {
		h.push([]change{{at: world.Pt(i, 0)}}, world.MaxBlueprintCells)
	}
	if len(h) != maxStrokes || h[0][0].at.X != 5 {
		t.Errorf("kept %d strokes, from %v", len(h), h[0][0].at)
	}
}

func TestTypingIsOneStrokeAndBackspaceRestores(t *testing.T) {
	s := newTestWorld(world.Overhaul)
	s.send(wall.At(world.Pt(4, 1)))
	cursor := NewTextCursor(world.Pt(3, 0), Brush{})
	s.send(s.Draw(s, cursor.Type("é’世\r\nab\x1b")...)...)
	cursor.Backspace()
	s.send(s.Retract(s, cursor.At)...)
	got := [...]uint8{s.at(3, 0).Floor.Char, s.at(4, 0).Floor.Char, s.at(5, 0).Floor.Char, s.at(3, 1).Floor.Char}
	if got != [...]uint8{130, '\'', '?', 'a'} || s.at(3, 0).Blank() || Pick(s.at(4, 1)) != wall {
		t.Errorf("typed %q, then %+v", got, s.at(4, 1))
	}
	s.Undo()
	if s.finish(); s.count() != 1 || Pick(s.at(4, 1)) != wall {
		t.Errorf("undo left %d cells", s.count())
	}
}

func BenchmarkPaste256x256(b *testing.B) {
	area := world.Area(0, 0, 256, 256)
	points, _ := Solid(area)
	s := newTestWorld(world.Overhaul)
	for pos := range area.Chunks() {
		s.Land[pos] = new(world.Chunk)
	}
	for b.Loop() {
		var e Editor
		_ = e.Start(wall.Paint(points))
		for e.Busy() {
			e.Next(s, 500)
		}
	}
}
