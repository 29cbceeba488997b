package store

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"

	"github.com/px64/px64/world"
)

// A Folder is a saved world that is open for reading. It takes no lock and
// writes nothing, so a server may be running the world meanwhile. The chunks that
// one call returns are then those that a crash during that call would have left.
type Folder struct {
	Settings Settings

	dir string
}

// Read opens the world in dir, or in dir's "map" folder, for reading.
func Read(dir string) (*Folder, error) {
	if _, err := os.ReadDir(dir); err != nil {
		return nil, fmt.Errorf("reading the world: %w", explainFolder(dir, err))
	}
	if dir = locate(dir); !holdsWorld(dir) {
		return nil, errNoWorld(dir)
	}
	settings, _, err := readSettings(dir)
	if err != nil {
		return nil, err
	}
	return &Folder{Settings: settings, dir: dir}, nil
}

// List returns the position of every saved chunk, by Y and then by X.
func (f *Folder) List() ([]world.ChunkPos, error) {
	journals, err := readJournals(f.dir)
	if err != nil {
		return nil, err
	}
	return f.listWith(journals.chunks)
}

func (f *Folder) listWith(journalled chunkSet) ([]world.ChunkPos, error) {
	list, err := listChunks(f.dir)
	if err != nil {
		return nil, fmt.Errorf("listing the world's chunks: %w", err)
	}
	list = slices.AppendSeq(list, maps.Keys(journalled))
	slices.SortFunc(list, world.ChunkPos.Compare)
	return slices.Compact(list), nil
}

// Load returns one chunk. A chunk that was never saved is blank, and a damaged
// file is an error that names it. For several, [Folder.Area] is quicker.
func (f *Folder) Load(pos world.ChunkPos) (*world.Chunk, error) {
	chunks, err := f.Area(world.Around(pos.Origin(), 0))
	return chunks[pos], err
}

// Area returns the chunks that an area touches, blank ones included.
func (f *Folder) Area(area world.Rect) (map[world.ChunkPos]*world.Chunk, error) {
	return f.readTogether(func(chunkSet) ([]world.ChunkPos, error) { return slices.Collect(area.Chunks()), nil })
}

// Chunks returns every saved chunk.
func (f *Folder) Chunks() (map[world.ChunkPos]*world.Chunk, error) {
	return f.readTogether(f.listWith)
}

// readTogether returns the listed chunks as they were at one moment. Each pass reads the
// journals and then the other chunks' files. A checkpoint may put later chunks in those,
// so a pass counts only if each file is the one that an earlier pass read.
func (f *Folder) readTogether(list func(journalled chunkSet) ([]world.ChunkPos, error)) (chunkSet, error) {
	type chunkFile struct {
		info  fs.FileInfo // nil if there is no file
		chunk *world.Chunk
	}
	files := map[world.ChunkPos]chunkFile{}
	for range maxPasses {
		journals, err := readJournals(f.dir)
		if err != nil {
			return nil, err
		}
		positions, err := list(journals.chunks)
		if err != nil {
			return nil, err
		}
		chunks, settled := make(chunkSet, len(positions)), true
		for _, pos := range positions {
			if chunks[pos] = journals.chunks[pos]; chunks[pos] != nil {
				continue
			}
			info, _ := os.Stat(chunkPath(f.dir, pos)) // readChunk reports any error
			if old, known := files[pos]; !known || !unchanged(old.info, info) {
				chunk, err := readChunk(f.dir, pos)
				if err != nil {
					return nil, err
				}
				files[pos], settled = chunkFile{info, chunk}, false
			}
			chunks[pos] = files[pos].chunk
		}
		if settled {
			return chunks, nil
		}
	}
	return nil, errKeepsChanging(f.dir)
}

// Write saves settings and a file for each of chunks in dir, which it creates
// if need be. If dir already holds a world, its other chunks stay.
func Write(dir string, settings Settings, chunks map[world.ChunkPos]*world.Chunk) error {
	for pos, chunk := range chunks {
		if chunk == nil || !pos.Valid() {
			return fmt.Errorf("cannot save %v: it is nil, or beyond the edge of the world", pos)
		}
	}
	s, err := Open(dir, Options{Rules: &settings.Rules, Spawn: &settings.Spawn})
	if err != nil {
		return err
	}
	s.rewrite.Store(true)
	s.SetSettings(settings)
	s.Put(chunks)
	return s.Close()
}
