package msg

import (
	"bytes"
	"sync"

	"github.com/px64/px64/world"
)

// blankData is [Chunk.Data] for most of a world's chunks.
var blankData = sync.OnceValue(func() []byte {
	var file bytes.Buffer
	_ = world.WriteChunk(&file, new(world.Chunk)) // only records can make it fail
	return file.Bytes()
})

// IsBlank reports whether a chunk has only zero cells, and nothing else.
func IsBlank(cells *world.Chunk) bool {
	return cells.Equal(new(world.Chunk)) && len(cells.Records) == 0
}

// EncodeChunk returns [Chunk.Data] for some cells, which must have no [world.Resume].
func EncodeChunk(cells *world.Chunk) ([]byte, error) {
	if IsBlank(cells) {
		return blankData(), nil
	}
	var file bytes.Buffer
	err := world.WriteChunk(&file, cells)
	return file.Bytes(), err
}

// Cells decodes m's data.
func (m Chunk) Cells() (*world.Chunk, error) {
	if bytes.Equal(m.Data, blankData()) {
		return new(world.Chunk), nil
	}
	return world.ReadChunk(bytes.NewReader(m.Data))
}
