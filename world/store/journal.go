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
	"github.com/px64/px64/world/store/internal/historyfile"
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
	entryEdits = 3 // the body is a revision of the history; x and y are 0

	batchHeader = 8
	cellSize    = 12

	journalPrefix = "journal-"
)

// castagnoli returns the checksum's table, which takes too long to make at every start.
func castagnoli() *crc32.Table { return crc32.MakeTable(crc32.Castagnoli) }

type chunkSet = map[world.ChunkPos]*world.Chunk

// A batch is what one or more of a journal's batches hold.
type batch struct {
	chunks    chunkSet
	revisions []historyfile.Revision // the oldest first
}

func (b *batch) add(later batch) {
	if b.chunks == nil {
		b.chunks = chunkSet{}
	}
	maps.Copy(b.chunks, later.chunks)
	b.revisions = append(b.revisions, later.revisions...)
}

func journalPath(dir string, number int) string {
	return filepath.Join(dir, journalPrefix+strconv.Itoa(number))
}

// encodeBatch returns the batch that turns the chunks of base into those of
// next and revises the history, or nothing if there is no change.
func encodeBatch(base, next chunkSet, revisions ...historyfile.Revision) ([]byte, error) {
	data := make([]byte, batchHeader)
	for _, r := range revisions {
		data = appendEntry(data, entryEdits, world.ChunkPos{}, r.Encode())
	}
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
		if body.Len() > 0 {
			data = appendEntry(data, kind, pos, body.Bytes())
		}
	}
	entries := data[batchHeader:]
	if len(entries) == 0 {
		return nil, nil
	}
	binary.BigEndian.PutUint32(data, uint32(len(entries)))
	binary.BigEndian.PutUint32(data[4:], crc32.Checksum(entries, castagnoli()))
	return data, nil
}

func appendEntry(data []byte, kind byte, pos world.ChunkPos, body []byte) []byte {
	data = append(data, kind)
	for _, n := range []int{pos.X, pos.Y, len(body)} {
		data = binary.BigEndian.AppendUint32(data, uint32(n))
	}
	return append(data, body...)
}

// replay returns what a journal file holds, and how many bytes at its
// end are not a valid batch.
func replay(file *io.SectionReader) (all batch, unread int64, err error) {
	for at := int64(0); ; {
		entries, err := readBatch(file, at)
		changed, ok := decodeEntries(all.chunks, entries)
		if len(entries) == 0 || !ok {
			return all, file.Size() - at, err
		}
		all.add(changed)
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
	fields, sum := binread.BigEndian(header), crc32.New(castagnoli())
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

// decodeEntries returns what one batch changes, given the chunks before it.
func decodeEntries(base chunkSet, data []byte) (changed batch, ok bool) {
	changed.chunks = chunkSet{}
	for r := binread.BigEndian(data); r.Len() > 0; {
		kind, pos := r.U8(), world.ChunkPos{X: r.I32(), Y: r.I32()}
		switch body := r.Bytes(int(r.U32())); {
		case r.Err() != nil || !pos.Valid():
			return batch{}, false
		case kind == entryChunk:
			chunk, err := world.ReadChunk(bytes.NewReader(body))
			if err != nil {
				return batch{}, false
			}
			changed.chunks[pos] = chunk
		case kind == entryCells && base[pos] != nil && len(body)%cellSize == 0:
			chunk := base[pos].Clone()
			for cell := range slices.Chunk(body, cellSize) {
				chunk.Set(world.Pt(int(cell[0]), int(cell[1])), world.CellFromBytes([10]byte(cell[2:])))
			}
			changed.chunks[pos] = chunk
		case kind == entryEdits:
			revision, err := historyfile.DecodeRevision(body)
			if err != nil {
				return batch{}, false
			}
			changed.revisions = append(changed.revisions, revision)
		default:
			return batch{}, false
		}
	}
	return changed, true
}

// A backlog is closed journal files and what they hold: the work of
// a checkpoint.
type backlog struct {
	files []journalFile // oldest first
	batch
}

type journalFile struct {
	number int
	unread int64 // bytes at its end that could not be replayed
}

// readJournals replays every journal in dir.
func readJournals(dir string) (backlog, error) {
	found := backlog{batch: batch{chunks: chunkSet{}}}
	numbers, err := numbered(dir, journalPrefix, "")
	if err != nil {
		return found, err
	}
	for _, number := range numbers {
		held, unread, err := readJournal(journalPath(dir, number))
		if errors.Is(err, fs.ErrNotExist) {
			// A running server has just moved it into the chunk files, and all older ones before it.
			found = backlog{batch: batch{chunks: chunkSet{}}}
			continue
		} else if err != nil {
			return found, fmt.Errorf("reading the world's journal: %w", err)
		}
		found.add(held)
		found.files = append(found.files, journalFile{number, unread})
	}
	return found, nil
}

func readJournal(path string) (all batch, unread int64, err error) {
	file, size, err := smallfile.Open(path, maxJournalFile)
	if err != nil {
		return all, 0, err
	}
	defer file.Close()
	return replay(io.NewSectionReader(file, 0, size))
}

// A journal appends to one file, which it creates with the first batch.
type journal struct {
	dir    string
	number int
	file   *os.File
	size   int64 // of the batches that are synced
	held   batch // what those batches hold
}

// add makes a batch durable. After a failure it may be called again.
func (j *journal) add(b batch) error {
	data, err := encodeBatch(j.held.chunks, b.chunks, b.revisions...)
	if len(data) > 0 {
		err = j.append(data)
	}
	if err == nil {
		j.held.add(b)
	}
	return err
}

func (j *journal) append(data []byte) (err error) {
	if j.file == nil {
		if j.file, err = os.Create(journalPath(j.dir, j.number)); err != nil {
			return err
		}
	}
	if _, err = j.file.WriteAt(data, j.size); err == nil {
		err = j.file.Sync()
	}
	if err == nil && j.size == 0 {
		err = atomicfile.SyncDir(j.dir)
	}
	if err != nil {
		j.file.Truncate(j.size) // if this fails, the partial batch fails its checksum
		return err
	}
	j.size += int64(len(data))
	return nil
}

// rotate closes the file and adds it to b. The next batch starts a new one.
func (j *journal) rotate(b *backlog) {
	if j.file == nil {
		return
	}
	j.file.Close() // every batch is already synced
	b.files = append(b.files, journalFile{number: j.number})
	b.add(j.held)
	*j = journal{dir: j.dir, number: j.number + 1}
}
