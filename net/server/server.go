package server

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/world/store"
)

const stopReason = "The server is stopping."

// A Server runs a main world, and any others in its folder. Its methods may be called from any goroutine.
type Server struct {
	config    Config
	world     *worldLoop
	others    *otherWorlds
	positions positionWriter
	streams   connLimiter // counts the connections from listeners
	hostKey   func() (tls.Certificate, error)
	private   *privateLinks // set before the first listener is served
	batch     sendBatch

	ctx      context.Context // ends when the server begins to stop
	cancel   context.CancelFunc
	workers  crash.Group
	panicked atomic.Pointer[error] // the first panic among the workers
	close    func() error
}

// Open opens a world and starts it. Nobody can join until [Server.Listen],
// [Server.ListenOn] or [Server.Pipe] is called.
func Open(config Config) (*Server, error) {
	if err := config.check(); err != nil {
		return nil, err
	}
	if config.Log == nil {
		config.Log = slog.New(slog.DiscardHandler)
	}
	worlds, err := store.FindWorlds(config.Dir, config.Log)
	if err != nil {
		return nil, err
	}
	if config, err = config.withOriginal(worlds.Original); err != nil {
		return nil, err
	}
	folder, err := worlds.Open(store.MainWorld, store.Options{Rules: config.Rules, Spawn: config.Spawn, Log: config.Log})
	if err != nil {
		return nil, err
	}
	kept, err := withKeptMachines(worlds)
	if err != nil {
		return nil, errors.Join(err, folder.Close())
	}
	s, saved := newServer(config, worlds, folder), folder.Settings()
	if err := s.world.host.SpawnError(); err != nil {
		s.cancel()
		err = fmt.Errorf("nobody could arrive at the spawn %v: %w: repair that file, or move it away", saved.Spawn, err)
		return nil, errors.Join(err, folder.Close())
	}
	config.Log.Info("opened the world", "dir", config.Dir, "rules", saved.Rules, "spawn", saved.Spawn)
	if names := worlds.Names(); len(names) > 0 {
		config.Log.Info("found other worlds", "names", strings.Join(names, " "))
	}
	s.workers.Go(func() { s.world.run(s.ctx, s.fail) })
	s.workers.Go(s.world.spectators.run)
	s.workers.Go(func() { s.positions.run(folder, config.Log) })
	for _, name := range kept {
		s.world.call(func() { _, _ = s.world.host.OpenWorld(name) }) // it logs a failure
	}
	return s, nil
}

// newServer returns a server whose main world is open, and whose goroutines have yet to start.
func newServer(config Config, worlds *store.Worlds, folder *store.Store) *Server {
	s := &Server{config: config, streams: connLimiter{limits: config.forHost(folder)}, positions: newPositionWriter()}
	s.others = &otherWorlds{Worlds: worlds, server: s, main: folder, opened: map[string]*openedWorld{}}
	s.ctx, s.cancel = context.WithCancel(context.Background())
	s.hostKey = sync.OnceValues(config.loadHostKey)
	s.close, s.workers.OnPanic = sync.OnceValue(s.stop), s.fail

	hostConfig := config.forHost(folder)
	hostConfig.Worlds, hostConfig.SavePositions, hostConfig.Stop = s.others, s.positions.put, s.cancel
	var err error
	if hostConfig.Positions, err = folder.Positions(); err != nil {
		config.Log.Warn("cannot read where the players were, so they start at the spawn", "error", err)
	}
	s.world = newWorldLoop(config, hostConfig, folder)
	return s
}

// OriginalPort returns the port in the folder's config.txt, if the original server left one, or 0.
func (s *Server) OriginalPort() uint16 { return s.others.Original.Port }

// Listen accepts players at a host and port, on TCP and UDP, and returns the address
// that it got. Port 0 picks a free one.
func (s *Server) Listen(address string) (net.Addr, error) {
	listener, packets, err := listen(address)
	if err == nil {
		err = s.ListenOn(listener, packets)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot listen on %s: %w", address, err)
	}
	return listener.Addr(), nil
}

// ListenOn is [Server.Listen] for sockets that the caller has opened, and also
// returns at once. The server closes them when it stops, or now if there is an error.
//
// The listener carries the overhaul and classic links, and packets the plain delta link and
// feed. A private link starts on the first and may move to the second. Either may be nil.
// Clients look for both at one port number.
//
// Bans and limits go by the remote IP address. Connections that have none, such as
// those of a Unix socket, share one limit, and datagrams that have none are ignored.
func (s *Server) ListenOn(listener net.Listener, packets net.PacketConn) error {
	if listener == nil && packets == nil {
		return errors.New("the server was given neither a listener nor a packet connection")
	}
	key, err := s.hostKey()
	started := err == nil && s.world.call(func() {
		if s.private == nil {
			s.private = s.servePrivate(key)
		}
		if listener != nil {
			s.workers.Go(func() { s.accept(listener) })
			s.workers.Go(func() { <-s.ctx.Done(); listener.Close() })
		}
		if packets != nil {
			s.serveUDP(newUDPSocket(packets, &s.batch))
		}
	})
	if started {
		return nil
	}
	if listener != nil {
		listener.Close()
	}
	if packets != nil {
		packets.Close()
	}
	return cmp.Or(err, errors.New("the server has stopped"))
}

// Pipe returns a connection within this process, to be given to client.Join. Its
// player owns the world: it needs no password, and is an operator.
func (s *Server) Pipe() net.Conn { return s.pipe(host.Origin{Owner: true}) }

func (s *Server) pipe(origin host.Origin) net.Conn {
	ours, theirs := net.Pipe()
	if !s.world.call(func() { s.workers.Go(func() { s.serveStream(ours, origin) }) }) {
		ours.Close()
	}
	return theirs
}

// Command runs one of the chat commands as an operator who is not in the world,
// and returns the reply once the command is done. The leading "/" may be left out.
func (s *Server) Command(line string) (reply []string) {
	answered := make(chan []string, 1)
	s.world.call(func() { s.world.host.Console(line, func(reply []string) { answered <- reply }) })
	select {
	case reply = <-answered:
		return reply
	case <-s.world.stopped:
	}
	if len(answered) > 0 {
		return <-answered
	}
	return []string{"The server has stopped."}
}

// Done returns a channel that is closed when the server begins to stop: because
// of [Server.Close] or /stop, or because one of its goroutines has panicked. Close must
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
	<-s.world.stopped
	s.positions.close()
	err := errors.Join(s.others.closeAll(), s.world.store.Close())
	s.workers.Wait()
	if panicked := s.panicked.Load(); panicked != nil && !errors.Is(err, *panicked) {
		err = errors.Join(*panicked, err)
	}
	if err == nil {
		s.config.Log.Info("saved the world and stopped")
	}
	return err
}
