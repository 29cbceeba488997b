package store

import (
	"fmt"
	"maps"
	"os"
	"slices"

	"github.com/px64/px64/world"
)

// A Folder is a saved world that is open for reading. It takes no lock and
// writes nothing, so a server may be running the world meanwhile.
type Folder struct {
	Settings Settings

	dir        string
	journalled chunkSet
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
	journals, err := readJournals(dir)
	if err != nil {
		return nil, err
	}
	return &Folder{Settings: settings, dir: dir, journalled: journals.chunks}, nil
}

// List returns the position of every saved chunk, by Y and then by X.
func (f *Folder) List() ([]world.ChunkPos, error) {
	list, err := listChunks(f.dir)
	if err != nil {
		return nil, fmt.Errorf("listing the world's chunks: %w", err)
	}
	list = slices.AppendSeq(list, maps.Keys(f.journalled))
	slices.SortFunc(list, world.ChunkPos.Compare)
	return slices.Compact(list), nil
}

// Load returns one chunk, which the caller must not change. A chunk that was
// never saved is blank, and a damaged file is an error that names it.
func (f *Folder) Load(pos world.ChunkPos) (*world.Chunk, error) {
	if chunk := f.journalled[pos]; chunk != nil {
		return chunk, nil
	}
	return readChunk(f.dir, pos)
}

// Chunks returns every saved chunk.
func (f *Folder) Chunks() (map[world.ChunkPos]*world.Chunk, error) {
	list, err := f.List()
	if err != nil {
		return nil, err
	}
	chunks := make(chunkSet, len(list))
	for _, pos := range list {
		if chunks[pos], err = f.Load(pos); err != nil {
			return nil, err
		}
	}
	return chunks, nil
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
