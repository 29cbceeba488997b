package grid

import (
	"iter"
	"maps"

	"github.com/px64/px64/world"
)

// A Grid is the chunks that are loaded. The zero Grid has none.
type Grid struct {
	// Unbounded makes a missing chunk count as empty floor. Otherwise it is
	// unknown, and the cells next to it do not step, because they lack an input.
	Unbounded bool
	// Machines makes the grid decide which chunks are asleep. See [Grid.UpdateMachines].
	Machines bool
	// Track makes the grid list the chunks in which cells are set, for [Grid.TakeTouched].
	Track bool
	// Lazy makes a step run only the cells that have been woken for it.
	Lazy bool
	// Log, if not nil, receives every change.
	Log *Log

	chunks  map[world.ChunkPos]*Chunk
	last    *Chunk // the last one looked up; most look-ups are for the same
	queue   []*Chunk
	touched []*Chunk
	limit   limit

	machines machines

	bounds  world.Rect // counted in chunks: a box round all that has been attached or built
	emptied []*Chunk   // allocated chunks that may be empty again

	steps       uint64
	logs        uint64 // how many logs have had a step
	report      Report
	workers     [2]*worker                 // made when they are first needed
	acting      bool                       // effects are being carried out
	overwritten map[world.Point]world.Cell // the cells that they have set, as before the step
}

// FindsMachines reports whether the grid has machines, and is not being seen as a client sees it.
func (g *Grid) FindsMachines() bool { return g.Machines && !g.limit.on }

// Chunk returns the attached chunk at pos, or nil.
func (g *Grid) Chunk(pos world.ChunkPos) *Chunk {
	if g.last == nil || g.last.Pos != pos {
		g.last = g.chunks[pos]
	}
	return g.limit.filter(g.last)
}

// Positions yields the position of every attached chunk.
func (g *Grid) Positions() iter.Seq[world.ChunkPos] { return maps.Keys(g.chunks) }

// Attach puts c at its position, in place of any chunk that is there.
func (g *Grid) Attach(c *Chunk) {
	g.growBounds(c.Pos)
	g.swapLogged(c.Pos, c)
}

// Detach takes out the chunk at pos, if there is one.
func (g *Grid) Detach(pos world.ChunkPos) { g.swapLogged(pos, nil) }

func (g *Grid) swapLogged(pos world.ChunkPos, c *Chunk) {
	was := g.swap(pos, c)
	if g.Log != nil {
		g.Log.swaps = append(g.Log.swaps, swap{pos, was})
	}
}

func (g *Grid) swap(pos world.ChunkPos, c *Chunk) (was *Chunk) {
	g.last = nil
	if was = g.chunks[pos]; was != nil {
		was.attached, was.next = false, [4]*Chunk{}
		delete(g.chunks, pos)
		g.markDirty(was)
	}
	for _, d := range world.Dirs() {
		neighbour := g.chunks[pos.Step(d)]
		if neighbour != nil {
			neighbour.next[d.Opposite()] = c
			g.wake(neighbour, all, true)
			g.markDirty(neighbour)
		}
		if c != nil {
			c.next[d] = neighbour
		}
	}
	if c != nil {
		if g.chunks == nil {
			g.chunks = map[world.ChunkPos]*Chunk{}
		}
		g.chunks[pos], c.attached, c.logged = c, true, loggedChunk{}
		g.wake(c, all, true)
		g.markDirty(c)
	}
	return was
}

// Cell returns the cell at p, and whether it is known.
func (g *Grid) Cell(p world.Point) (world.Cell, bool) {
	c := g.Chunk(p.Chunk())
	if c == nil {
		return world.Cell{}, g.Unbounded && p.Valid()
	}
	p = p.InChunk()
	return c.cell(p.X, p.Y), true
}

// Is reports whether the cell at p is known to have a block, which must not be floor. It is faster than [Grid.Cell].
func (g *Grid) Is(p world.Point, b world.Block) bool {
	c := g.Chunk(p.Chunk())
	return c != nil && Has(c.row(p.Y).Is(b), p.X)
}

// Set changes the cell at p, if it is known.
func (g *Grid) Set(p world.Point, cell world.Cell) {
	was, known := g.Cell(p)
	if !known || was == cell {
		return
	}
	c := g.Chunk(p.Chunk())
	if c == nil {
		if c = g.allocate(p.Chunk(), cell); c == nil {
			return
		}
	}
	if g.acting {
		g.remember(p)
	}
	at := p.InChunk()
	if g.Log != nil {
		g.Log.edits = append(g.Log.edits, edit{kind: cellSet, chunk: c, x: uint8(at.X), y: uint8(at.Y), was: was, byInput: !g.acting})
	}
	g.set(c, at.X, at.Y, cell, !g.acting)
	if was.Block != cell.Block && g.FindsMachines() {
		g.blockChanged(c, at.X, at.Y, was.Block)
	}
	if c.allocated && c.used == 0 {
		g.emptied = append(g.emptied, c)
	}
}

func (g *Grid) set(c *Chunk, x, y int, cell world.Cell, byInput bool) {
	edges, was := c.edges, c.cell(x, y)
	if c.set(x, y, was, cell); g.Machines && edges != c.edges {
		g.markBordersDirty(c)
	}
	c.byInput = c.byInput || byInput
	var changed extent
	changed.add(y, 1<<x)
	g.changed(c, changed, was.Block != cell.Block || was.Param != cell.Param || was.Face != cell.Face)
	if g.Track && !c.touched {
		c.touched = true
		g.touched = append(g.touched, c)
	}
}

// TakeTouched calls f for each chunk in which a cell has been set, or such a
// change undone, since the last call. Steps alone do not count. byInput is false if
// only effects have set cells.
func (g *Grid) TakeTouched(f func(pos world.ChunkPos, byInput bool)) {
	for _, c := range g.touched {
		f(c.Pos, c.byInput)
		c.touched, c.byInput = false, false
	}
	clear(g.touched)
	g.touched = g.touched[:0]
}

// changed wakes the rows that hold the changed cells or their neighbours.
func (g *Grid) changed(c *Chunk, e extent, edited bool) {
	c.stale |= e.rows
	c.Unsaved |= e.rows
	g.wake(c, e.rows<<1|e.rows|e.rows>>1, edited)
	if !e.touchesEdge() {
		return
	}
	c.border.stale.merge(e)
	for d, neighbour := range &c.next {
		if rows := e.beyond(world.Dir(d)); rows != 0 && neighbour != nil {
			g.wake(neighbour, rows, edited)
		}
	}
}

func (g *Grid) wake(c *Chunk, rows Mask, edited bool) {
	c.awake |= rows
	if edited {
		c.edited |= rows
	}
	if rows != 0 && !c.queued {
		c.queued = true
		g.queue = append(g.queue, c)
	}
}
