package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/px64/px64/internal/atomicfile"
	"github.com/px64/px64/internal/binread"
	"github.com/px64/px64/internal/smallfile"
	"github.com/px64/px64/world"
)

// A journal file is a run of batches, each of which counts whole or not at all.
// Integers are big-endian.
//
//	batch:  u32 length of the entries, u32 CRC-32C of the entries, entries
//	entry:  u8 kind, i32 chunk x, i32 chunk y, u32 length of the body, body
//
// A chunk's first entry in a file holds all of it. A journal therefore needs no
// other file, and replays the same however far a checkpoint got.
const (
	entryChunk = 1 // the body is a chunk file
	entryCells = 2 // the body is changed cells: x, y and the cell's ten bytes

	batchHeader = 8
	cellSize    = 12

	journalPrefix = "journal-"
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

type chunkSet = map[world.ChunkPos]*world.Chunk

func journalPath(dir string, number int) string {
	return filepath.Join(dir, journalPrefix+strconv.Itoa(number))
}

// encodeBatch returns the batch that turns the chunks of base into those of
// next, or nothing if they are the same.
func encodeBatch(base, next chunkSet) ([]byte, error) {
	batch := make([]byte, batchHeader)
	var body bytes.Buffer
	for pos, chunk := range next {
		body.Reset()
		kind := byte(entryCells)
		if old := base[pos]; old != nil && sameBesideCells(old, chunk) {
			for at, cell := range old.Diff(chunk) {
				planes := cell.Bytes()
				body.Write([]byte{byte(at.X), byte(at.Y)})
				body.Write(planes[:])
			}
		} else {
			kind = entryChunk
			if err := world.WriteChunk(&body, chunk); err != nil {
				return nil, fmt.Errorf("saving %v: %w", pos, err)
			}
		}
		if body.Len() == 0 {
			continue
		}
		batch = append(batch, kind)
		for _, n := range []int{pos.X, pos.Y, body.Len()} {
			batch = binary.BigEndian.AppendUint32(batch, uint32(n))
		}
		batch = append(batch, body.Bytes()...)
	}
	entries := batch[batchHeader:]
	if len(entries) == 0 {
		return nil, nil
	}
	binary.BigEndian.PutUint32(batch, uint32(len(entries)))
	binary.BigEndian.PutUint32(batch[4:], crc32.Checksum(entries, castagnoli))
	return batch, nil
}

// replay returns the chunks that a journal file holds, and how many bytes at its
// end are not a valid batch.
func replay(file *io.SectionReader) (chunks chunkSet, unread int64, err error) {
	chunks = chunkSet{}
	for at := int64(0); ; {
		entries, err := readBatch(file, at)
		changed, ok := decodeEntries(chunks, entries)
		if len(entries) == 0 || !ok {
			return chunks, file.Size() - at, err
		}
		maps.Copy(chunks, changed)
		at += batchHeader + int64(len(entries))
	}
}

// readBatch returns the entries of the batch at an offset, or none if it is not valid.
// It checks them before it holds them, so a damaged length cannot use up the memory.
func readBatch(file *io.SectionReader, at int64) ([]byte, error) {
	header := make([]byte, batchHeader)
	if _, err := file.ReadAt(header, at); err != nil {
		return nil, unlessEOF(err)
	}
	fields, sum := binread.BigEndian(header), crc32.New(castagnoli)
	length, want := int64(fields.U32()), fields.U32()
	if _, err := io.CopyN(sum, io.NewSectionReader(file, at+batchHeader, length), length); err != nil || sum.Sum32() != want {
		return nil, unlessEOF(err)
	}
	entries := make([]byte, length)
	if _, err := file.ReadAt(entries, at+batchHeader); err != nil {
		return nil, unlessEOF(err)
	}
	return entries, nil
}

func unlessEOF(err error) error {
	if err == io.EOF {
		return nil
	}
	return err
}

// decodeEntries returns the chunks that one batch changes, given those before it.
func decodeEntries(base chunkSet, data []byte) (changed chunkSet, ok bool) {
	changed = chunkSet{}
	for r := binread.BigEndian(data); r.Len() > 0; {
		kind, pos := r.U8(), world.ChunkPos{X: r.I32(), Y: r.I32()}
		switch body := r.Bytes(int(r.U32())); {
		case r.Err() != nil || !pos.Valid():
			return nil, false
		case kind == entryChunk:
			chunk, err := world.ReadChunk(bytes.NewReader(body))
			if err != nil {
				return nil, false
			}
			changed[pos] = chunk
		case kind == entryCells && base[pos] != nil && len(body)%cellSize == 0:
			chunk := base[pos].Clone()
			for cell := range slices.Chunk(body, cellSize) {
				chunk.Set(world.Pt(int(cell[0]), int(cell[1])), world.CellFromBytes([10]byte(cell[2:])))
			}
			changed[pos] = chunk
		default:
			return nil, false
		}
	}
	return changed, true
}

// A backlog is closed journal files and the chunks that they hold: the work of
// a checkpoint.
type backlog struct {
	files  []journalFile // oldest first
	chunks chunkSet
}

type journalFile struct {
	number int
	unread int64 // bytes at its end that could not be replayed
}

// readJournals replays every journal in dir.
func readJournals(dir string) (backlog, error) {
	found := backlog{chunks: chunkSet{}}
	numbers, err := numbered(dir, journalPrefix, "")
	if err != nil {
		return found, err
	}
	for _, number := range numbers {
		chunks, unread, err := readJournal(journalPath(dir, number))
		if errors.Is(err, fs.ErrNotExist) {
			// A running server has just moved it into the chunk files, and all older ones before it.
			found = backlog{chunks: chunkSet{}}
			continue
		} else if err != nil {
			return found, fmt.Errorf("reading the world's journal: %w", err)
		}
		maps.Copy(found.chunks, chunks)
		found.files = append(found.files, journalFile{number, unread})
	}
	return found, nil
}

func readJournal(path string) (chunks chunkSet, unread int64, err error) {
	file, size, err := smallfile.Open(path, maxJournalFile)
	if err != nil {
		return nil, 0, err
	}
	defer file.Close()
	return replay(io.NewSectionReader(file, 0, size))
}

// A journal appends to one file, which it creates with the first batch.
type journal struct {
	dir    string
	number int
	file   *os.File
	size   int64    // of the batches that are synced
	chunks chunkSet // what those batches hold
}

// add makes chunks durable. After a failure it may be called again.
func (j *journal) add(chunks chunkSet) error {
	batch, err := encodeBatch(j.chunks, chunks)
	if len(batch) > 0 {
		err = j.append(batch)
	}
	if err == nil {
		maps.Copy(j.chunks, chunks)
	}
	return err
}

func (j *journal) append(batch []byte) (err error) {
	if j.file == nil {
		if j.file, err = os.Create(journalPath(j.dir, j.number)); err != nil {
			return err
		}
	}
	if _, err = j.file.WriteAt(batch, j.size); err == nil {
		err = j.file.Sync()
	}
	if err == nil && j.size == 0 {
		err = atomicfile.SyncDir(j.dir)
	}
	if err != nil {
		j.file.Truncate(j.size) // if this fails, the partial batch fails its checksum
		return err
	}
	j.size += int64(len(batch))
	return nil
}

// rotate closes the file and adds it to b. The next batch starts a new one.
func (j *journal) rotate(b *backlog) {
	if j.file == nil {
		return
	}
	j.file.Close() // every batch is already synced
	b.files = append(b.files, journalFile{number: j.number})
	maps.Copy(b.chunks, j.chunks)
	*j = journal{dir: j.dir, number: j.number + 1, chunks: chunkSet{}}
}
