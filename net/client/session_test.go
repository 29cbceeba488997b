package client_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// patient returns a context that ends only if a test is stuck.
func patient(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	return ctx
}

func serve(t *testing.T, config server.Config) (*server.Server, string) {
	t.Helper()
	if config.Dir == "" {
		config.Dir = t.TempDir()
	}
	s, err := server.Open(config)
	must(t, err)
	t.Cleanup(func() { must(t, s.Close()) })
	addr, err := s.Listen("127.0.0.1:0")
	must(t, err)
	return s, addr.String()
}

func dial(t *testing.T, addr string, config client.Config) *client.Session {
	t.Helper()
	s, err := client.Dial(patient(t), addr, config)
	must(t, err)
	t.Cleanup(s.Close)
	return s
}

// awaitEvent returns the first event of type E that the session has had or will have.
func awaitEvent[E world.Event](t *testing.T, s *client.Session, match func(E) bool) E {
	t.Helper()
	ctx := patient(t)
	for cursor := (client.Cursor{}); ; {
		changed := s.Changed()
		var events []world.Event
		events, cursor = s.Events(cursor)
		for _, event := range events {
			if e, ok := event.(E); ok && match(e) {
				return e
			}
		}
		select {
		case <-changed:
		case <-ctx.Done():
			t.Fatalf("no such event; the session's error is %v", s.Err())
		}
	}
}

func hasBlock(at world.Point, b world.Block) func(world.View) bool {
	return func(v world.View) bool {
		cell, held := v.Cell(at)
		return held && cell.Block == b
	}
}

func TestPlayersSeeEachOther(t *testing.T) {
	_, addr := serve(t, server.Config{})
	ann := dial(t, addr, client.Config{Name: "ann"})
	bob := dial(t, "overhaul://"+addr, client.Config{Name: "bob"})
	wall := world.Place{At: world.Pt(2, 0), Block: world.Wall, Look: world.Wall.DefaultLook()}

	must(t, ann.Do(wall))
	must(t, ann.Do(world.Move{Dir: world.East}))
	if err := ann.Do(world.Move{Dir: world.East}); !errors.Is(err, client.ErrBlocked) {
		t.Errorf("a step into the wall just placed gave %v", err)
	}
	must(t, ann.Do(world.Say{Text: "hi \x1b[2J"}))

	chat := awaitEvent(t, bob, func(c world.Chat) bool { return c.From != world.System })
	if chat.Name != "ann" || chat.Text != "hi [2J" {
		t.Errorf("bob heard %+v", chat)
	}
	must(t, bob.Wait(patient(t), func(v world.View) bool {
		o, _ := v.Object(chat.From)
		return o.At == world.Pt(1, 0) && hasBlock(wall.At, world.Wall)(v)
	}))
	ann.Close()
	awaitEvent(t, bob, func(e world.Left) bool { return e.Object.Name == "ann" })
}

func TestAFarPlacementIsThereAfterARestart(t *testing.T) {
	config, at := server.Config{Dir: t.TempDir()}, world.Pt(-5000, 70000)
	for run := range 2 {
		host, _ := serve(t, config)
		s, err := client.Join(patient(t), host.Pipe(), client.Config{})
		must(t, err)
		if run == 0 {
			must(t, s.Do(world.Place{At: at, Block: world.Door}))
		} else {
			_, err = s.Hold(patient(t), world.Around(at, 1))
			must(t, err)
			s.Read(func(v world.View) {
				if !hasBlock(at, world.Door)(v) {
					t.Error("the door is gone")
				}
			})
		}
		s.Close()
		must(t, host.Close())
	}
}

func TestPassword(t *testing.T) {
	_, addr := serve(t, server.Config{Password: "melon"})
	for password, want := range map[string]error{"": client.ErrPasswordNeeded, "lemon": client.ErrWrongPassword} {
		if _, err := client.Dial(patient(t), "overhaul://"+addr, client.Config{Password: password}); !errors.Is(err, want) {
			t.Errorf("password %q gave %v, want %v", password, err, want)
		}
	}
	must(t, dial(t, addr, client.Config{Password: "melon"}).Sync(patient(t)))
}

func TestAStoppingServerSaysWhy(t *testing.T) {
	host, addr := serve(t, server.Config{})
	s := dial(t, addr, client.Config{})
	must(t, host.Close())
	<-s.Done()
	if kick, ok := errors.AsType[*client.KickError](s.Err()); !ok || kick.Reason == "" {
		t.Errorf("the session ended with %v", s.Err())
	}
}

func TestNoPartOfALongWhisperIsSaidAloud(t *testing.T) {
	_, addr := serve(t, server.Config{})
	ann := dial(t, addr, client.Config{Name: "ann"})
	dial(t, addr, client.Config{Name: "bob"})
	eve := dial(t, addr, client.Config{Name: "eve"})
	if err := ann.Do(world.Say{Text: "/msg bob " + strings.Repeat("secret ", 50)}); err == nil {
		t.Error("a command too long for a packet was taken")
	}
	must(t, ann.Do(world.Say{Text: "bye"}))
	if heard := awaitEvent(t, eve, func(c world.Chat) bool { return c.Name == "ann" }); heard.Text != "bye" {
		t.Errorf("eve heard %q", heard.Text)
	}
}
