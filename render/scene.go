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
	for p := range area.Points() {
		s.tiles = append(s.tiles, r.tile(p))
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

// A tileReader makes tiles from the cells of a view. It keeps the last chunk, since
// nearly every cell is in the same one as the cell before.
type tileReader struct {
	view       world.View
	rules      world.Rules
	byFunction bool

	pos   world.ChunkPos
	chunk *world.Chunk
}

// cell returns the cell at p, or nil if its chunk is not held.
func (r *tileReader) cell(p world.Point) *world.Cell {
	if pos := p.Chunk(); r.chunk == nil || pos != r.pos {
		r.pos, r.chunk = pos, r.view.Chunk(pos)
	}
	if r.chunk == nil {
		return nil
	}
	p = p.InChunk()
	return &r.chunk.Row(p.Y)[p.X]
}

func (r *tileReader) tile(p world.Point) Tile {
	c := r.cell(p)
	switch {
	case c == nil:
		return loading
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
