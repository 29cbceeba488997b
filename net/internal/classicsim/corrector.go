package classicsim

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// A corrector makes a world agree with what the server has reported, and notes the
// circuits in which it did not.
type corrector struct {
	world    *engine.World
	reported world.View
	future   future
	circuits circuits
	// toCheck is the cells that may look different in the world and in the reports.
	toCheck map[world.Point]bool
}

func (c *corrector) apply(inputs ...engine.Input) {
	for _, in := range inputs {
		c.world.Apply(in)
	}
	c.future.forget()
}

func (c *corrector) looksLike(reported CellAt) bool {
	cell, held := c.world.Cell(reported.At)
	return !held || Visible(cell) == Visible(reported.Cell)
}

func (c *corrector) lookOf(p world.Point) world.Cell {
	cell, _ := c.world.Cell(p)
	return Visible(cell)
}

// overwrite gives a cell its reported look, and lets the blocks around it react.
func (c *corrector) overwrite(reported CellAt) {
	c.apply(engine.SetCell{At: reported.At, Cell: withLook(c.world, reported.At, reported.Cell)}, engine.Wake(around(reported.At)))
}

// correct takes a change that the rules should have made, and did not.
func (c *corrector) correct(reported CellAt) {
	c.blame(reported.At, reported.Cell, false)
	c.overwrite(reported)
}

// takeBack restores cells that the rules changed and the server did not, and leaves them asleep.
func (c *corrector) takeBack(cells map[world.Point]world.Cell) {
	for p, was := range cells {
		c.blame(p, was, true)
		c.apply(engine.SetCell{At: p, Cell: was})
		c.toCheck[p] = true
	}
}

// check corrects the cells that differ from the reports, which must all have been
// followed. It leaves out those whose report is still awaited.
func (c *corrector) check(awaited map[world.Point]world.Cell) {
	for p := range c.toCheck {
		cell, held := c.reported.Cell(p)
		if _, waits := awaited[p]; held && !waits && !c.looksLike(CellAt{p, cell}) {
			c.correct(CellAt{p, cell})
		}
	}
	clear(c.toCheck)
}

// blame notes that the cell at p should be want, against the circuits that could have changed it.
func (c *corrector) blame(p world.Point, want world.Cell, asleep bool) {
	have, _ := c.world.Cell(p)
	have.Bullet = want.Bullet
	onlyBullet := Visible(have) == Visible(want)
	for _, at := range around(p) {
		// A bullet that only passes over a circuit is no fault of the circuit's.
		if cell, _ := c.world.Cell(at); inCircuit(cell.Block) && (!onlyBullet || cell.Block == world.Cannona) {
			c.circuits.wrong(at, p, asleep)
		}
	}
}

// replaceChunk takes a chunk as the server has packed it, or drops one if that is nil.
// A new chunk sleeps. In one that is held, whatever was running runs on, and the cells in
// keep stay as they are.
func (c *corrector) replaceChunk(pos world.ChunkPos, chunk *world.Chunk, keep map[world.Point]bool) {
	switch had := c.world.Chunk(pos); {
	case chunk == nil:
		c.apply(engine.UnloadChunk{Pos: pos})
		c.circuits.drop(pos)
		return
	case had == nil:
		c.apply(engine.LoadChunk{Chunk: engine.NewLiveChunk(pos, chunk)})
	default:
		var changed engine.Wake
		for at, cell := range had.Diff(chunk) {
			p := pos.Origin().Add(at)
			if keep[p] {
				c.toCheck[p] = true
				continue
			}
			if c.apply(engine.SetCell{At: p, Cell: cell}); !c.circuits.rests(p) {
				changed = append(changed, p)
			}
		}
		c.circuits.fetched(pos)
		c.apply(changed)
	}
	// The chunk may have been packed before changes that have been reported already.
	if reported := c.reported.Chunk(pos); reported != nil {
		for at := range chunk.Diff(reported) {
			c.toCheck[pos.Origin().Add(at)] = true
		}
	}
}
