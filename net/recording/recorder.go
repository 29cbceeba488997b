package recording

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"sync"

	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/world"
)

// maxQueued is how many ticks may wait for the disk before views are skipped.
const maxQueued = 30 * world.TicksPerSecond

// A Source is a running game, such as a session of package client. Follow calls f for
// each tick once that tick can no longer change, and not again after stop has returned.
type Source interface {
	Follow(f func(world.View, []world.Event)) (stop func())
}

// A Recorder writes a source's ticks to a file. It does the work on a goroutine of its
// own, so a slow disk never delays the game: if 30 seconds are queued, views are
// skipped and their events go with the next one. Its methods are safe for concurrent use.
type Recorder struct {
	path     string
	unfollow func()
	stop     sync.Once
	ticks    chan tick
	skipped  tick // could not be queued; its events wait for the next
	done     chan struct{}

	mu  sync.Mutex
	err error
}

type tick struct {
	view   *world.Snapshot
	events []world.Event
}

// Start records a source into a new file. It does not replace one that exists.
func Start(source Source, path string) (*Recorder, error) {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return nil, fmt.Errorf("cannot record to %s: the file exists; remove it or choose another name", path)
	} else if err != nil {
		return nil, fmt.Errorf("cannot record to %s: %w", path, withoutPath(err))
	}
	return start(source, file), nil
}

func start(source Source, file *os.File) *Recorder {
	r := &Recorder{path: file.Name(), ticks: make(chan tick, maxQueued), done: make(chan struct{})}
	go func() {
		defer close(r.done)
		r.fail(crash.Catch(func() { r.fail(r.write(file)) }))
		for range r.ticks { // after a failure
		}
		r.fail(cmp.Or(file.Sync(), file.Close()))
	}()
	r.unfollow = source.Follow(r.enqueue)
	return r
}

func (r *Recorder) enqueue(v world.View, events []world.Event) {
	t := tick{world.Freeze(v), slices.Concat(r.skipped.events, events)}
	select {
	case r.ticks <- t:
		r.skipped = tick{}
	default:
		r.skipped = tick{t.view, t.events[:min(len(t.events), maxEvents)]}
	}
}

func (r *Recorder) write(file *os.File) error {
	w, err := NewWriter(file)
	if err != nil {
		return err
	}
	for t := range r.ticks {
		if err := w.Add(t.view, t.events); err != nil {
			return err
		}
	}
	return w.Close()
}

func (r *Recorder) fail(err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if err != nil && r.err == nil {
		r.err = fmt.Errorf("recording to %s stopped early: %w", r.path, withoutPath(err))
	}
}

// Path returns the file's name.
func (r *Recorder) Path() string { return r.path }

// Err returns why the recording has failed, such as a full disk, or nil while
// it runs well. What was written before a failure still plays.
func (r *Recorder) Err() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.err
}

// Stop ends the recording and waits until it is on the disk. It may be called
// more than once.
func (r *Recorder) Stop() error {
	r.stop.Do(func() {
		r.unfollow()
		if r.skipped.view != nil {
			r.ticks <- r.skipped
		}
		close(r.ticks)
	})
	<-r.done
	return r.Err()
}
