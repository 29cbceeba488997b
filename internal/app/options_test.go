package app

import (
	"context"
	"errors"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/px64/px64/internal/config"
	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

// guestOptions is for a game with no files, no sound and no way to any server but s.
func guestOptions(s *server.Server, name string) Options {
	settings := config.Default()
	settings.Name = name
	dial := func(ctx context.Context, _ string, player client.Config) (*client.Session, error) {
		return client.Join(ctx, s.Pipe(), player)
	}
	return Options{UI: tui.Options{Settings: settings}, Start: Destination{Address: "town", Dial: dial}}
}

func TestTwoGamesInOneProcessAreIndependent(t *testing.T) {
	t.Parallel()
	s := livetest.Open(t, server.Config{})
	ann, bob := begin(t, guestOptions(s, "ann")), begin(t, guestOptions(s, "bob"))
	ann.Type("l \\ss", "thello\r") // a wall, narrow cells, and two steps
	ann.sees(" 0, 2 ", "2 here")
	bob.sees(" 0, 0 ", "<ann> hello")
	bob.shows(2, 0, "█")
	bob.Type("q")
	bob.sees("square")

	ann.Type("\x1a", "\x03") // Ctrl-Z, which must not stop the process, and Ctrl-C
	must(t, <-ann.ended)
	bob.Type(escape, "w")
	bob.sees("ann left.", " 0, -1 ")
}

func TestAPanicInOneGameEndsOnlyThatGame(t *testing.T) {
	t.Parallel()
	s := livetest.Open(t, server.Config{})
	o := guestOptions(s, "ann")
	o.Dial = func(context.Context, string, client.Config) (*client.Session, error) { panic("in the background") }
	ann, bob := begin(t, o), begin(t, guestOptions(s, "bob"))
	ann.Type("/join elsewhere\r")
	if err := <-ann.ended; !crash.Is(err) {
		t.Errorf("the game ended with %v, want its panic", err)
	}
	ann.Until(t, "the terminal to be restored", ann.Restored)
	bob.Type("d")
	bob.sees(" 1, 0 ")
}

func TestWhatIsLeftOutOfTheOptionsIsNotOffered(t *testing.T) {
	t.Parallel()
	s := livetest.Open(t, server.Config{})
	g := begin(t, guestOptions(s, "ann"))
	for _, test := range [][2]string{
		{"/join 127.0.0.1:1\r", "cannot join other servers"},
		{"/load " + filepath.Join(t.TempDir(), "a.6cf") + "\r", "cannot read or write files"},
		{"/home\r", "no world of your own"},
		{"\x10", "cannot read or write files"},
		{"M", "no sound"},
		{"\x12", "cannot read or write files"},
		{")", "no sound"},
		{"v l\x13", "cannot read or write files"},
	} {
		g.Type(test[0])
		g.sees(test[1])
	}

	g.Resize(200, 70)
	lacks := func(shown string, texts ...string) {
		t.Helper()
		g.sees(shown)
		for _, text := range texts {
			if strings.Contains(g.String(), text) {
				t.Errorf("%q is offered in\n%s", text, g)
			}
		}
		g.Type(escape)
	}
	lacks("Selected 2x1", "save", "PNG")
	g.Type("?")
	lacks("/name", "/join", "/home", "/load", "take a picture", "record, or stop", "louder", "save as a blueprint", "suspend")
	g.Type(";")
	lacks("Inspector", "picture", "Record")
	g.Type("q")
	lacks("Back to the game", "Join a", "own world", "Sound", "network")
	g.Type("/name amy\r", "B")
	g.sees("Blueprints")
	must(t, s.Close())
	lacks("Reconnect", "Join another", "own world")
}

func TestAGameNeedsAWayToItsFirstWorld(t *testing.T) {
	for want, start := range map[string]Destination{"no world of your own": {}, "cannot join": {Address: "127.0.0.1:1"}} {
		_, err := New(t.Context(), Options{UI: tui.Options{Settings: config.Default()}, Start: start})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("starting at %+v gave %v, want %q", start, err, want)
		}
	}
}

// A manualClock moves only when a test moves it. Its timers never fire.
type manualClock struct{ seconds atomic.Int64 }

func (c *manualClock) Now() time.Time                       { return time.Unix(c.seconds.Load(), 0).UTC() }
func (c *manualClock) After(time.Duration) <-chan time.Time { return nil }

func TestTheGameKeepsTimeByItsClock(t *testing.T) {
	t.Parallel()
	o, clock := options(t, Destination{Dir: t.TempDir()}), new(manualClock)
	o.UI.Clock = clock
	g := begin(t, o)
	g.Resize(300, 24)
	g.Type("\x10")
	g.sees("1970-01-01_000000.png")
	clock.seconds.Add(60)
	g.Type("2")
	if g.sees("Wirium"); strings.Contains(g.String(), "Saved") {
		t.Error("the notice still shows after a minute")
	}
}

func TestCancellingAJoinStaysInTheWorld(t *testing.T) {
	t.Parallel()
	o, cancelled := options(t, Destination{Dir: t.TempDir(), Rules: new(world.Overhaul)}), make(chan struct{})
	o.Dial = func(ctx context.Context, _ string, _ client.Config) (*client.Session, error) {
		<-ctx.Done()
		close(cancelled)
		return nil, errors.New("too slow")
	}
	g := begin(t, o)
	g.Type("/join slow\r")
	g.sees("Joining")
	g.Type(escape)
	<-cancelled
	g.Type("d")
	g.sees(" 1, 0  your world")
}
