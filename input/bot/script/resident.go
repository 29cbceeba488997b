package script

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"github.com/px64/px64/input/bot"
	"github.com/px64/px64/world"
)

// A resident is a script in a world's folder, whether or not it is running.
type resident struct {
	folder  *Folder
	path    string
	log     *reporter
	changed chan struct{} // has an item when the file may have changed
	started chan struct{} // has an item when an operator has asked for a start
	ctx     context.Context
	remove  context.CancelFunc

	mu      sync.Mutex
	stopped bool               // by an operator
	endRun  context.CancelFunc // nil unless it is running
	failure error              // of the last run
}

func newResident(f *Folder, path string) *resident {
	r := &resident{
		folder: f, path: path, log: &reporter{name: nameOf(path), log: f.log, tell: f.world.Warn},
		changed: make(chan struct{}, 1), started: make(chan struct{}, 1),
	}
	r.ctx, r.remove = context.WithCancel(f.ctx)
	_, err := os.Stat(r.beside(".stopped"))
	r.stopped = err == nil
	return r
}

// beside returns the path of the script's file with another extension.
func (r *resident) beside(extension string) string {
	return filepath.Join(filepath.Dir(r.path), nameOf(r.path)+extension)
}

// supervise runs the script, and runs it again when it is started or its file has changed.
func (r *resident) supervise() {
	for r.ctx.Err() == nil {
		source, err := readText(r.path, maxSource)
		if ctx, ok := r.begin(); ok {
			if err == nil {
				source, err = r.run(ctx, source)
			}
			r.finish(err)
		}
		for signal(r.changed); !r.awaitChange(source); {
		}
	}
}

// awaitChange waits for a signal, and reports whether it calls for another run or for the end.
func (r *resident) awaitChange(tried string) bool {
	select {
	case <-r.changed:
		source, _ := readText(r.path, maxSource) // the run reports any error
		return source != tried
	case <-r.started:
	case <-r.ctx.Done():
	}
	return true
}

func (r *resident) begin() (ctx context.Context, ok bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.stopped {
		return nil, false
	}
	select {
	case <-r.started: // this is the run that was asked for
	default:
	}
	ctx, r.endRun = context.WithCancel(r.ctx)
	r.failure = nil
	return ctx, true
}

// run runs a script until it ends, and returns the source of the version that was running then.
func (r *resident) run(ctx context.Context, source string) (last string, err error) {
	script, err := compile(r.path, source)
	if err != nil {
		return source, err
	}
	b, err := bot.Join(ctx, r.folder.world.ScriptPipe, bot.Config{Name: script.Name(), Look: world.KindScripted.DefaultLook(0)})
	if err != nil && ctx.Err() != nil {
		return source, nil
	} else if err != nil {
		return source, err
	}
	defer b.Close()
	runner := &runner{script: script, log: r.log, changed: r.changed}
	err = runner.run(ctx, b, r.beside(".state"))
	return runner.script.source, err
}

func (r *resident) finish(err error) {
	r.mu.Lock()
	r.endRun()
	r.endRun, r.failure = nil, err
	r.mu.Unlock()
	if err != nil {
		r.log.problem("has stopped", err)
	} else {
		r.log.info("the script has stopped")
	}
}

func (r *resident) describe(withError bool) string {
	r.mu.Lock()
	defer r.mu.Unlock()
	status := "running"
	switch {
	case r.stopped:
		status = "stopped"
	case r.failure != nil && withError:
		status = "failed: " + describe(r.failure)
	case r.failure != nil:
		status = "failed"
	case r.endRun == nil:
		status = "not running"
	}
	return nameOf(r.path) + ": " + status
}

func (r *resident) start() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.endRun != nil && !r.stopped {
		return fmt.Errorf("the script %s is running already", nameOf(r.path))
	}
	if err := os.Remove(r.beside(".stopped")); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("the script cannot be started: %w", err)
	}
	r.stopped = false
	signal(r.started)
	return nil
}

// stop stops the script until it is started, even across a restart of the server.
func (r *resident) stop() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.stopped = true; r.endRun != nil {
		r.endRun()
	}
	if err := os.WriteFile(r.beside(".stopped"), nil, 0o666); err != nil {
		return fmt.Errorf("the script has stopped, but will start with the server: %w", err)
	}
	return nil
}
