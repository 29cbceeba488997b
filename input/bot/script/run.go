package script

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"go.starlark.net/starlark"

	"github.com/px64/px64/input/bot"
	"github.com/px64/px64/input/bot/script/internal/bounded"
	"github.com/px64/px64/world"
)

const (
	// restFactor is how much longer than it has run a script then rests, which keeps it to a quarter of a core.
	restFactor = 3
	// saveEvery is how often state that keeps changing is saved.
	saveEvery = time.Second
)

// Config is how a script is run. The zero Config will do.
type Config struct {
	// StateFile, unless empty, keeps the script's state from one run to the next.
	StateFile string
	// Log, unless nil, gets what the script prints, its reloads, and edits that are refused.
	Log *slog.Logger
}

// Run runs the script with a bot, and reloads it whenever its file changes. It returns nil
// when ctx ends or the script leaves, and otherwise the script's error or the bot's.
func (s *Script) Run(ctx context.Context, b *bot.Bot, config Config) error {
	log, changed := &reporter{name: s.Name(), log: config.Log}, make(chan struct{}, 1)
	ctx, cancel := context.WithCancel(ctx)
	var watcher sync.WaitGroup
	defer watcher.Wait()
	defer cancel()
	watcher.Go(func() {
		isScript := func(name string) bool { return name == filepath.Base(s.path) }
		if err := watch(ctx, filepath.Dir(s.path), isScript, func() { signal(changed) }); err != nil {
			log.problem("will not be reloaded", err)
		}
	})
	r := &runner{script: s, log: log, changed: changed}
	return r.run(ctx, b, config.StateFile)
}

// A runner calls one script's handlers, one at a time.
type runner struct {
	script  *Script // the version that runs
	log     *reporter
	changed <-chan struct{} // has an item when the file may have changed

	bot      *bot.Bot
	client   *client
	handlers handlers
	state    *starlark.Dict
	file     *stateFile
	savedAt  time.Time
	rest     time.Duration // owed for the time that it has run
	leaving  bool
}

// An edit is a new version of a script that compiles.
type edit struct {
	script *Script
	// ctx ends with the run, or when there is a later edit.
	ctx context.Context
}

func (r *runner) run(ctx context.Context, b *bot.Bot, stateFile string) (err error) {
	if r.file, err = openState(stateFile); err != nil {
		return err
	}
	running, stop := context.WithCancel(ctx)
	r.bot, r.client = b, newClient(running, b, r.log.failure)
	edits := make(chan edit)
	var reader sync.WaitGroup
	first := r.script
	reader.Go(func() { r.readEdits(running, first, edits) })
	if err = r.loop(running, edits); ctx.Err() != nil {
		err = nil
	} else if err == nil {
		err = b.Sync(ctx)
	}
	stop()
	reader.Wait()
	<-r.client.done
	return errors.Join(err, r.file.save())
}

// readEdits passes on the first version, and each later one that compiles. The earlier
// one's context ends first, which interrupts a handler that is waiting.
func (r *runner) readEdits(ctx context.Context, version *Script, edits chan<- edit) {
	for seen := version.source; ctx.Err() == nil; {
		versionCtx, replace := context.WithCancel(ctx)
		select {
		case edits <- edit{version, versionCtx}:
			version = r.awaitEdit(ctx, version.path, &seen)
		case <-ctx.Done():
		}
		replace()
	}
}

// awaitEdit returns the next version of a file that compiles, or nil once ctx has ended.
func (r *runner) awaitEdit(ctx context.Context, path string, seen *string) *Script {
	for {
		select {
		case <-r.changed:
		case <-ctx.Done():
			return nil
		}
		source, err := readText(path, maxSource)
		if source == *seen {
			continue
		}
		var next *Script
		if *seen = source; err == nil {
			if next, err = compile(path, source); err == nil {
				return next
			}
		}
		r.log.problem(keptRunning, err)
	}
}

const keptRunning = "was not reloaded, and runs as before"

// loop runs each version until the next.
func (r *runner) loop(ctx context.Context, edits <-chan edit) error {
	for !r.leaving {
		var e edit
		select {
		case e = <-edits:
		case <-ctx.Done():
			return nil
		}
		isFirst := r.handlers == nil
		err := r.install(ctx, e.script)
		switch {
		case err != nil && isFirst:
			return err
		case err != nil:
			r.log.problem(keptRunning, err)
			err = nil
		default:
			err = r.start(e.ctx, isFirst)
		}
		if err == nil {
			err = r.serve(e.ctx)
		}
		if e.ctx.Err() == nil || errors.Is(err, bounded.ErrAbandoned) {
			return err
		}
		if _, err := r.client.ask(ctx, `{"op":"stop"}`); err != nil { // what the old version has left running
			return err
		}
	}
	return nil
}

// install runs a version's top level, and takes its handlers. If that fails, nothing changes.
func (r *runner) install(ctx context.Context, version *Script) error {
	predeclared := functions()
	scratch, err := r.file.decode(ctx)
	if err != nil {
		return err
	}
	predeclared["state"] = scratch
	var found handlers
	err = r.call(ctx, true, func(thread *starlark.Thread) error {
		globals, err := version.program.Init(thread, predeclared)
		if err != nil {
			return err
		}
		if found, err = findHandlers(globals); err != nil {
			return err
		}
		if len(found) == 0 {
			return fmt.Errorf("%s has no handler: define on_start, on_tick or on_talk, for example", filepath.Base(version.path))
		}
		for _, name := range globals.Keys() {
			if _, err := bounded.DeepSize(globals[name]); err != nil {
				return fmt.Errorf("%s: %s: %w", filepath.Base(version.path), name, err)
			}
		}
		globals.Freeze() // so that only state lasts, and its size bounds what a script keeps
		return nil
	})
	if err != nil {
		return err
	}
	if err := r.file.encode(scratch); err != nil {
		return fmt.Errorf("%s: %w", filepath.Base(version.path), err)
	}
	state, err := r.file.decode(ctx) // a new one, since a global may have frozen part of the other
	if err == nil {
		predeclared["state"], r.state, r.script, r.handlers = state, state, version, found
	}
	return err
}

func (r *runner) start(ctx context.Context, isFirst bool) error {
	if isFirst {
		r.log.info("the script has started")
	} else {
		r.log.failed.Clear()
		r.log.info("the script has been reloaded")
	}
	if _, err := r.client.ask(ctx, r.handlers.listen()); err != nil {
		return err
	}
	return r.handle(ctx, message{Op: "start"})
}

// serve calls handlers until ctx ends, the script leaves, or there is an error.
func (r *runner) serve(ctx context.Context) error {
	var ticks <-chan time.Time
	if r.handlers["tick"] != nil {
		ticker := time.NewTicker(time.Second / world.TicksPerSecond) // it drops those that come during a call
		defer ticker.Stop()
		ticks = ticker.C
	}
	for !r.leaving && ctx.Err() == nil {
		var saveDue <-chan time.Time
		if r.file.unsaved() {
			saveDue = time.After(time.Until(r.savedAt.Add(saveEvery)))
		}
		var err error
		select {
		case event := <-r.client.events:
			err = r.handle(ctx, event)
		case <-ticks:
			err = r.handle(ctx, message{Op: "tick"})
		case <-saveDue:
			r.save()
		case <-r.client.done:
			for len(r.client.events) > 0 && err == nil {
				err = r.handle(ctx, <-r.client.events)
			}
			return cmp.Or(r.client.err, err)
		case <-ctx.Done():
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// handle calls the handler for an event, a tick or the start, if the script has one.
func (r *runner) handle(ctx context.Context, m message) error {
	handler := r.handlers[m.Op]
	if handler == nil {
		return nil
	}
	err := r.call(ctx, false, func(thread *starlark.Thread) (err error) {
		args := make(starlark.Tuple, handler.NumParams())
		if len(args) > 0 {
			if args[0], err = fromJSON(thread, m.line); err != nil {
				return err
			}
		}
		_, err = starlark.Call(thread, handler, args, nil)
		return err
	})
	if errors.Is(err, bounded.ErrAbandoned) {
		return fmt.Errorf("%v: %w", handler.Position(), err)
	}
	began := time.Now()
	if stateErr := r.file.encode(r.state); err == nil && stateErr != nil {
		return fmt.Errorf("%v: after %s, %w", handler.Position(), handler.Name(), stateErr)
	}
	r.rest += restFactor * time.Since(began)
	if m.Op != "tick" && len(r.client.events) == 0 {
		r.save()
	}
	if err == nil {
		r.takeRest(ctx)
	}
	return err
}

// call runs Starlark within the limits of one call.
func (r *runner) call(ctx context.Context, topLevel bool, f func(*starlark.Thread) error) error {
	busy, err := bounded.Run(ctx, func(thread *starlark.Thread) error {
		c := &call{runner: r, topLevel: topLevel}
		thread.SetLocal(callKey, c)
		thread.Print = c.print
		return f(thread)
	})
	r.rest += restFactor * busy
	if err != nil && strings.Contains(err.Error(), " frozen ") {
		err = fmt.Errorf("%w: globals cannot change, so keep what does in state", err)
	}
	return err
}

// takeRest sleeps off the time that the script has run, unless that is too little to notice.
func (r *runner) takeRest(ctx context.Context) {
	const shortest, longest = 5 * time.Millisecond, 5 * time.Second
	if r.rest < shortest {
		return
	}
	select {
	case <-time.After(min(r.rest, longest)):
	case <-ctx.Done():
	}
	r.rest = 0
}

func (r *runner) save() {
	if !r.file.unsaved() {
		return
	}
	r.savedAt = time.Now()
	if err := r.file.save(); err != nil {
		const retryAfter = time.Minute
		r.savedAt = r.savedAt.Add(retryAfter)
		r.log.problem("goes on", err)
	}
}
