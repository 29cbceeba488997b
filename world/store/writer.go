package store

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/px64/px64/internal/atomicfile"
	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store/internal/historyfile"
)

const (
	// commitDelay gathers the edits of several ticks into one sync.
	commitDelay = 250 * time.Millisecond
	// checkpointDelay is how far the chunk files may lag behind the journal.
	checkpointDelay = 20 * time.Second
	// checkpointSize is the size of journal that brings a checkpoint forward.
	checkpointSize = maxJournalFile / 8
)

// A task is one of the two kinds of writing, which fail and recover independently.
type task int

const (
	committing task = iota
	checkpointing
)

// write is the store's goroutine. Its timers run only while there is work, and
// a checkpoint runs beside it, so that a long one never delays a commit.
func (s *Store) write(old backlog) error {
	current := journal{dir: s.dir, number: 1}
	var (
		commitDue, checkpointDue <-chan time.Time
		running                  chan error // while not nil, a checkpoint owns old
		wanted                   bool       // a checkpoint starts as soon as it can
	)
	if n := len(old.files); n > 0 {
		current.number, wanted = old.files[n-1].number+1, true
	}
	commit := func() {
		commitDue = nil
		if s.report(committing, s.commit(&current)) != nil {
			commitDue = time.After(commitDelay)
		}
		wanted = wanted || current.size > checkpointSize
	}
	for {
		if wanted && running == nil {
			current.rotate(&old)
			wanted, checkpointDue, running = false, nil, make(chan error, 1)
			done := running
			go func() {
				if err := crash.Catch(func() { done <- s.checkpoint(&old) }); err != nil {
					done <- err
				}
			}()
		}
		if checkpointDue == nil && running == nil && (current.size > 0 || len(old.files) > 0) {
			checkpointDue = time.After(checkpointDelay)
		}

		select {
		case <-s.changed:
			if commitDue == nil {
				commitDue = time.After(commitDelay)
			}
		case <-commitDue:
			commit()
		case <-s.flush:
			commit()
		case <-s.save:
			commit()
			wanted = true
		case <-checkpointDue:
			wanted = true
		case err := <-running:
			running = nil
			crash.Rethrow(err)
			s.report(checkpointing, err)
		case <-s.stop:
			if running != nil {
				crash.Rethrow(<-running) // whatever else it failed at is still in old
			}
			return s.finish(&current, &old)
		}
	}
}

// commit makes everything that was put durable, or keeps it for the next try.
func (s *Store) commit(j *journal) error {
	s.mu.Lock()
	chunks, sequence, settings, newSettings := s.pending, s.sequence, s.settings, s.newSettings
	revisions := s.history.pending
	s.pending, s.newSettings = chunkSet{}, false
	s.mu.Unlock()

	merged := historyfile.Merge(revisions)
	err := j.add(batch{chunks, merged})
	if err == nil {
		s.mu.Lock()
		s.history.journalled = append(s.history.journalled, merged...)
		s.history.pending = slices.Delete(s.history.pending, 0, len(revisions))
		s.mu.Unlock()
	}
	if err == nil && newSettings {
		err = writeSettings(s.dir, settings)
	}
	if err == nil {
		s.durable.Store(sequence)
		return nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	maps.Copy(chunks, s.pending)
	s.pending, s.newSettings = chunks, s.newSettings || newSettings
	return err
}

// checkpoint moves b into the chunk files and the history files, and leaves in it what is not done.
func (s *Store) checkpoint(b *backlog) error {
	var failure error
	folders := map[string]bool{}
	for pos, chunk := range b.chunks {
		failure = cmp.Or(failure, s.saveChunk(pos, chunk))
		folders[filepath.Dir(chunkPath(s.dir, pos))], folders[s.dir] = true, true
	}
	for folder := range folders {
		if err := atomicfile.SyncDir(folder); !errors.Is(err, fs.ErrNotExist) { // a row of blank chunks has no folder
			failure = cmp.Or(failure, err)
		}
	}
	if failure != nil {
		return failure
	}
	if err := s.history.write(b.revisions); err != nil {
		return err
	}
	// Oldest first: an old journal that outlived a newer one would undo it.
	for ; len(b.files) > 0; b.files = b.files[1:] {
		if err := s.removeJournal(b.files[0]); err != nil {
			return err
		}
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	maps.DeleteFunc(s.newest, func(pos world.ChunkPos, chunk *world.Chunk) bool {
		return b.chunks[pos] == chunk && s.pending[pos] == nil
	})
	clear(b.chunks)
	s.history.journalled, b.revisions = slices.Delete(s.history.journalled, 0, len(b.revisions)), nil
	return nil
}

// saveChunk reads the file first, so as to replace none that is damaged, from a
// newer program, or right as it is.
func (s *Store) saveChunk(pos world.ChunkPos, chunk *world.Chunk) error {
	old, err := s.loadFile(pos)
	if err != nil || old.Equal(chunk) && sameBesideCells(old, chunk) && !s.rewrite.Load() {
		return err
	}
	return writeChunk(chunkPath(s.dir, pos), pos, chunk)
}

// removeJournal removes a journal whose chunks are all in their files.
func (s *Store) removeJournal(file journalFile) error {
	path := journalPath(s.dir, file.number)
	var err error
	if file.unread == 0 {
		err = atomicfile.Remove(path)
	} else if path, err = setAside(path); err == nil {
		s.log.Warn("the journal ends in an unfinished or damaged write", "bytes", file.unread, "kept", path)
		s.notify("The last %d bytes of the journal could not be replayed. It is kept as %s.", file.unread, path)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return atomicfile.SyncDir(s.dir)
}

// finish saves everything. Either the journal or the chunk files are enough.
func (s *Store) finish(current *journal, old *backlog) error {
	commitErr := s.commit(current)
	current.rotate(old)
	s.mu.Lock()
	unjournalled, revisions, newSettings := s.pending, s.history.pending, s.newSettings
	s.mu.Unlock()

	err := s.checkpoint(old)
	if err == nil {
		err = s.saveAllOrNone(unjournalled)
	}
	if err == nil {
		err = s.history.write(revisions)
	}
	switch {
	case commitErr != nil && (err != nil || newSettings):
		return fmt.Errorf("the latest changes to the world in %s could not be saved: %w", s.dir, commitErr)
	case err != nil:
		return fmt.Errorf("the chunk files in %s are out of date, though the journal there has every change: %w", s.dir, err)
	}
	return nil
}

// saveAllOrNone is for chunks that no journal has. It writes every file before it puts
// any in place, so that a full disk does not leave a machine with chunks from two ticks.
func (s *Store) saveAllOrNone(chunks chunkSet) error {
	const suffix = ".new"
	for pos, chunk := range chunks {
		if _, err := s.loadFile(pos); err != nil {
			return err
		}
		defer os.Remove(chunkPath(s.dir, pos) + suffix)
		if err := writeChunk(chunkPath(s.dir, pos)+suffix, pos, chunk); err != nil {
			return err
		}
	}
	var errs []error
	for pos := range chunks {
		path := chunkPath(s.dir, pos)
		errs = append(errs, atomicfile.Rename(path+suffix, path), atomicfile.SyncDir(filepath.Dir(path)), atomicfile.SyncDir(s.dir))
	}
	return errors.Join(errs...)
}

// report records and returns a task's error. It logs and adds a notice when saving
// starts to fail, and when it works again.
func (s *Store) report(t task, err error) error {
	before := s.SaveError()
	s.mu.Lock()
	s.failures[t] = err
	s.mu.Unlock()
	switch after := s.SaveError(); {
	case before == nil && after != nil:
		s.log.Error("cannot save the world; keeping the changes and retrying", "error", after)
		s.notify("The world cannot be saved: %v. Changes are kept in memory and retried.", after)
	case before != nil && after == nil:
		s.log.Info("saving works again")
		s.notify("The world is being saved again.")
	}
	return err
}
