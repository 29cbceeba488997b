package store

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"

	"github.com/gofrs/flock"

	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/world"
)

// ErrLocked marks a world that another process has open.
var ErrLocked = errors.New("is open in another px64")

// Options adjusts how a world is opened.
type Options struct {
	// Rules and Spawn, unless nil, replace the world's own, and are saved with
	// it: chunks hold the state of the rules that last ran them, so a world must
	// keep the rules that it was last opened with.
	Rules *world.Rules
	Spawn *world.Point
	// Log receives messages about damaged files and failed writes. It may be nil.
	Log *slog.Logger
}

// A Store is a world folder that is open for writing. Its methods may be called
// from any goroutine, and only Load and Close wait for the disk.
type Store struct {
	dir  string
	log  *slog.Logger
	lock *flock.Flock

	renaming sync.Mutex // held while a damaged chunk file is set aside

	durable atomic.Uint64
	rewrite atomic.Bool   // write even the chunks that their files, or the lack of one, already describe
	changed chan struct{} // there is something to commit
	flush   chan struct{} // commit now
	save    chan struct{} // commit and checkpoint now
	stop    chan struct{}
	close   func() error

	mu          sync.Mutex
	sequence    uint64
	settings    Settings
	newSettings bool     // settings is newer than its file
	newest      chunkSet // chunks that may be newer than their files
	pending     chunkSet // those of newest that no journal has
	history     editLog
	failures    [2]error // by task
	notices     []string
}

// Open opens the world in dir, or in dir's "map" folder if that is where the
// original game left it. It creates the world if there is none, and recovers
// what a crash left in the journal.
func Open(dir string, options Options) (*Store, error) {
	if options.Rules != nil && options.Rules.Check() != nil {
		return nil, options.Rules.Check()
	}
	if options.Spawn != nil && !options.Spawn.Valid() {
		return nil, fmt.Errorf("the spawn point %v is beyond the edge of the world", *options.Spawn)
	}
	dir = locate(dir)
	// A world that is refused gets no lock file.
	if _, _, err := readSettings(dir); err != nil {
		return nil, explainFolder(dir, err)
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, fmt.Errorf("creating the world's folder: %w", explainFolder(dir, err))
	}
	s := &Store{
		dir: dir, log: cmp.Or(options.Log, slog.New(slog.DiscardHandler)),
		lock:    flock.New(filepath.Join(dir, lockFile), flock.SetPermissions(0o666)),
		changed: make(chan struct{}, 1), flush: make(chan struct{}, 1), save: make(chan struct{}, 1),
		stop: make(chan struct{}), pending: chunkSet{},
	}
	if locked, err := s.lock.TryLock(); err != nil {
		return nil, fmt.Errorf("the world in %s must be writable: %w", dir, err)
	} else if !locked {
		return nil, fmt.Errorf("the world in %s %w: close that one, or join it as a server", dir, ErrLocked)
	}
	recovered, err := readJournals(dir)
	if err == nil {
		err = s.openSettings(options)
	}
	if err == nil {
		s.history, err = openEditLog(dir, s.settings, recovered.revisions)
	}
	if err != nil {
		return nil, errors.Join(err, s.lock.Unlock())
	}
	s.newest = maps.Clone(recovered.chunks)
	if len(recovered.files) > 0 {
		s.log.Info("recovered the journal of an unclean stop", "chunks", len(recovered.chunks))
	}

	result := make(chan error, 1)
	go func() {
		if err := crash.Catch(func() { result <- s.write(recovered) }); err != nil {
			result <- s.report(committing, err)
		}
	}()
	s.close = sync.OnceValue(func() error {
		close(s.stop)
		return errors.Join(<-result, s.lock.Unlock())
	})
	return s, nil
}

func (s *Store) openSettings(options Options) error {
	own, stored, err := readSettings(s.dir)
	if err != nil {
		return err
	}
	s.settings = own
	s.settings.Rules = *cmp.Or(options.Rules, &own.Rules)
	s.settings.Spawn = *cmp.Or(options.Spawn, &own.Spawn)
	if stored && s.settings.Rules != own.Rules {
		s.log.Warn("the world's rules have changed", "from", own.Rules, "to", s.settings.Rules)
	}
	if stored && s.settings.Rules == own.Rules && s.settings.Spawn == own.Spawn {
		return nil
	}
	if err := writeSettings(s.dir, s.settings); err != nil {
		return fmt.Errorf("saving the world's settings: %w", err)
	}
	return nil
}

// Settings returns a copy of the world's settings.
func (s *Store) Settings() Settings {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.settings.Clone()
}

// SetSettings replaces the world's settings, and returns a sequence number as Put does.
func (s *Store) SetSettings(settings Settings) uint64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.settings, s.newSettings = settings.Clone(), true
	s.sequence++
	signal(s.flush)
	return s.sequence
}

// Load returns a chunk, which the caller must not change: the newest that was
// put, else the one in its file, else a blank one. A damaged file is set aside,
// named in a notice, and read as blank. An error means that the file may be
// intact but cannot be read, so nothing should be built there.
func (s *Store) Load(pos world.ChunkPos) (*world.Chunk, error) {
	s.mu.Lock()
	chunk := s.newest[pos]
	s.mu.Unlock()
	if chunk != nil {
		return chunk, nil
	}
	return s.loadFile(pos)
}

func (s *Store) loadFile(pos world.ChunkPos) (*world.Chunk, error) {
	chunk, damage := readChunk(s.dir, pos)
	if errors.Is(damage, errDamaged) {
		// Someone else may be setting it aside, or have put an intact file in its place.
		s.renaming.Lock()
		defer s.renaming.Unlock()
		chunk, damage = readChunk(s.dir, pos)
	}
	if !errors.Is(damage, errDamaged) {
		return chunk, damage
	}
	aside, err := setAside(chunkPath(s.dir, pos))
	if err != nil {
		return nil, fmt.Errorf("%w, and it cannot be set aside: %w", damage, err)
	}
	s.log.Error("set a damaged chunk aside", "error", damage, "kept", aside)
	s.notify("The file of %v is damaged. It is kept as %s.", pos, aside)
	return new(world.Chunk), nil
}

// Put hands over chunks to be saved, all or none of them. The chunks must not be
// nil, and must never change afterwards; the map may be reused. It returns a sequence
// number, which [Store.Durable] reaches once they and all put before are on disk.
func (s *Store) Put(chunks map[world.ChunkPos]*world.Chunk) uint64 {
	return s.PutEdited(chunks, 0, nil)
}

// Flush asks for everything put so far to become durable without delay.
func (s *Store) Flush() { signal(s.flush) }

// Checkpoint is Flush, and also asks for the chunk files to be brought up to date.
func (s *Store) Checkpoint() { signal(s.save) }

// Durable returns the highest sequence number whose changes would survive a power cut.
func (s *Store) Durable() uint64 { return s.durable.Load() }

// SaveError returns why saving fails at present, or nil.
func (s *Store) SaveError() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return cmp.Or(s.failures[:]...)
}

// Notices returns the messages for operators that have arisen since the last call:
// about damaged files, and when saving starts to fail or works again.
func (s *Store) Notices() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	notices := s.notices
	s.notices = nil
	return notices
}

func (s *Store) notify(format string, args ...any) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.notices = append(s.notices, fmt.Sprintf(format, args...))
}

// Close writes everything to the chunk files and unlocks the folder.
func (s *Store) Close() error { return s.close() }

func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}
