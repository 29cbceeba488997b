package edit

import (
	"errors"
	"io/fs"
	"reflect"
	"slices"
	"testing"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/world"
)

func TestLinesHaveNoGapsAndStayNearTheTrueLine(t *testing.T) {
	for end := range world.Around(world.Point{}, 9).Points() {
		line := Line(world.Point{}, end)
		if line[0] != (world.Point{}) || line[len(line)-1] != end || len(line) != end.Steps(line[0])+1 {
			t.Fatalf("to %v: %v", end, line)
		}
		for i, p := range line[1:] {
			cross := p.X*end.Y - p.Y*end.X
			if p.Steps(line[i]) != 1 || cross*cross > end.X*end.X+end.Y*end.Y {
				t.Fatalf("to %v: %v", end, line)
			}
		}
	}
}

func TestRectangles(t *testing.T) {
	for corner, want := range map[world.Point]int{{}: 1, {Y: -3}: 4, {X: 3}: 4, {X: 1, Y: 1}: 4, {X: -4, Y: 2}: 12} {
		if got := Outline(Span(world.Point{}, corner)); len(got) != want || !slices.Contains(got, corner) {
			t.Errorf("the outline to %v is %v", corner, got)
		}
	}
	if _, err := Solid(world.Area(0, 0, 1<<32, 1<<32)); err == nil {
		t.Error("the whole world can be painted at once")
	}
}

func TestFillIsBounded(t *testing.T) {
	s := newTestWorld(world.Overhaul)
	s.send(wall.Paint(Outline(world.Area(1, 1, 6, 5)))...)
	for _, c := range []struct {
		start  world.Point
		within world.Rect
		want   int
		err    error
	}{
		{world.Pt(3, 3), world.Rect{}, 12, nil},
		{world.Pt(1, 1), world.Rect{}, 18, nil},
		{world.Pt(0, 0), world.Area(0, 0, 3, 3), 5, nil},
		{world.Pt(0, 0), world.Rect{}, 0, errOpen},
	} {
		if got, err := Fill(s, c.start, c.within); len(got) != c.want || err != c.err {
			t.Errorf("from %v: %d cells, %v; want %d, %v", c.start, len(got), err, c.want, c.err)
		}
	}
	for pos := range world.Around(world.Point{}, 300).Chunks() {
		s.Land[pos] = new(world.Chunk)
	}
	if _, err := Fill(s, world.Point{}, world.Rect{}); err != errOpen {
		t.Errorf("open floor: %v", err)
	}
}

func TestRepaintKeepsWhatCellsDo(t *testing.T) {
	s := newTestWorld(world.Overhaul)
	blocks := []world.Block{world.Wall, world.PNAND, world.Meloder, world.Pushium}
	for x, b := range blocks {
		s.send(plainBrush(b).At(world.Pt(x, 0)))
	}
	s.build(t, Repaint(s, row(0, 3), world.Look{Char: '#', Color: 0x12}))
	for x, char := range []uint8{'#', 26, 114, '#'} {
		if got := Pick(s.at(x, 0)); got != (Brush{blocks[x], world.Look{Char: char, Color: 0x12}}) {
			t.Errorf("%v became %+v", blocks[x], got)
		}
	}
}

func TestRecentBrushes(t *testing.T) {
	var r Recent
	for _, b := range []world.Block{world.Wall, world.Door, world.Floor, world.Plate, world.Wall} {
		r.Use(plainBrush(b))
	}
	if want := (Recent{wall, plainBrush(world.Plate), plainBrush(world.Door)}); !slices.Equal(r, want) {
		t.Errorf("got %v", r)
	}
}

// everyLook has each character on each block that treats characters specially.
func everyLook() *world.Blueprint {
	blocks := []world.Block{world.Floor, world.Wall, world.PNAND, world.Extend, world.Dupe, world.Meloder}
	b, _ := world.NewBlueprint(256, len(blocks))
	for p := range b.Bounds().Points() {
		look := world.Look{Char: uint8(p.X), Color: 7}
		b.Set(p, world.Cell{}.With(blocks[p.Y], look).With(world.Pushium, look).AtRest())
	}
	return b
}

func TestTurnsComposeAsTheSquaresSymmetriesDo(t *testing.T) {
	for _, turns := range [][]Transform{
		{Clockwise, Clockwise, Clockwise, Clockwise},
		{Mirror, Mirror},
		{Mirror, Flip, Clockwise, Clockwise},
		{Clockwise, Mirror, Clockwise, Mirror},
	} {
		b := everyLook()
		for _, turn := range turns {
			b = turn.Apply(b)
		}
		if !reflect.DeepEqual(b, everyLook()) {
			t.Errorf("%v does not lead back to the start", turns)
		}
	}
}

func TestGatesAndLinesTurnAndNotesDoNot(t *testing.T) {
	before := everyLook()
	after := Clockwise.Apply(before)
	for p, c := range before.Cells() {
		got := after.Cell(Clockwise.point(p, before.Bounds().Size()))
		was, faces := c.Facing()
		if now, _ := got.Facing(); faces && now != was.Clockwise() || c.Block == world.Meloder && got.Face != c.Face {
			t.Fatalf("%+v became %+v", c, got)
		}
	}
	var got []rune
	for _, r := range "┌╒╟▀x" {
		char, _ := assets.Char(r)
		got = append(got, assets.Rune(Brush{world.Wall, world.Look{Char: char}}.Transformed(Clockwise).Look.Char))
	}
	if string(got) != "┐╖╤▐x" {
		t.Errorf("got %s", string(got))
	}
}

func TestCutSaveLoadAndPaste(t *testing.T) {
	s := newTestWorld(world.Overhaul)
	s.send(wall.At(world.Pt(1, 1)), plainBrush(world.Plate).At(world.Pt(2, 2)), plainBrush(world.Pushium).At(world.Pt(2, 2)))
	original := s.chunk()
	if _, err := Copy(s, world.Area(-1, 0, 4, 4)); err == nil {
		t.Error("copied cells that are not held")
	}
	b, erase, err := Cut(s, world.Area(1, 1, 3, 3))
	if err != nil {
		t.Fatal(err)
	}
	if s.build(t, erase); s.count() != 0 {
		t.Fatalf("the cut left %d cells", s.count())
	}

	folder := Folder(t.TempDir() + "/new")
	if err := errors.Join(folder.Save("gate", b, false), folder.Save("gate", b, true)); err != nil {
		t.Fatal(err)
	}
	if err := folder.Save("gate.6cf", b, false); !errors.Is(err, fs.ErrExist) || folder.Save(" ", b, true) == nil {
		t.Errorf("a taken or empty name was accepted: %v", err)
	}
	if names, err := folder.Names(); !slices.Equal(names, []string{"gate"}) {
		t.Errorf("the folder has %q, %v", names, err)
	}
	if b, err = Folder("elsewhere").Load(folder.Path("gate")); err != nil {
		t.Fatal(err)
	}
	plan := b.Places(world.Pt(1, 1))
	if preview := Preview(s, plan); len(preview) != 2 || preview[world.Pt(2, 2)] != original.Cell(world.Pt(2, 2)) {
		t.Errorf("the preview is %v", preview)
	}
	if s.build(t, plan); !s.chunk().Equal(original) {
		t.Error("the paste differs from what was cut")
	}
}
