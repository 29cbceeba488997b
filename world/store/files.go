package store

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/px64/px64/internal/atomicfile"
	"github.com/px64/px64/internal/smallfile"
	"github.com/px64/px64/world"
)

const (
	settingsFile = "world.toml"
	lockFile     = "world.lock"
	// originalFolder is where the original game keeps its world, beside its other files.
	originalFolder = "map"

	// The largest files that are read. A chunk's allows for one that gzip could not shrink.
	maxChunkFile    = 2 * world.MaxChunkFile
	maxSettingsFile = 16 << 20
	maxJournalFile  = 2 << 30

	// maxPasses is how often a reader goes over a folder that keeps changing before it gives up.
	maxPasses = 200
)

// errDamaged marks a file whose bytes were read and cannot be parsed.
var errDamaged = errors.New("is damaged")

// Exists reports whether dir holds a world, px64's or the original game's.
func Exists(dir string) bool { return holdsWorld(locate(dir)) }

// locate returns the folder that holds the world's files.
func locate(dir string) string {
	if inner := filepath.Join(dir, originalFolder); !holdsWorld(dir) && holdsWorld(inner) {
		return inner
	}
	return dir
}

func holdsWorld(dir string) bool {
	if _, err := os.Stat(filepath.Join(dir, settingsFile)); err == nil {
		return true
	}
	chunks, _ := listChunks(dir) // a folder that cannot be read fails later, with its reason
	return len(chunks) > 0
}

func errNoWorld(dir string) error {
	return fmt.Errorf("%s holds no world: it has neither %s nor chunk files such as 0/chunk0.cnk", dir, settingsFile)
}

func errKeepsChanging(dir string) error {
	return fmt.Errorf("the files in %s change faster than they can be read: stop the server, and try again", dir)
}

// unchanged reports whether a path has the same file as before, or as before has none.
func unchanged(before, now fs.FileInfo) bool {
	if before == nil || now == nil {
		return before == now
	}
	return before.Size() == now.Size() && before.ModTime().Equal(now.ModTime()) && os.SameFile(before, now)
}

// explainFolder returns a clearer error than err, which came from using dir, if dir or a
// folder above it is a link to nothing or a file.
func explainFolder(dir string, err error) error {
	for path := filepath.Clean(dir); err != nil && path != filepath.Dir(path); path = filepath.Dir(path) {
		info, missing := os.Stat(path)
		if missing == nil && !info.IsDir() {
			return fmt.Errorf("%s is a file, and should be a folder", path)
		} else if missing == nil {
			break
		} else if cause := smallfile.ExplainLink(path, missing); cause != missing {
			return cause
		}
	}
	return err
}

func chunkPath(dir string, pos world.ChunkPos) string {
	return filepath.Join(dir, strconv.Itoa(pos.Y), fmt.Sprintf("chunk%d.cnk", pos.X))
}

// numbered returns n for each entry of dir that is named prefix, n, suffix, in rising order.
func numbered(dir, prefix, suffix string) ([]int, error) {
	entries, err := os.ReadDir(dir)
	var numbers []int
	for _, entry := range entries {
		n, _ := strconv.Atoi(strings.TrimSuffix(strings.TrimPrefix(entry.Name(), prefix), suffix))
		if entry.Name() == prefix+strconv.Itoa(n)+suffix {
			numbers = append(numbers, n)
		}
	}
	slices.Sort(numbers)
	return numbers, err
}

// listChunks returns the position of every chunk file.
func listChunks(dir string) ([]world.ChunkPos, error) {
	rows, err := numbered(dir, "", "")
	if err != nil {
		return nil, err
	}
	var list []world.ChunkPos
	for _, y := range rows {
		row := filepath.Join(dir, strconv.Itoa(y))
		if info, err := os.Stat(row); err == nil && !info.IsDir() {
			continue
		}
		columns, err := numbered(row, "chunk", ".cnk")
		if err != nil {
			return nil, err
		}
		for _, x := range columns {
			if pos := (world.ChunkPos{X: x, Y: y}); pos.Valid() {
				list = append(list, pos)
			}
		}
	}
	return list, nil
}

// readChunk reads a chunk's file. A chunk that has none is blank.
func readChunk(dir string, pos world.ChunkPos) (*world.Chunk, error) {
	path := chunkPath(dir, pos)
	data, err := smallfile.Read(path, maxChunkFile) // read first, so that a failing disk is not taken for damage
	if errors.Is(err, fs.ErrNotExist) {
		return new(world.Chunk), nil
	} else if err != nil {
		return nil, fmt.Errorf("reading %v: %w", pos, err)
	}
	chunk, err := world.ReadChunk(bytes.NewReader(data))
	if errors.Is(err, world.ErrChunkVersion) {
		return nil, fmt.Errorf("reading %s: %w", path, err)
	} else if err != nil {
		return nil, fmt.Errorf("%s %w: %v", path, errDamaged, err)
	}
	return chunk, nil
}

// writeChunk replaces the file at path with a chunk. The caller syncs the folders.
func writeChunk(path string, pos world.ChunkPos, chunk *world.Chunk) error {
	var file bytes.Buffer
	if err := world.WriteChunk(&file, chunk); err != nil {
		return fmt.Errorf("saving %v: %w", pos, err)
	}
	return atomicfile.WriteLocked(path, file.Bytes())
}

// setAside renames a damaged file to a name that is not in use, and returns that.
func setAside(path string) (string, error) {
	aside := path + ".damaged"
	for n := 2; ; n++ {
		if _, err := os.Lstat(aside); err != nil {
			return aside, atomicfile.Rename(path, aside)
		}
		aside = fmt.Sprintf("%s.damaged-%d", path, n)
	}
}

// sameBesideCells reports whether two chunks agree in all that is not a cell.
func sameBesideCells(a, b *world.Chunk) bool {
	return a.Resume == b.Resume && slices.EqualFunc(a.Records, b.Records, func(r, s world.Record) bool {
		return r.X == s.X && r.Y == s.Y && r.Flags == s.Flags && bytes.Equal(r.Data, s.Data)
	})
}
