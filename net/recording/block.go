package recording

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/px64/px64/internal/binread"
	"github.com/px64/px64/world"
)

// Extension is the usual ending of a recording's file name.
const Extension = ".px64"

const (
	magic   = "\x89px64rec"
	version = 1

	// A block's header is its kind, its last tick, the size of its data and a checksum.
	blockHeader = 1 + 4 + 4 + 4
	keyBlock    = 'K' // opens a segment
	moreBlock   = 'M' // continues one

	// window is how far back a segment's compression looks.
	window = 2 << 20
)

// errNotRecording marks a file that does not start as a recording does.
var errNotRecording = errors.New("it is not a px64 recording")

func appendBlock(b []byte, kind byte, last world.Tick, data []byte) []byte {
	start := len(b)
	b = binary.BigEndian.AppendUint32(append(b, kind), uint32(last))
	b = binary.BigEndian.AppendUint32(b, uint32(len(data)))
	sum := crc32.Update(crc32.ChecksumIEEE(b[start:]), crc32.IEEETable, data)
	return append(binary.BigEndian.AppendUint32(b, sum), data...)
}

// A segment is a key frame and the frames up to the next one.
type segment struct {
	first  world.Tick // the tick of its key frame
	blocks []extent
}

// An extent is where a block's data lies in the file.
type extent struct{ offset, size int64 }

// An index is what a pass over the blocks finds.
type index struct {
	segments  []segment
	last      world.Tick
	truncated bool // the file goes on past its last valid block
}

func readMagic(r io.Reader) error {
	head := make([]byte, len(magic)+1)
	if _, err := io.ReadFull(r, head); err != nil && err != io.EOF && err != io.ErrUnexpectedEOF {
		return err
	}
	if string(head[:len(magic)]) != magic {
		return errNotRecording
	}
	if v := head[len(magic)]; v > version {
		return fmt.Errorf("it has format version %d and this px64 reads up to %d: get a newer px64", v, version)
	}
	return nil
}

// scan checks every block, up to the first that is cut short or damaged.
func scan(file io.Reader) (index, error) {
	var x index
	r := bufio.NewReaderSize(file, 64<<10)
	if err := readMagic(r); err != nil {
		return x, err
	}
	header, buffer := make([]byte, blockHeader), make([]byte, 32<<10)
	for offset := int64(len(magic) + 1); ; {
		if n, err := io.ReadFull(r, header); err == io.EOF || err == io.ErrUnexpectedEOF {
			x.truncated = n > 0
			return x, nil
		} else if err != nil {
			return x, err
		}
		fields := binread.BigEndian(header)
		kind, last, data := fields.U8(), world.Tick(fields.U32()), extent{offset + blockHeader, int64(fields.U32())}
		sum := crc32.NewIEEE()
		sum.Write(header[:9])
		n, err := io.CopyBuffer(sum, io.LimitReader(r, data.size), buffer)
		if err != nil {
			return x, err
		}
		if n < data.size || sum.Sum32() != fields.U32() || !x.add(kind, last, data) {
			x.truncated = true
			return x, nil
		}
		offset = data.offset + data.size
	}
}

// add notes a block, and reports whether it can follow the ones before.
func (x *index) add(kind byte, last world.Tick, data extent) bool {
	switch {
	case kind != keyBlock && kind != moreBlock:
		return true // left for later versions
	case last < x.last, kind == moreBlock && x.segments == nil:
		return false
	case kind == keyBlock:
		x.segments = append(x.segments, segment{first: last})
	}
	s := &x.segments[len(x.segments)-1]
	s.blocks, x.last = append(s.blocks, data), last
	return true
}
