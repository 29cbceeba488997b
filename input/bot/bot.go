package bot

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"

	"github.com/px64/px64/net/client"
	"github.com/px64/px64/world"
)

// Config is who a bot is, and how it connects. The zero Config will do.
type Config struct {
	// Name may come back changed, if someone has it.
	Name string
	// Look is the bot's; the zero Look is the usual smiling face.
	Look world.Look
	// Password is for a server that asks for one.
	Password string
	// Reconnect makes the bot join again whenever its session ends, after a pause that
	// doubles with each failure. Only a refused password makes it give up. A call that
	// is acting when the session ends fails, and later ones wait for the new session.
	// The events then go on with [world.MapChanged].
	Reconnect bool
	// Log, unless nil, is told of each session's start and of each reconnection.
	Log *slog.Logger
}

// The pauses before reconnecting. A session that outlasts the longest resets them.
const (
	shortestPause = 250 * time.Millisecond
	longestPause  = 30 * time.Second
)

// A Bot is a player that a program controls. It keeps up with the server however
// slowly it is used. Its methods may be called from any goroutine.
type Bot struct {
	address client.Address
	config  Config
	join    joiner
	life    context.Context
	end     context.CancelCauseFunc
	kept    chan struct{} // closed when keep has returned

	visit   atomic.Pointer[visit]
	lost    atomic.Bool   // a past session ended with commands that no Sync had confirmed
	looking chan struct{} // has an item while sight is in use
	sight   hold

	reading sync.Mutex
	feed    feed
	unread  []world.Event
}

// A visit is one session of a bot's.
type visit struct {
	*client.Session
	spawn        world.Point
	sent, synced atomic.Int64 // counts of commands
	replaced     chan struct{}
}

// Connect joins the server at an address, which is host[:port], perhaps with
// classic://, overhaul:// or delta:// in front. ctx governs the joining only.
func Connect(ctx context.Context, address string, config Config) (*Bot, error) {
	parsed, err := client.ParseAddress(address)
	if err != nil {
		return nil, err
	}
	player := client.Config{Name: cmp.Or(config.Name, "bot"), Look: config.Look, Password: config.Password}
	return start(ctx, parsed, config, func(ctx context.Context) (*client.Session, error) {
		return client.Dial(ctx, address, player)
	})
}

// A joiner starts a session.
type joiner func(context.Context) (*client.Session, error)

func start(ctx context.Context, address client.Address, config Config, join joiner) (*Bot, error) {
	config.Log = cmp.Or(config.Log, slog.New(slog.DiscardHandler))
	b := &Bot{address: address, config: config, join: join, kept: make(chan struct{}), looking: make(chan struct{}, 1)}
	v, err := b.dial(ctx)
	if err != nil {
		return nil, err
	}
	b.visit.Store(v)
	b.feed.visit = v
	b.life, b.end = context.WithCancelCause(context.Background())
	go b.keep(v)
	return b, nil
}

func (b *Bot) dial(ctx context.Context) (*visit, error) {
	s, err := b.join(ctx)
	if err != nil {
		return nil, err
	}
	v := &visit{Session: s, replaced: make(chan struct{})}
	self := v.self()
	v.spawn = self.At
	b.config.Log.Info("joined", "server", b.address.HostPort(), "link", s.Status().Link, "name", self.Name)
	return v, nil
}

// keep closes each session as it ends, and starts the next if there is to be one.
func (b *Bot) keep(v *visit) {
	defer close(b.kept)
	pause := shortestPause
	for {
		began := time.Now()
		select {
		case <-v.Done():
		case <-b.life.Done():
		}
		v.Close()
		if time.Since(began) > longestPause {
			pause = shortestPause
		}
		next, err := (*visit)(nil), v.Err()
		for ; next == nil; pause = min(2*pause, longestPause) {
			if !b.config.Reconnect || errors.Is(err, client.ErrPasswordNeeded) || errors.Is(err, client.ErrWrongPassword) {
				b.end(err)
			}
			if b.life.Err() != nil {
				return
			}
			b.config.Log.Warn("reconnecting", "cause", err, "pause", pause)
			select {
			case <-time.After(pause + rand.N(pause/2)): // so that a crowd does not come back at once
				next, err = b.dial(b.life)
			case <-b.life.Done():
			}
		}
		if v.sent.Load() > v.synced.Load() {
			b.lost.Store(true)
		}
		b.visit.Store(next)
		close(v.replaced)
		v = next
	}
}

// live returns a session that has not ended, and waits for one if it must.
func (b *Bot) live(ctx context.Context) (*visit, error) {
	for {
		v := b.visit.Load()
		if err := cmp.Or(context.Cause(ctx), b.Err()); err != nil || v.Err() == nil {
			return v, err
		}
		select {
		case <-v.replaced:
		case <-b.life.Done():
		case <-ctx.Done():
		}
	}
}

// Close gives the commands already sent a moment to reach the server, and leaves.
func (b *Bot) Close() {
	b.end(client.ErrClosed)
	<-b.kept
}

// Done returns a channel that is closed when the bot has left for good.
func (b *Bot) Done() <-chan struct{} { return b.life.Done() }

// Err returns why the bot has left for good, such as a [*client.KickError], or nil
// if it has not.
func (b *Bot) Err() error { return context.Cause(b.life) }

// Session returns the bot's newest session, for its status and for what else this
// package does not wrap.
func (b *Bot) Session() *client.Session { return b.visit.Load().Session }
