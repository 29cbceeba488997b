package nettest

import (
	"maps"
	"slices"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/history"
	"github.com/px64/px64/world/store"
)

// Memory is a host's store that needs no disk. The zero Memory is an empty world.
type Memory struct {
	Saved  store.Settings
	Chunks map[world.ChunkPos]*world.Chunk
	Edits  history.List
	mark   uint64
}

// Set builds one cell, before the game starts.
func (m *Memory) Set(at world.Point, cell world.Cell) {
	chunk, _ := m.Load(at.Chunk())
	chunk = chunk.Clone()
	chunk.Set(at, cell)
	m.Put(map[world.ChunkPos]*world.Chunk{at.Chunk(): chunk})
}

// Settings returns m.Saved.
func (m *Memory) Settings() store.Settings { return m.Saved.Clone() }

// SetSettings replaces m.Saved.
func (m *Memory) SetSettings(settings store.Settings) uint64 {
	m.Saved = settings.Clone()
	m.mark++
	return m.mark
}

// Load returns a chunk.
func (m *Memory) Load(pos world.ChunkPos) (*world.Chunk, error) {
	if chunk := m.Chunks[pos]; chunk != nil {
		return chunk, nil
	}
	return new(world.Chunk), nil
}

// Put keeps chunks.
func (m *Memory) Put(chunks map[world.ChunkPos]*world.Chunk) uint64 {
	if m.Chunks == nil {
		m.Chunks = map[world.ChunkPos]*world.Chunk{}
	}
	maps.Copy(m.Chunks, chunks)
	m.mark++
	return m.mark
}

// PutEdited keeps chunks, and revises m.Edits.
func (m *Memory) PutEdited(chunks map[world.ChunkPos]*world.Chunk, drop int, edits []history.Edit) uint64 {
	m.Edits = append(m.Edits[:len(m.Edits)-drop], edits...)
	return m.Put(chunks)
}

// History returns a copy of m.Edits.
func (m *Memory) History() history.Reader { return slices.Clone(m.Edits) }

// Flush has nothing to do.
func (m *Memory) Flush() {}

// Checkpoint has nothing to do.
func (m *Memory) Checkpoint() {}

// SaveError returns nil: memory does not fail.
func (m *Memory) SaveError() error { return nil }

// Notices returns none.
func (m *Memory) Notices() []string { return nil }

// Durable returns the newest mark.
func (m *Memory) Durable() uint64 { return m.mark }
