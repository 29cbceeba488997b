package client

import (
	"context"
	"errors"
	"fmt"
	"net"
	"strings"
	"time"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/overhaulwire"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

const connectTimeout = 10 * time.Second

// Config is who the player is.
type Config struct {
	// Name is the name to ask for; "player" if it is empty. The server shortens one
	// that is too long, and adds a number to one that is in use.
	Name string
	// Look is the player's; the zero Look is the usual smiling face.
	Look world.Look
	// Password is for a server that asks for one. A plain link does not protect it, and a
	// classic server's challenge gives it away, so use one that you use nowhere else.
	Password string
	// KeyFile holds the key by which servers know the player on a private link, and is
	// made at first use. With none the link is as private, but no name is kept for the player.
	KeyFile string
	// KnownHostsFile remembers each server's key at first use, so that another is refused
	// with [ErrUntrusted]. With none, only a fingerprint in the address is checked.
	KnownHostsFile string
	// Resume asks to start in the world and at the place where this player last left, and
	// not at the spawn. Only a px64 server after the first release remembers that.
	Resume bool
	// ViewOf is for load tests. If it is a session on the same px64 server, the new one
	// simulates nothing, though the server sends it as much as ever. Its view has only its own
	// player, and those of its chunks that ViewOf holds too. It gets no events from the world.
	ViewOf *Session
}

func (c Config) player() replica.Config {
	if c.Look == (world.Look{}) {
		c.Look = world.KindPlayer.DefaultLook(0)
	}
	if c.Name == "" {
		c.Name = "player"
	}
	return replica.Config{Name: c.Name, Look: c.Look, Password: c.Password, Resume: c.Resume}
}

// A dialer joins a server over one kind of link.
type dialer func(ctx context.Context, a Address, config Config) (*Session, error)

// dialers has an entry for each scheme of an address.
var dialers = map[string]dialer{
	"":         detect,
	"classic":  dialClassic,
	"delta":    dialDelta,
	"overhaul": dialOverhaul,
}

// Dial joins the server at an address (see [ParseAddress]), and returns once the
// player is in the world. ctx limits the joining only, not the session.
func Dial(ctx context.Context, address string, config Config) (*Session, error) {
	a, err := ParseAddress(address)
	if err != nil {
		return nil, err
	}
	s, err := dialers[a.Scheme](ctx, a, config)
	if err != nil {
		return nil, fmt.Errorf("cannot join %v: %w", a, err)
	}
	return s, nil
}

// Join is [Dial] for a connection that is already open to a px64 server, such as
// the pipe of one in this process. The session owns the connection from then on.
func Join(ctx context.Context, conn net.Conn, config Config) (*Session, error) {
	if conn == nil {
		return nil, errors.New("cannot join: the connection is nil")
	}
	return joinOverhaul(ctx, conn, config, msg.Version2, "local")
}

func connect(ctx context.Context, network string, a Address) (net.Conn, error) {
	conn, err := (&net.Dialer{Timeout: connectTimeout}).DialContext(ctx, network, a.HostPort())
	if op, ok := errors.AsType[*net.OpError](err); ok {
		err = op.Err // the rest repeats the address
	}
	return conn, err
}

func joinOverhaul(ctx context.Context, conn net.Conn, config Config, version int, name string) (*Session, error) {
	return start(ctx, conn, config.newLink(new(overhaulwire.Client), version), name, nil)
}

// dialOverhaul offers version 2, and version 1 to a server that refuses it.
func dialOverhaul(ctx context.Context, a Address, config Config) (*Session, error) {
	conn, err := connect(ctx, "tcp", a)
	if err != nil {
		return nil, err
	}
	s, err := joinOverhaul(ctx, conn, config, msg.Version2, "overhaul")
	if err == nil || isPasswordError(err) || ctx.Err() != nil {
		return s, err
	}
	s, retryErr := dialVersion1(ctx, a, config)
	if retryErr == nil || isPasswordError(retryErr) || strings.Contains(strings.ToLower(err.Error()), "version") {
		return s, retryErr
	}
	return nil, err // the second refusal may only mean that this server needs version 2
}

func isPasswordError(err error) bool {
	return errors.Is(err, ErrPasswordNeeded) || errors.Is(err, ErrWrongPassword)
}

func dialVersion1(ctx context.Context, a Address, config Config) (*Session, error) {
	conn, err := connect(ctx, "tcp", a)
	if err != nil {
		return nil, err
	}
	return joinOverhaul(ctx, conn, config, msg.Version1, "overhaul v1")
}
