package render

import (
	"slices"

	"github.com/px64/px64/world"
)

// A Layer is what is uppermost on a cell.
type Layer uint8

// The layers, from the bottom up.
const (
	Loading Layer = iota // the chunk has not arrived
	Bare                 // empty floor, whose look is the zero one
	Ground               // a block, or painted floor
	Pushium
	Bullet
	Object
	Roof
)

// A Tile is how one cell appears.
type Tile struct {
	world.Look
	Layer Layer
}

// A Scene is how a rectangle of the world appears at one moment. The zero Scene
// is empty, and one that is composed again reuses its memory.
type Scene struct {
	// Area is the cells that the scene covers.
	Area world.Rect
	// ByFunction makes Compose show what each block is, whatever look its
	// builder gave it, and what is beneath roofs.
	ByFunction bool

	tiles []Tile
}

var (
	loading = Tile{world.Look{Char: 176, Color: 0x08}, Loading}
	bullet  = Tile{world.KindBullet.DefaultLook(0), Bullet}
)

// Compose returns how an area of v appears.
func Compose(v world.View, area world.Rect) *Scene {
	s := new(Scene)
	s.Compose(v, area)
	return s
}

// Compose makes s show an area of v.
func (s *Scene) Compose(v world.View, area world.Rect) {
	if area.Empty() {
		area.Max = area.Min
	}
	size := area.Size()
	s.Area, s.tiles = area, slices.Grow(s.tiles[:0], size.X*size.Y)
	r := tileReader{view: v, rules: v.Rules(), byFunction: s.ByFunction}
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x += world.ChunkSize - world.Pt(x, y).InChunk().X {
			s.tiles = r.appendTiles(s.tiles, world.Pt(x, y), area.Max.X-x)
		}
	}
	// Objects come in order of ID, so your own player is drawn over the others.
	for o := range v.Objects() {
		if o.Flags.Has(world.Visible) && area.Contains(o.At) && s.At(o.At).Layer != Roof {
			s.tiles[s.index(o.At)] = Tile{objectLook(o), Object}
		}
	}
}

// At returns how the cell at p appears. A cell outside the scene is [Loading].
func (s *Scene) At(p world.Point) Tile {
	if !s.Area.Contains(p) {
		return loading
	}
	return s.tiles[s.index(p)]
}

// Row returns the tiles of row y from west to east, or nil if it is outside the scene.
// They are valid until s is composed again, and must not be changed.
func (s *Scene) Row(y int) []Tile {
	start := world.Pt(s.Area.Min.X, y)
	if !s.Area.Contains(start) {
		return nil
	}
	return s.tiles[s.index(start):][:s.Area.Size().X]
}

func (s *Scene) index(p world.Point) int {
	p = p.Sub(s.Area.Min)
	return p.Y*s.Area.Size().X + p.X
}

func objectLook(o world.Object) world.Look {
	if o.Look == (world.Look{}) || o.Kind == world.KindDeadPlayer {
		return o.Kind.DefaultLook(o.Team)
	}
	return o.Look
}

// A tileReader makes tiles from the cells of a view, for one row of one chunk at a time.
type tileReader struct {
	view       world.View
	rules      world.Rules
	byFunction bool

	chunk *world.Chunk
}

// appendTiles appends at most n tiles, from p to the east end of its chunk.
func (r *tileReader) appendTiles(tiles []Tile, p world.Point, n int) []Tile {
	at := p.InChunk()
	n = min(n, world.ChunkSize-at.X)
	if r.chunk = r.view.Chunk(p.Chunk()); r.chunk == nil {
		for range n {
			tiles = append(tiles, loading)
		}
		return tiles
	}
	cells := r.chunk.Row(at.Y)[at.X:][:n]
	for i := range cells {
		if c := &cells[i]; *c == (world.Cell{}) {
			tiles = append(tiles, Tile{Layer: Bare})
		} else {
			tiles = append(tiles, r.tile(world.Pt(p.X+i, p.Y), c))
		}
	}
	return tiles
}

// tile returns the tile of c, which is at p in the reader's chunk.
func (r *tileReader) tile(p world.Point, c *world.Cell) Tile {
	switch {
	case c.Block == world.Roofy && !r.byFunction:
		return Tile{c.Face, Roof}
	case c.Bullet != 0:
		return bullet
	case c.HasPushium() && r.byFunction:
		return Tile{world.Pushium.DefaultLook(), Pushium}
	case c.HasPushium():
		return Tile{c.Pushium, Pushium}
	case c.Block == world.Floor && (r.byFunction || c.Floor.Blank()):
		return Tile{Layer: Bare}
	}
	return Tile{r.blockLook(p, *c), Ground}
}
