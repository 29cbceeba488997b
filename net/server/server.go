// Package server hosts a world, for players on the network or in the same process.
//
//	s, err := server.Open(server.Config{Dir: "myworld"})
//	if err != nil {
//		log.Fatal(err)
//	}
//	defer s.Close()
//	addr, err := s.Listen("127.0.0.1:20064")
//
// One goroutine owns the world. Each connection has a goroutine that reads and
// one that writes, and they reach the world only by handing it functions to run.
package server

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"sync"
	"sync/atomic"

	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

const stopReason = "The server is stopping."

// Config says which world to host, and how.
type Config struct {
	// Dir is the world's folder. It is created if need be.
	Dir string
	// Rules and Spawn, unless nil, replace the world's own.
	Rules *world.Rules
	Spawn *world.Point
	// Password, unless empty, is asked of every player who joins over the network.
	Password string
	// OperatorPassword, unless empty, makes an operator of a player who says "/id" and it.
	OperatorPassword string
	// MaxPlayers is how many may play at once. 0 means 1,000.
	MaxPlayers int
	// MaxPerAddress is how many may connect from one address. 0 means 64, and any
	// number from the loopback address.
	MaxPerAddress int
	// NoSpectators turns away those who come to watch.
	NoSpectators bool
	// Log hears who comes and goes, and what goes wrong. It may be nil.
	// The world waits while a line is logged.
	Log *slog.Logger
}

// A Server runs one world. Its methods may be called from any goroutine.
type Server struct {
	config   Config
	ctx      context.Context // ends when the server begins to stop
	cancel   context.CancelFunc
	panicked atomic.Pointer[error] // the first panic of its goroutines
	store    *store.Store
	calls    chan func()
	stopped  chan struct{} // closed when the world's goroutine has ended
	door     door
	gallery  *gallery
	workers  crash.Group
	close    func() error

	// These belong to the world's goroutine.
	host      *host.Host
	clock     clock
	meter     meter
	conns     map[*conn]bool
	listeners []io.Closer
}

// Open opens a world and starts it. Nobody can join until [Server.Listen] or
// [Server.Pipe] is called.
func Open(config Config) (*Server, error) {
	if config.Log == nil {
		config.Log = slog.New(slog.DiscardHandler)
	}
	folder, err := store.Open(config.Dir, store.Options{Rules: config.Rules, Spawn: config.Spawn, Log: config.Log})
	if err != nil {
		return nil, err
	}
	hosting := host.Config{
		Store: folder, Log: config.Log, Password: config.Password, OperatorPassword: config.OperatorPassword,
		MaxPlayers: config.MaxPlayers, MaxPerAddress: config.MaxPerAddress,
	}
	s := &Server{
		config: config, store: folder, calls: make(chan func()), stopped: make(chan struct{}),
		host: host.New(hosting), door: door{limits: hosting},
		conns: map[*conn]bool{},
	}
	saved := folder.Settings()
	config.Log.Info("opened the world", "dir", config.Dir, "rules", saved.Rules, "spawn", saved.Spawn)
	s.ctx, s.cancel = context.WithCancel(context.Background())
	s.workers.OnPanic = s.fail
	s.close = sync.OnceValue(s.stop)
	s.openGallery()
	s.workers.Go(s.run)
	return s, nil
}

// Listen takes players at a host and port, on TCP and UDP, and returns the address
// that it got. Port 0 picks a free one.
func (s *Server) Listen(address string) (net.Addr, error) {
	listener, datagrams, err := listen(address)
	if err != nil {
		return nil, fmt.Errorf("cannot listen on %s: %w", address, err)
	}
	started := s.call(func() {
		s.listeners = append(s.listeners, listener)
		s.workers.Go(func() { s.accept(listener) })
		s.serveUDP(datagrams)
	})
	if !started {
		listener.Close()
		datagrams.Close()
		return nil, fmt.Errorf("cannot listen on %s: the server has stopped", address)
	}
	return listener.Addr(), nil
}

// Pipe returns a connection within this process, to be given to client.Join. Its
// player owns the world: it needs no password, and is an operator.
func (s *Server) Pipe() net.Conn {
	ours, theirs := net.Pipe()
	if !s.call(func() { s.workers.Go(func() { s.serve(ours, host.Origin{Owner: true}) }) }) {
		ours.Close()
	}
	return theirs
}

// Command runs one of the chat commands as an operator who is not in the world,
// and returns the reply. The leading "/" may be left out.
func (s *Server) Command(line string) (reply []string) {
	if !s.call(func() { reply = s.host.Command(line) }) {
		return []string{"The server has stopped."}
	}
	return reply
}

// Done returns a channel that is closed when the server begins to stop: because
// of [Server.Close], or because one of its goroutines has panicked. Close must
// still be called, and returns the panic as an error.
func (s *Server) Done() <-chan struct{} { return s.ctx.Done() }

// fail stops the server after a panic.
func (s *Server) fail(err error) {
	s.panicked.CompareAndSwap(nil, &err)
	s.cancel()
}

// Close tells the players that the server is stopping, and saves the world.
func (s *Server) Close() error { return s.close() }

func (s *Server) stop() error {
	s.cancel()
	<-s.stopped
	err := s.store.Close()
	s.workers.Wait()
	if panicked := s.panicked.Load(); panicked != nil && !errors.Is(err, *panicked) {
		err = errors.Join(*panicked, err)
	}
	if err == nil {
		s.config.Log.Info("saved the world and stopped")
	}
	return err
}
