package bot

import (
	"cmp"
	"context"
	"log/slog"
	"net"

	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/recording"
	"github.com/px64/px64/world"
)

// Config is who a bot is, and how it connects. The zero Config will do.
type Config struct {
	// Name is the player's name. The server changes it if another player has it.
	Name string
	// Look is the bot's; the zero Look is the default smiling face.
	Look world.Look
	// Password is for a server that asks for one.
	Password string
	// KeyFile and KnownHostsFile are as in [client.Config]. With neither the link is still
	// private, but the bot has no lasting name, and takes any server's key on trust.
	KeyFile, KnownHostsFile string
	// Reconnect makes the bot wait for the server, and join again whenever its session
	// ends, after a pause that doubles with each failure. It gives up on a refused
	// password or host key, or on a panic in the session.
	//
	// A call that is in progress when the session ends fails, and the next events are
	// [world.Disconnected] and [world.MapChanged]. Later calls wait until the bot has its
	// name, its look, its place and the area of its last [Bot.Look] again. If it cannot get
	// back to its place, the first of them fails.
	Reconnect bool
	// Resume starts the bot where it last left the server, and not at the spawn, as in [client.Config].
	Resume bool
	// Blueprints, unless empty, is the folder of saved blueprints. It lets the program that
	// [Bot.ServeJSON] and the like serve copy to, and paste from, .6cf files there or anywhere.
	Blueprints string
	// ViewOf is for load tests, and is as in [client.Config]. [Join] ignores it.
	ViewOf *client.Session
	// Log, unless nil, gets a record for each session's start and for each reconnection.
	Log *slog.Logger
}

// A Bot is a player that a program controls. It keeps up with the server however
// slowly it is used. Its methods may be called from any goroutine.
type Bot struct {
	conn       *connector
	events     eventReader
	blueprints string
}

// Connect joins the server at an address, which is host[:port], perhaps with
// classic://, overhaul:// or delta:// in front. ctx governs the joining only.
func Connect(ctx context.Context, address string, config Config) (*Bot, error) {
	parsed, err := client.ParseAddress(address)
	if err != nil {
		return nil, err
	}
	player := client.Config{Name: cmp.Or(config.Name, "bot"), Look: config.Look, Password: config.Password, Resume: config.Resume}
	player.KeyFile, player.KnownHostsFile, player.ViewOf = config.KeyFile, config.KnownHostsFile, config.ViewOf
	return start(ctx, parsed, config, func(ctx context.Context) (*client.Session, error) {
		return client.Dial(ctx, address, player)
	})
}

// Join is [Connect] for a px64 server in this process. pipe is its Pipe or its ScriptPipe
// method, and is called for each session.
func Join(ctx context.Context, pipe func() net.Conn, config Config) (*Bot, error) {
	player := client.Config{Name: cmp.Or(config.Name, "bot"), Look: config.Look, Resume: config.Resume}
	return start(ctx, client.Address{Host: "localhost"}, config, func(ctx context.Context) (*client.Session, error) {
		return client.Join(ctx, pipe(), player)
	})
}

func start(ctx context.Context, address client.Address, config Config, dial dialFunc) (*Bot, error) {
	conn := &connector{address: address, dial: dial, reconnect: config.Reconnect, log: cmp.Or(config.Log, slog.New(slog.DiscardHandler))}
	first, err := conn.start(ctx)
	if err != nil {
		return nil, err
	}
	return &Bot{conn: conn, events: eventReader{conn: conn, session: first}, blueprints: config.Blueprints}, nil
}

// Close gives the commands already sent a moment to reach the server, and leaves.
func (b *Bot) Close() { b.conn.close() }

// Done returns a channel that is closed when the bot has left and will not reconnect.
func (b *Bot) Done() <-chan struct{} { return b.conn.ctx.Done() }

// Err returns why [Bot.Done] is closed, such as a [*client.KickError], or nil if it is not.
func (b *Bot) Err() error { return context.Cause(b.conn.ctx) }

// Session returns the bot's newest session, for its status and for anything else that
// this package does not wrap.
func (b *Bot) Session() *client.Session { return b.conn.current.Load().Session }

// Record records what the bot sees into a new file, which "px64 replay" plays. A
// recording continues across reconnections. Stop it before closing the bot, and
// before starting another; stop reports any failure to write.
func (b *Bot) Record(path string) (stop func() error, err error) {
	r, err := recording.Start(b.conn, path)
	if err != nil {
		return nil, err
	}
	return r.Stop, nil
}
