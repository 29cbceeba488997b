package historyfile

import (
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/px64/px64/internal/smallfile"
	"github.com/px64/px64/world/history"
)

const (
	magic      = "px64hist"
	headerSize = len(magic) + 1 + 8

	// The byte after the magic.
	logLayout    = 1
	sortedLayout = 2

	maxFile   = 64 << 20
	maxNumber = 1 << 62
)

// A segment is a run of edits with consecutive numbers: a file, or a revision that no
// file has yet. Readers work on a copy.
type segment struct {
	path       string
	first, end uint64
	edits      history.List // all of them, unless it has an index
	index      *index       // that of a sorted file
}

func header(layout byte, first uint64) []byte {
	return binary.BigEndian.AppendUint64(append([]byte(magic), layout), first)
}

// mayHaveEditsSince reports false if all the segment's edits are known to be older than t.
func (s *segment) mayHaveEditsSince(t time.Time) bool {
	return s.index == nil || !s.index.newest.Before(t)
}

// readSegment reads the index of a sorted file. Of a log it returns the frames, unread.
func readSegment(path string) (s segment, frames []byte, err error) {
	file, size, err := smallfile.Open(path, maxFile)
	if err != nil {
		return s, nil, err
	}
	defer file.Close()
	return decodeSegment(path, io.NewSectionReader(file, 0, size))
}

func decodeSegment(path string, file *io.SectionReader) (s segment, frames []byte, err error) {
	start, err := readRange(file, 0, min(file.Size(), int64(headerSize+binary.MaxVarintLen32+4)))
	if err != nil {
		return s, nil, err
	}
	r := newReader(start)
	name, layout, first := string(r.Bytes(len(magic))), r.U8(), r.U64()
	s = segment{path: path, first: first, end: first}
	switch {
	case r.Err() != nil || name != magic || first > maxNumber:
		return s, nil, errDamaged
	case layout == logLayout:
		frames, err = readRange(file, int64(headerSize), file.Size())
		return s, frames, err
	case layout == sortedLayout:
		length, _ := r.uvarint(), r.U32()
		return s, nil, s.readIndex(file, int64(len(start)-r.Len())+int64(min(length, maxFile)))
	}
	return s, nil, errors.New("it is damaged, or from a newer px64")
}

func readRange(file io.ReaderAt, from, to int64) ([]byte, error) {
	data := make([]byte, to-from)
	_, err := io.ReadFull(io.NewSectionReader(file, from, to-from), data)
	if err == io.EOF || err == io.ErrUnexpectedEOF {
		err = errDamaged
	}
	return data, err
}

// A log is a file that is still appended to. Each of its frames takes back some of the
// newest edits, and adds others.
type log struct {
	segment
	coder coder
	size  int64
	torn  bool // it may end in part of a frame, so nothing more can be added
}

// replay reads the frames up to the first that is not valid.
func (l *log) replay(frames []byte) {
	l.size = int64(headerSize + len(frames))
	for r := newReader(frames); r.Len() > 0; {
		body := r.frame()
		drop, edits := body.uvarint(), l.coder.readAll(body)
		if l.torn = body.Err() != nil || drop > uint64(len(l.edits)); l.torn {
			return
		}
		l.revise(Revision{l.end - drop, edits})
	}
}

// endOfLog returns the end that replay would give, without decoding the edits.
func endOfLog(first uint64, frames []byte) uint64 {
	end := first
	for r := newReader(frames); r.Len() > 0; {
		body := r.frame()
		drop, count := body.uvarint(), body.count()
		if body.Err() != nil || drop > end-first {
			break
		}
		end += uint64(count) - drop
	}
	return end
}

func (l *log) revise(r Revision) {
	if r.First < l.end { // a reader may still have the edits that go
		l.edits = slices.Clip(l.edits[:r.First-l.first])
	}
	l.edits, l.end = append(l.edits, r.Edits...), r.End()
}

func (l *log) encodeFrame(r Revision) []byte {
	return appendFrame(nil, l.coder.appendAll(binary.AppendUvarint(nil, l.end-r.First), r.Edits))
}
