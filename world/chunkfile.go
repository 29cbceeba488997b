package world

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"sync"

	"github.com/klauspost/compress/gzip"

	"github.com/px64/px64/internal/binread"
)

// MaxChunkFile is the most that a chunk file may hold once it is decompressed.
// The cells take 40 KiB; the rest is room for records.
const MaxChunkFile = 1 << 20

// ErrChunkVersion marks a chunk file from a later format than this package reads.
var ErrChunkVersion = errors.New("made by a newer program")

const (
	planeSize    = ChunkSize * ChunkSize
	planeCount   = 10
	chunkVersion = 7
)

// layouts describes each version of the file: the bytes before the first plane
// and the planes that it has.
var layouts = map[byte]struct{ header, planes int }{
	3: {6, 7}, 4: {6, 9}, 5: {6, 10}, 6: {3, 10}, 7: {3, 10},
}

// Bytes returns the cell's byte in each plane of a chunk file, in the file's order.
func (c Cell) Bytes() [10]byte {
	return [...]byte{
		byte(c.Block), c.Param, c.Bullet, c.Face.Char, c.Floor.Char, byte(c.Face.Color),
		byte(c.Floor.Color), c.Pushium.Char, byte(c.Pushium.Color), c.BulletParam,
	}
}

// CellFromBytes is the reverse of [Cell.Bytes].
func CellFromBytes(b [10]byte) Cell {
	return Cell{
		Block: Block(b[0]), Param: b[1], Bullet: b[2], BulletParam: b[9],
		Face: Look{b[3], Color(b[5])}, Floor: Look{b[4], Color(b[6])}, Pushium: Look{b[7], Color(b[8])},
	}
}

// A codec is the working memory for one file, which is costly to make.
type codec struct {
	plain  bytes.Buffer
	reader gzip.Reader
	writer *gzip.Writer
}

var codecs = sync.Pool{New: func() any { return new(codec) }}

// ReadChunk reads a gzipped chunk file of version 3 to 7.
func ReadChunk(r io.Reader) (*Chunk, error) {
	k := codecs.Get().(*codec)
	defer codecs.Put(k)
	k.plain.Reset()
	k.plain.Grow(planeCount*planeSize + 2*bytes.MinRead) // in one piece
	if err := k.reader.Reset(r); err != nil {
		return nil, fmt.Errorf("the chunk is not gzip data: %w", err)
	}
	if _, err := k.plain.ReadFrom(io.LimitReader(&k.reader, MaxChunkFile+1)); err != nil {
		return nil, fmt.Errorf("the chunk's gzip data is damaged: %w", err)
	}
	if k.plain.Len() > MaxChunkFile {
		return nil, fmt.Errorf("the chunk unpacks to more than %d bytes", MaxChunkFile)
	}
	chunk, err := parseChunk(k.plain.Bytes())
	if err == nil {
		chunk.Resume = parseResume(k.reader.Extra)
	}
	return chunk, err
}

// A [Resume] is one byte in the extra field of the gzip header, which the original game
// and earlier releases skip. Bits 0 to 3 are Reach, and bit 4 is EvenStep.
const (
	resumeHeader = "px\x01\x00" // the subfield's name and length
	evenStepBit  = 1 << 4
)

func parseResume(extra []byte) (r Resume) {
	if rest, ok := bytes.CutPrefix(extra, []byte(resumeHeader)); ok && len(rest) > 0 {
		r.EvenStep = rest[0]&evenStepBit != 0
		for d := range r.Reach {
			r.Reach[d] = rest[0]>>d&1 != 0
		}
	}
	return r
}

// extra returns the extra field for r, which is nil for the zero Resume.
func (r Resume) extra() []byte {
	var bits byte
	if r.EvenStep {
		bits = evenStepBit
	}
	for d, reached := range r.Reach {
		if reached {
			bits |= 1 << d
		}
	}
	if bits == 0 {
		return nil
	}
	return append([]byte(resumeHeader), bits)
}

func parseChunk(data []byte) (*Chunk, error) {
	if len(data) == 0 {
		return nil, errors.New("the chunk is empty")
	}
	version := data[0]
	layout, known := layouts[version]
	switch {
	case version > chunkVersion:
		return nil, fmt.Errorf("the chunk has version %d, %w; this one reads 3 to 7", version, ErrChunkVersion)
	case !known:
		return nil, fmt.Errorf("the chunk has version %d; this program reads 3 to 7", version)
	}
	end := layout.header + layout.planes*planeSize
	if len(data) < end {
		return nil, fmt.Errorf("the chunk is cut short: version %d needs %d bytes and it has %d", version, end, len(data))
	}

	chunk := new(Chunk)
	for y := range ChunkSize {
		if row := parseRow(data[layout.header+y*ChunkSize:], layout.planes); row != nil {
			chunk.SetRow(y, row)
		}
	}
	if version < 6 {
		return chunk, nil
	}
	var err error
	if chunk.Records, err = parseRecords(data[end:], version); err != nil {
		return nil, err
	}
	return chunk, nil
}

// parseRow gathers the row whose first plane starts data. It returns nil for a
// row of zero cells.
func parseRow(data []byte, planes int) *Row {
	var cells [ChunkSize][planeCount]byte
	blank := true
	for plane := range planes {
		line := [ChunkSize]byte(data[plane*planeSize:])
		if line == [ChunkSize]byte{} {
			continue
		}
		blank = false
		for x, b := range line {
			cells[x][plane] = b
		}
	}
	if blank {
		return nil
	}
	row := new(Row)
	for x := range row {
		row[x] = CellFromBytes(cells[x])
	}
	return row
}

func parseRecords(data []byte, version byte) ([]Record, error) {
	r := binread.BigEndian(data)
	count := int(r.U16())
	if r.Err() != nil {
		return nil, errors.New("the chunk is cut short before its count of records")
	}
	var records []Record
	for i := range count {
		record := Record{X: r.U8(), Y: r.U8()}
		if version > 6 {
			record.Flags = r.U8()
		}
		if record.Data = bytes.Clone(r.Bytes(int(r.U16()))); r.Err() != nil {
			return nil, fmt.Errorf("the chunk is cut short in record %d of %d", i+1, count)
		}
		records = append(records, record)
	}
	return records, nil
}

// WriteChunk writes c as a gzipped chunk file of version 7.
func WriteChunk(w io.Writer, c *Chunk) error {
	const header = 3
	k := codecs.Get().(*codec)
	defer codecs.Put(k)
	k.plain.Reset()
	k.plain.Write(make([]byte, header+planeCount*planeSize))
	data := k.plain.Bytes()
	data[0] = chunkVersion
	for at, cell := range c.Cells() {
		for plane, b := range cell.Bytes() {
			data[header+plane*planeSize+at.Y*ChunkSize+at.X] = b
		}
	}

	data = binary.BigEndian.AppendUint16(data, uint16(len(c.Records)))
	for _, r := range c.Records {
		if len(r.Data) > math.MaxUint16 {
			return fmt.Errorf("the record at %d, %d has %d bytes; a chunk file allows 65535", r.X, r.Y, len(r.Data))
		}
		data = binary.BigEndian.AppendUint16(append(data, r.X, r.Y, r.Flags), uint16(len(r.Data)))
		data = append(data, r.Data...)
	}
	if len(c.Records) > math.MaxUint16 || len(data) > MaxChunkFile {
		return fmt.Errorf("the chunk's %d records do not fit in a chunk file", len(c.Records))
	}

	if k.writer == nil {
		// The default level takes twice the time and a megabyte of tables, to save about a tenth.
		k.writer, _ = gzip.NewWriterLevel(w, gzip.StatelessCompression) // it fails only for an unknown level
	} else {
		k.writer.Reset(w)
	}
	k.writer.Extra = c.Resume.extra()
	if _, err := k.writer.Write(data); err != nil {
		return err
	}
	return k.writer.Close()
}
