package worldstream

import (
	"fmt"

	"github.com/px64/px64/internal/binread"
	"github.com/px64/px64/net/entity"
	"github.com/px64/px64/world"
)

// A chunkState is a chunk and its position. Its fields are x, y and one for each plane of
// a chunk file. The value of a plane is a patch: runs of cells, each written as
// the index of its first cell in two bytes, a count in one, and that many bytes.
type chunkState struct {
	pos    world.ChunkPos
	cells  *world.Chunk // nil while it is blank
	shared bool         // cells is part of a view, and so must be cloned to be changed
}

// planeNames is in the order of [world.Cell.Bytes].
var planeNames = [...]string{
	"block", "param", "bullet", "char", "floorchar", "color", "floorcolor", "pushiumchar", "pushiumcolor", "bulletparam",
}

const (
	chunkCells = world.ChunkSize * world.ChunkSize
	runHeader  = 3
	maxRun     = 255
)

var (
	blankChunk    world.Chunk
	chunkPosClass = newClass("chunk",
		intProperty("x", func(c *chunkState) *int { return &c.pos.X }),
		intProperty("y", func(c *chunkState) *int { return &c.pos.Y }),
	)
	firstPlane = len(chunkPosClass.schema.Fields)
	chunkClass = newChunkClass()
)

func newChunkClass() *class[chunkState] {
	c := &class[chunkState]{schema: chunkPosClass.schema, diff: diffChunk, set: patchChunk}
	for _, name := range planeNames {
		c.schema.Fields = append(c.schema.Fields, entity.Field{Name: name, Kind: entity.Bytes})
	}
	return c
}

func (c *chunkState) chunk() *world.Chunk {
	if c.cells == nil {
		return &blankChunk
	}
	return c.cells
}

func cellAt(index int) world.Point { return world.Pt(index%world.ChunkSize, index/world.ChunkSize) }

func setByte(c *world.Chunk, at world.Point, plane int, value byte) {
	cell := c.Cell(at).Bytes()
	cell[plane] = value
	c.Set(at, world.CellFromBytes(cell))
}

func diffChunk(before, after *chunkState) []entity.Value {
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
	values := chunkPosClass.diff(before, after)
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

// add adds the cell at index. It extends the last run over a gap where that takes
// fewer bytes than a new run.
func (p *patch) add(index, plane int, from *world.Chunk) {
	if gap := index - p.end; p.data == nil || gap >= runHeader || int(p.data[p.count])+gap >= maxRun {
		p.data = append(p.data, byte(index>>8), byte(index), 0)
		p.count, p.end = len(p.data)-1, index
	}
	for ; p.end <= index; p.end++ {
		p.data = append(p.data, from.Cell(cellAt(p.end)).Bytes()[plane])
		p.data[p.count]++
	}
}

func patchChunk(c *chunkState, v entity.Value) error {
	if v.Field < firstPlane {
		return chunkPosClass.set(c, v)
	}
	if c.cells == nil || c.shared {
		c.cells, c.shared = c.chunk().Clone(), false
	}
	plane := v.Field - firstPlane
	for r := binread.BigEndian([]byte(v.Text)); r.Len() > 0; {
		index, run := int(r.U16()), r.Bytes(int(r.U8()))
		if r.Err() != nil {
			return fmt.Errorf("a patch to the %s of %v is cut short", planeNames[plane], c.pos)
		}
		if index+len(run) > chunkCells {
			return fmt.Errorf("a patch to the %s of %v runs past its last cell", planeNames[plane], c.pos)
		}
		for i, value := range run {
			setByte(c.cells, cellAt(index+i), plane, value)
		}
	}
	return nil
}
