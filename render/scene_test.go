package render

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/world"
)

func block(b world.Block) world.Cell { return world.Cell{}.With(b, b.DefaultLook()) }

// sketch builds a world from rows of letters, with its corner at (-2, -2) so
// that it straddles four chunks.
func sketch(rows ...string) (*world.Snapshot, world.Rect) {
	legend := map[rune]world.Block{'w': world.Wirium, '#': world.Wall, 'p': world.Plate, 'x': world.Crossuh}
	area := world.Area(-2, -2, len(rows[0]), len(rows))
	s := &world.Snapshot{Land: map[world.ChunkPos]*world.Chunk{}}
	for pos := range area.Chunks() {
		s.Land[pos] = new(world.Chunk)
	}
	for p := range area.Points() {
		s.Land[p.Chunk()].Set(p, block(legend[rune(rows[p.Y+2][p.X+2])]))
	}
	return s, area
}

func TestWiresJoinAcrossChunks(t *testing.T) {
	scene := Compose(sketch(
		"www#.w",
		"wwwwx.",
		"www.p.",
		".w..ww",
	))
	var got strings.Builder
	for p := range scene.Area.Points() {
		got.WriteRune(assets.Rune(scene.At(p).Char))
	}
	if want := "┌┬┐█ ┼" + "├┼┼─╬ " + "└┼┘ ○ " + " │  └─"; got.String() != want {
		t.Errorf("got  %s\nwant %s", &got, want)
	}
}

func TestOneCell(t *testing.T) {
	look := func(char uint8, color world.Color) world.Look { return world.Look{Char: char, Color: color} }
	crate, player := look(254, 4), world.Object{ID: world.Self, Flags: world.Visible, Look: look(2, 0x1F)}
	tests := []struct {
		name       string
		rules      world.Rules
		byFunction bool
		cell       world.Cell
		object     world.Object
		want       Tile
	}{
		{name: "empty floor", want: Tile{Layer: Bare}},
		{name: "dark wire", cell: world.Cell{Block: world.Wirium, Face: look(0, 0x0E)}, want: Tile{look(197, 0x06), Ground}},
		{name: "live wire", cell: world.Cell{Block: world.Wirium, Param: 1, Face: look(0, 0x16)}, want: Tile{look(197, 0x1E), Ground}},
		{name: "classic wire", rules: world.Classic, cell: world.Cell{Block: world.Wirium, Param: 9, Face: look(191, 6)}, want: Tile{look(191, 6), Ground}},
		{name: "gate that is on", cell: world.Cell{Block: world.PNAND, Param: 0x80, Face: look(0x27, 4)}, want: Tile{look(27, 0x40), Ground}},
		{name: "open door", cell: world.Cell{Block: world.Door, Param: 0x80, Face: look(10, 5)}, want: Tile{look(176, 5), Ground}},
		{name: "pushium on a plate", cell: block(world.Plate).With(world.Pushium, crate), want: Tile{crate, Pushium}},
		{name: "bullet", cell: world.Cell{Bullet: 1, Pushium: crate}, want: Tile{look(248, 15), Bullet}},
		{name: "player", cell: world.Cell{Bullet: 1}, object: player, want: Tile{player.Look, Object}},
		{name: "invisible player", object: world.Object{Look: player.Look}, want: Tile{Layer: Bare}},
		{name: "roof", cell: block(world.Roofy).With(world.Pushium, crate), object: player, want: Tile{look(177, 2), Roof}},
		{name: "beneath a roof", byFunction: true, cell: block(world.Roofy), object: player, want: Tile{player.Look, Object}},
		{name: "plate with another look", byFunction: true, cell: world.Cell{Block: world.Plate}, want: Tile{world.Plate.DefaultLook(), Ground}},
	}
	for _, test := range tests {
		chunk := new(world.Chunk)
		chunk.Set(world.Point{}, test.cell)
		scene := Scene{ByFunction: test.byFunction}
		scene.Compose(&world.Snapshot{
			RuleSet: test.rules,
			Land:    map[world.ChunkPos]*world.Chunk{{}: chunk},
			Cast:    map[world.ID]world.Object{test.object.ID: test.object},
		}, world.Around(world.Point{}, 1))
		if got := scene.At(world.Point{}); got != test.want {
			t.Errorf("%s: got %v, want %v", test.name, got, test.want)
		}
		if got := scene.At(world.Pt(-1, 0)); got.Layer != Loading {
			t.Errorf("%s: a chunk that is not held shows as %v", test.name, got)
		}
	}
}

// Compose works a chunk at a time, and has a shorter way for cells that are not on a border.
func TestACellLooksTheSameWhereverTheChunkBordersFall(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pattern := world.Area(0, 0, 70, 5)
	cells := map[world.Point]world.Cell{}
	for p := range pattern.Points() {
		cells[p] = block([]world.Block{world.Floor, world.Wall, world.Wirium, world.Wirium}[random.IntN(4)])
	}
	compose := func(origin world.Point) (tiles []Tile) {
		area := world.Rect{Min: origin, Max: origin.Add(pattern.Max)}
		view := &world.Snapshot{Land: map[world.ChunkPos]*world.Chunk{}}
		for pos := range area.Chunks() {
			view.Land[pos] = new(world.Chunk)
		}
		for p, cell := range cells {
			view.Land[origin.Add(p).Chunk()].Set(origin.Add(p), cell)
		}
		scene := Compose(view, area)
		for y := area.Min.Y - 1; y <= area.Max.Y; y++ {
			tiles = append(tiles, scene.Row(y)...)
		}
		return tiles
	}
	want := compose(world.Pt(20, 20))
	for _, origin := range []world.Point{{}, {X: -1, Y: -1}, {X: -67, Y: 61}} {
		if got := compose(origin); len(got) != len(cells) || !slices.Equal(got, want) {
			t.Errorf("at %v the cells look different", origin)
		}
	}
}
