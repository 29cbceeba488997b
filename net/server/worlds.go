package server

import (
	"context"
	"errors"
	"log/slog"
	"sync"

	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

// otherWorlds opens and closes the stores of the worlds beside the main one, for the host.
// It belongs to the world loop, and to whoever stops the server once that has ended.
type otherWorlds struct {
	*store.Worlds
	server *Server
	main   *store.Store
	opened map[string]*openedWorld // the newest opening of each, even if it is over
	run    func(context.Context, *World)

	mu     sync.Mutex
	failed error // why some could not be saved
}

// An openedWorld is a world from one opening to its closing.
type openedWorld struct {
	store  *store.Store // nil once it is being closed
	ctx    context.Context
	cancel context.CancelFunc
	closed chan struct{} // closed once its folder is unlocked
	ran    chan struct{} // closed once run has returned for it; nil if run has not been called
}

// Add implements [host.Worlds]. A new world limits /tp if the main one does.
func (o *otherWorlds) Add(name string, rules world.Rules) (broughtBack bool, err error) {
	return o.Worlds.Add(name, store.Settings{Rules: rules, TeleportLocked: o.main.Settings().TeleportLocked})
}

// Open implements [host.Worlds].
func (o *otherWorlds) Open(name string) (host.Store, error) {
	w := &openedWorld{closed: make(chan struct{})}
	if last := o.opened[name]; last != nil {
		<-last.closed
		w.ran = last.ran
	}
	log := o.server.config.Log.With("world", name)
	var err error
	if w.store, err = o.Worlds.Open(name, store.Options{Log: log}); err != nil {
		return nil, err
	}
	log.Info("opened the world")
	w.ctx, w.cancel = context.WithCancel(o.server.ctx)
	o.opened[name] = w
	o.startRunning(name, w)
	return w.store, nil
}

// startRunning calls run for a world, once any call for its last opening has returned.
func (o *otherWorlds) startRunning(name string, w *openedWorld) {
	if o.run == nil || w.store == nil {
		return
	}
	run, earlier, ran := o.run, w.ran, make(chan struct{})
	handle := &World{Name: name, Dir: o.Dir(name), server: o.server, open: w.ctx}
	w.ran = ran
	o.server.workers.Go(func() {
		defer close(ran)
		if earlier != nil {
			<-earlier
		}
		run(handle.open, handle)
	})
}

// Close implements [host.Worlds]. The saving goes on in the background.
func (o *otherWorlds) Close(name string) {
	w, log := o.opened[name], o.server.config.Log
	folder := w.store
	w.store = nil
	w.cancel()
	go func() {
		defer close(w.closed)
		var err error
		if panicked := crash.Catch(func() { err = folder.Close() }); panicked != nil {
			err = panicked
		}
		o.noteClosed(log.With("world", name), err)
	}()
}

func (o *otherWorlds) noteClosed(log *slog.Logger, err error) {
	if err == nil {
		log.Info("saved and closed the world")
		return
	}
	log.Error("cannot save the world", "error", err)
	o.mu.Lock()
	defer o.mu.Unlock()
	o.failed = errors.Join(o.failed, err)
}

// closeAll returns once every world is saved.
func (o *otherWorlds) closeAll() error {
	for name, w := range o.opened {
		if w.store != nil {
			o.Close(name)
		}
	}
	for _, w := range o.opened {
		<-w.closed
	}
	return o.failed
}

// withKeptMachines checks the settings of every world, and returns the names of those
// that must be open with nobody there.
func withKeptMachines(worlds *store.Worlds) (names []string, err error) {
	for _, name := range worlds.Names() {
		settings, err := worlds.Settings(name)
		if err != nil {
			return nil, err
		}
		if len(settings.Kept) > 0 {
			names = append(names, name)
		}
	}
	return names, nil
}

// A World is one of a server's worlds, for as long as it is open.
type World struct {
	Name string
	Dir  string // its folder

	server *Server
	open   context.Context // ends when it is closed
}

// MainWorld returns the world that players join in, which is open as long as the server is.
func (s *Server) MainWorld() *World {
	return &World{Name: store.MainWorld, Dir: s.config.Dir, server: s, open: s.ctx}
}

// OnOtherWorlds has run called for each other world that is open, and each time that one
// opens, on a goroutine of its own. It must return once ctx ends, which is when that world closes.
func (s *Server) OnOtherWorlds(run func(ctx context.Context, w *World)) {
	s.world.call(func() {
		s.others.run = run
		for name, w := range s.others.opened {
			s.others.startRunning(name, w)
		}
	})
}

// host returns the world's host, or nil if the world has closed. It runs on the world loop.
func (w *World) host() *host.Host {
	if w.open.Err() != nil {
		return nil
	}
	return w.server.world.host.RunningWorld(w.Name)
}

// withHost runs f on the world loop, unless the world has closed.
func (w *World) withHost(f func(*host.Host)) {
	w.server.world.call(func() {
		if h := w.host(); h != nil {
			f(h)
		}
	})
}
