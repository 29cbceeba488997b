package snapshot

import (
	"errors"
	"math/bits"
	"sync"

	"github.com/klauspost/compress/zstd"

	"github.com/px64/px64/world"
)

// A chunk's extra states are its cells. A run of them is sent as a mask of the
// planes that changed and then, for each such plane, a byte for each cell: the
// old XOR the new. So what stayed the same is zero, and compresses well.
const (
	planes     = 10 // as in [world.Cell.Bytes]
	chunkCells = world.ChunkSize * world.ChunkSize
	compressed = 1 << 15 // in the mask: the planes are one zstd frame
)

// These fail only for a wrong option.
var (
	zstdEncoder = sync.OnceValue(func() *zstd.Encoder {
		z, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithWindowSize(1<<16),
			zstd.WithEncoderConcurrency(1), zstd.WithEncoderCRC(false))
		return z
	})
	zstdDecoder = sync.OnceValue(func() *zstd.Decoder {
		z, _ := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(1<<16))
		return z
	})
)

func cellAt(index int) world.Point { return world.Pt(index%world.ChunkSize, index/world.ChunkSize) }

// A difference is the XOR of two chunks, by plane.
type difference struct {
	bytes   [planes][chunkCells]byte
	changed []int // the cells that differ, in order
}

func (d *difference) between(before, after *world.Chunk) {
	for _, i := range d.changed {
		for plane := range planes {
			d.bytes[plane][i] = 0
		}
	}
	d.changed = d.changed[:0]
	for at, cell := range before.Diff(after) {
		i, was := at.Y*world.ChunkSize+at.X, before.Cell(at).Bytes()
		for plane, is := range cell.Bytes() {
			d.bytes[plane][i] = was[plane] ^ is
		}
		d.changed = append(d.changed, i)
	}
}

// encode returns the state data for a run of cells.
func (d *difference) encode(first, count int) []byte {
	var mask uint16
	plain := make([]byte, 2, 2+count)
	for plane := range planes {
		if run := d.bytes[plane][first:][:count]; string(run) != string(zeros[:count]) {
			mask, plain = mask|1<<plane, append(plain, run...)
		}
	}
	le.PutUint16(plain, mask)
	const worthTrying = 24
	if len(plain) >= worthTrying {
		if packed := zstdEncoder().EncodeAll(plain[2:], le.AppendUint16(nil, mask|compressed)); len(packed) < len(plain) {
			return packed
		}
	}
	return plain
}

var zeros [chunkCells]byte

// applyCells changes a chunk by a run of its extra states.
func applyCells(chunk *world.Chunk, p *extraState) error {
	first, count := int(p.first), int(p.count)
	if len(p.data) < 2 || first+count > chunkCells {
		return errors.New("a run of cells does not fit its chunk")
	}
	mask, data := le.Uint16(p.data), p.data[2:]
	if mask&compressed != 0 {
		var err error
		if data, err = zstdDecoder().DecodeAll(data, nil); err != nil {
			return err
		}
	}
	if len(data) != count*bits.OnesCount16(mask&^compressed) {
		return errors.New("a run of cells has the wrong length")
	}
	for plane := range planes {
		if mask>>plane&1 == 0 {
			continue
		}
		for i, change := range data[:count] {
			if change != 0 {
				cell := chunk.Cell(cellAt(first + i)).Bytes()
				cell[plane] ^= change
				chunk.Set(cellAt(first+i), world.CellFromBytes(cell))
			}
		}
		data = data[count:]
	}
	return nil
}
