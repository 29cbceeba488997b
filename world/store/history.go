package store

import (
	"cmp"
	"maps"
	"slices"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/history"
	"github.com/px64/px64/world/store/internal/historyfile"
)

// defaultMaxHistory is how many edits are kept, unless world.toml says otherwise.
const defaultMaxHistory = 20_000_000

// An editLog is the world's history. Edits take the same way as chunks: into a batch of the
// journal, and at a checkpoint into their files. The store's lock guards all but files.
type editLog struct {
	files *historyfile.Files
	end   uint64 // the number that the next edit gets
	// These are not in the files yet, the oldest first.
	journalled, pending []historyfile.Revision
}

func openEditLog(dir string, settings Settings, recovered []historyfile.Revision) (editLog, error) {
	numbers, err := numbered(dir, historyfile.Prefix, "")
	l := editLog{journalled: slices.Clone(recovered)}
	l.files, l.end = historyfile.Open(dir, numbers, cmp.Or(settings.MaxHistory, defaultMaxHistory))
	if len(recovered) > 0 {
		l.end = recovered[len(recovered)-1].End()
	}
	return l, err
}

func (l *editLog) revise(drop int, edits []history.Edit) {
	r := historyfile.Revision{First: l.end - min(l.end, uint64(drop)), Edits: slices.Clone(edits)}
	l.pending, l.end = append(l.pending, r), r.End()
}

func (l *editLog) write(revisions []historyfile.Revision) error {
	for _, r := range historyfile.Merge(revisions) {
		if err := l.files.Write(r); err != nil {
			return err
		}
	}
	return nil
}

// PutEdited is [Store.Put] for chunks together with the edits that made them: a crash keeps
// both or neither. The edits go at the end of the history, in place of the newest drop edits
// there, which a rewind has taken back.
func (s *Store) PutEdited(chunks map[world.ChunkPos]*world.Chunk, drop int, edits []history.Edit) uint64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	revised := drop > 0 || len(edits) > 0
	if revised {
		s.history.revise(max(drop, 0), edits)
	}
	if len(chunks) > 0 || revised {
		maps.Copy(s.newest, chunks)
		maps.Copy(s.pending, chunks)
		s.sequence++
		signal(s.changed)
	}
	return s.sequence
}

// History returns the history, with at least the edits that have been put so far.
func (s *Store) History() history.Reader {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.history.files.Reader(slices.Concat(s.history.journalled, s.history.pending))
}
