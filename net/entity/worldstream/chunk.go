package worldstream

import (
	"fmt"

	"github.com/px64/px64/net/entity"
	"github.com/px64/px64/world"
)

// A land is a chunk and its place. Its fields are x, y and one for each plane of
// a chunk file. The value of a plane is a patch: runs of cells, each written as
// the index of its first cell in two bytes, a count in one, and that many bytes.
type land struct {
	pos   world.ChunkPos
	cells *world.Chunk // nil while it is blank
	lent  bool         // cells is part of a view, and so must be cloned to be changed
}

// planeNames is in the order of [world.Cell.Bytes].
var planeNames = [...]string{
	"block", "param", "bullet", "char", "floorchar", "color", "floorcolor", "pushiumchar", "pushiumcolor", "bulletparam",
}

const (
	chunkCells = world.ChunkSize * world.ChunkSize
	runHeader  = 3
	longestRun = 255
)

var (
	blankChunk world.Chunk
	placeClass = newClass("chunk",
		number("x", func(l *land) *int { return &l.pos.X }),
		number("y", func(l *land) *int { return &l.pos.Y }),
	)
	firstPlane = len(placeClass.schema.Fields)
	chunkClass = newChunkClass()
)

func newChunkClass() *class[land] {
	c := &class[land]{schema: placeClass.schema, diff: diffLand, set: setLand}
	for _, name := range planeNames {
		c.schema.Fields = append(c.schema.Fields, entity.Field{Name: name, Kind: entity.Bytes})
	}
	return c
}

func (l *land) chunk() *world.Chunk {
	if l.cells == nil {
		return &blankChunk
	}
	return l.cells
}

func cellAt(index int) world.Point { return world.Pt(index%world.ChunkSize, index/world.ChunkSize) }

func setByte(c *world.Chunk, at world.Point, plane int, value byte) {
	cell := c.Cell(at).Bytes()
	cell[plane] = value
	c.Set(at, world.CellFromBytes(cell))
}

func diffLand(before, after *land) []entity.Value {
	var patches [len(planeNames)]patch
	from, to := before.chunk(), after.chunk()
	for at, cell := range from.Diff(to) {
		was, is := from.Cell(at).Bytes(), cell.Bytes()
		for plane := range patches {
			if was[plane] != is[plane] {
				patches[plane].add(at.Y*world.ChunkSize+at.X, plane, to)
			}
		}
	}
	values := placeClass.diff(before, after)
	for plane, p := range patches {
		if p.data != nil {
			values = append(values, entity.Value{Field: firstPlane + plane, Text: string(p.data)})
		}
	}
	return values
}

// A patch is the runs of one plane, as they are gathered.
type patch struct {
	data  []byte
	count int // where in data the last run's count is
	end   int // the cell after the last run
}

// add takes in the cell at index. It bridges a gap where that is shorter than a new run.
func (p *patch) add(index, plane int, from *world.Chunk) {
	if gap := index - p.end; p.data == nil || gap >= runHeader || int(p.data[p.count])+gap >= longestRun {
		p.data = append(p.data, byte(index>>8), byte(index), 0)
		p.count, p.end = len(p.data)-1, index
	}
	for ; p.end <= index; p.end++ {
		p.data = append(p.data, from.Cell(cellAt(p.end)).Bytes()[plane])
		p.data[p.count]++
	}
}

func setLand(l *land, v entity.Value) error {
	if v.Field < firstPlane {
		return placeClass.set(l, v)
	}
	if l.cells == nil || l.lent {
		l.cells, l.lent = l.chunk().Clone(), false
	}
	plane := v.Field - firstPlane
	for runs := v.Text; runs != ""; {
		if len(runs) < runHeader || len(runs) < runHeader+int(runs[2]) {
			return fmt.Errorf("a patch to the %s of %v is cut short", planeNames[plane], l.pos)
		}
		index, count := int(runs[0])<<8|int(runs[1]), int(runs[2])
		if index+count > chunkCells {
			return fmt.Errorf("a patch to the %s of %v runs past its last cell", planeNames[plane], l.pos)
		}
		for i := range count {
			setByte(l.cells, cellAt(index+i), plane, runs[runHeader+i])
		}
		runs = runs[runHeader+count:]
	}
	return nil
}
