package viewer

import (
	"context"
	"errors"
	"testing"

	"go.uber.org/goleak"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/internal/config"
	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/internal/termtest"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestWatchInATerminal(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	host, addr := livetest.Serve(t, server.Config{})
	ann, err := client.Join(t.Context(), host.Pipe(), client.Config{Name: "ann"})
	must(err)
	defer ann.Close()
	dial := func(ctx context.Context, password string) (*client.Spectator, error) {
		return client.Watch(ctx, addr, client.Config{Name: "eve", Password: password})
	}
	eve, err := dial(t.Context(), "")
	must(err)
	defer eve.Close()

	tty := termtest.NewTty(80, 24)
	terminal, err := term.New(tty, term.Profile{Palette: assets.CGA()})
	must(err)
	defer terminal.Close()
	v, err := Watch(t.Context(), tui.Options{Settings: config.Default()}, Server{Spectator: eve, Dial: dial})
	must(err)
	ended := make(chan error, 1)
	go func() { ended <- v.Run(terminal) }()

	must(ann.Apply(t.Context(), world.Place{At: world.Pt(-19, 0), Block: world.Wall, Look: world.Look{Char: '#', Color: 7}}))
	must(ann.Apply(t.Context(), world.Move{Dir: world.South}))
	tty.Await(t, "watching", "0, 1  following ann", "#")
	tty.Type("d", "t", "hello", "\r")
	tty.Await(t, "2, 1  free camera", "<eve, watching> hello")
	tty.Type("\t")
	tty.Await(t, "following ann")

	host.Command("kick eve once")
	tty.Await(t, "Disconnected", "once", "Reconnect")
	tty.Type("\r")
	tty.Await(t, "Reconnected.", " watching ", "following ann")

	host.Command("kick eve twice")
	tty.Await(t, "twice")
	tty.Type("\x1b[27u")
	tty.AwaitGone(t, "Quit")
	tty.Type("r")
	tty.AwaitGone(t, "disconnected")

	host.Command("kick eve again")
	tty.Await(t, "again")
	tty.Type("q\r")
	if err := <-ended; !errors.As(err, new(*client.KickError)) {
		t.Errorf("got %v, want a kick", err)
	}
}
