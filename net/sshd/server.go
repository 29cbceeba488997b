package sshd

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"time"

	"golang.org/x/crypto/ssh"

	"github.com/px64/px64/internal/crash"
)

// Config says what a server offers, and to how many.
type Config struct {
	// Handler runs one session, and must return soon after ctx ends. Its error is shown to the
	// client, whose exit status is then 1. A panic is logged, and ends that session alone.
	Handler func(ctx context.Context, session *Session) error
	// HostKeyFile holds the key by which clients know the server, and is made if need be.
	// With none, or if it cannot be made, the server uses a temporary key.
	HostKeyFile string
	// MaxSessions is how many sessions may run at once. 0 means 100.
	MaxSessions int
	// MaxPerAddress is how many may come from one address. 0 means 32, and any number
	// from the loopback address.
	MaxPerAddress int
	// Log records refusals and errors. It may be nil.
	Log *slog.Logger
}

// timeouts are the limits on time, which tests shorten.
type timeouts struct {
	login     time.Duration // from connecting to the start of the session
	keepalive time.Duration // between requests for a sign of life
	stall     time.Duration // for the answer to one, and for any write
	rejoin    time.Duration // for that answer, once the same user has connected again
	goodbye   time.Duration // for a session that is ending to write its last output
}

var errStopping = errors.New("the server is stopping")

// A Server accepts SSH connections at one address.
type Server struct {
	config   Config
	timeouts timeouts
	ssh      *ssh.ServerConfig
	hostKey  ssh.PublicKey
	listener net.Listener
	registry registry

	ctx     context.Context
	cancel  context.CancelCauseFunc
	workers crash.Group
}

// Listen starts a server at a host and port. Port 0 picks a free one.
func Listen(address string, config Config) (*Server, error) {
	return listen(address, config, timeouts{
		login: 30 * time.Second, keepalive: 10 * time.Second, stall: time.Minute, rejoin: 2 * time.Second, goodbye: 3 * time.Second,
	})
}

func listen(address string, config Config, limits timeouts) (*Server, error) {
	if config.Handler == nil || config.MaxSessions < 0 || config.MaxPerAddress < 0 {
		return nil, errors.New("sshd.Config needs a Handler, and its limits cannot be negative")
	}
	config.Log = cmp.Or(config.Log, slog.New(slog.DiscardHandler))
	key, err := loadHostKey(config.HostKeyFile, config.Log)
	if err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", address)
	if op, ok := errors.AsType[*net.OpError](err); ok {
		err = op.Err // the rest repeats the address
	}
	if err != nil {
		return nil, fmt.Errorf("cannot listen for SSH on %s: %w", address, err)
	}
	s := &Server{
		config: config, timeouts: limits, ssh: newSSHConfig(key), hostKey: key.PublicKey(), listener: listener,
		registry: registry{maxSessions: cmp.Or(config.MaxSessions, defaultMaxSessions), maxPerAddress: config.MaxPerAddress},
	}
	s.ctx, s.cancel = context.WithCancelCause(context.Background())
	s.workers.OnPanic = s.logPanic
	s.workers.Go(s.accept)
	return s, nil
}

// Addr returns the address that the server listens on.
func (s *Server) Addr() net.Addr { return s.listener.Addr() }

// Fingerprint returns the fingerprint of the host's key, as an SSH client shows it.
func (s *Server) Fingerprint() string { return ssh.FingerprintSHA256(s.hostKey) }

// Close ends every session's context, and waits for the handlers. A client that
// has stopped reading delays it by three seconds at most.
func (s *Server) Close() {
	s.cancel(errStopping)
	s.listener.Close()
	s.workers.Wait()
}

func (s *Server) logPanic(err error) {
	s.config.Log.Error("an SSH session failed", "error", err.Error())
}

func (s *Server) accept() {
	for {
		socket, err := s.listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil { // most likely out of file descriptors, which is temporary
			s.config.Log.Warn("cannot accept an SSH connection", "error", err)
			time.Sleep(100 * time.Millisecond)
			continue
		}
		c := newConnection(s, socket)
		if !s.registry.add(c) {
			c.socket.Close()
			continue
		}
		s.workers.Go(func() {
			defer s.registry.remove(c)
			c.serve()
		})
	}
}
