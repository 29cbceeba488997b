// Package guest runs the game for someone who has connected by SSH. The game runs in the
// server's process, so it is given no files, no sound, no way to another server, and
// limits on its use of the processor and of memory.
package guest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"strings"
	"time"

	"github.com/px64/px64/internal/app"
	"github.com/px64/px64/internal/config"
	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/sshd"
	"github.com/px64/px64/render/term"
)

const (
	// joinTime is how long a guest may take to give the password.
	joinTime = time.Minute
	jobTime  = 5 * time.Second
)

// A Pipe connects a guest to the server, as server.Server.GuestPipe does.
type Pipe func(addr net.Addr, key string) net.Conn

// Handler returns the [sshd.Config.Handler] that plays on a server.
func Handler(pipe Pipe) func(context.Context, *sshd.Session) error {
	limits := tui.Limits{
		CoreShare: 0.2, PictureCells: 8192, MapCells: 128 << 10, EditCells: 128 * 128, Gates: 200, Jobs: tui.NewJobQueue(jobTime),
	}
	return func(ctx context.Context, session *sshd.Session) error { return play(ctx, session, pipe, limits) }
}

// play runs one guest's game. It ends with their place in the world, and returns why that ended.
func play(ctx context.Context, guest *sshd.Session, pipe Pipe, limits tui.Limits) (err error) {
	profile, err := profileOf(guest.Term)
	if err != nil {
		return err
	}
	gameCtx, end := context.WithCancelCause(ctx)
	defer end(nil)
	tooSlow := time.AfterFunc(joinTime, func() {
		end(fmt.Errorf("the login took too long: the limit is %v seconds", joinTime.Seconds()))
	})
	defer tooSlow.Stop()
	dial := func(ctx context.Context, _ string, player client.Config) (*client.Session, error) {
		session, err := client.Join(ctx, pipe(guest.Addr, guest.Key), player)
		if err == nil {
			tooSlow.Stop()
			go func() {
				if <-session.Done(); !errors.Is(session.Err(), client.ErrClosed) {
					end(session.Err())
				}
			}()
		}
		return session, err
	}

	settings := config.Default()
	settings.Name = nameOf(guest.User)
	game, err := app.New(gameCtx, app.Options{
		UI: tui.Options{Settings: settings, Limits: limits},
		Start: app.Destination{Address: "px64", Password: guest.Password, Dial: dial, Describe: func(status *client.Status) {
			status.Link, status.Private, status.RoundTrip = "ssh", true, guest.RoundTrip()
		}},
	})
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(game.Close(), err) }()
	terminal, err := term.New(guest.Tty, profile)
	if err != nil {
		return err
	}
	defer terminal.Close()
	err = game.Run(terminal)
	if why := context.Cause(gameCtx); why != nil && why != context.Canceled {
		return why
	}
	return err
}

// nameOf returns the player's name for an SSH user name.
func nameOf(user string) string {
	const maxBytes = 256 // far more than a name has
	name := []rune(strings.TrimSpace(text.Clean(text.Cut(user, maxBytes))))
	return cmp.Or(strings.TrimSpace(string(name[:min(len(name), config.MaxName)])), "guest")
}

// profileOf returns what a terminal is taken to show until it has been asked. The host's
// environment says nothing about a guest's terminal, and the guest's is not sent.
func profileOf(termName string) (term.Profile, error) {
	const maxBytes = 64
	return term.Detect(func(variable string) string {
		if variable == "TERM" {
			return cmp.Or(text.Cut(termName, maxBytes), "unknown")
		}
		return ""
	})
}
