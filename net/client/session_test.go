package client_test

import (
	"errors"
	"io"
	"net"
	"strings"
	"sync"
	"testing"
	"testing/synctest"

	"go.uber.org/goleak"

	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/internal/livetest"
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

func hasBlock(at world.Point, b world.Block) func(world.View) bool {
	return func(v world.View) bool {
		cell, held := v.Cell(at)
		return held && cell.Block == b
	}
}

func TestPlayersSeeEachOther(t *testing.T) {
	_, addr := livetest.Serve(t, server.Config{})
	ann := livetest.Dial(t, addr, client.Config{Name: "ann"})
	bob := livetest.Dial(t, "overhaul://"+addr, client.Config{Name: "bob"})
	wall := world.Place{At: world.Pt(2, 0), Block: world.Wall, Look: world.Wall.DefaultLook()}

	must(t, ann.Do(wall))
	must(t, ann.Do(world.Move{Dir: world.East}))
	if err := ann.Do(world.Move{Dir: world.East}); !errors.Is(err, client.ErrBlocked) {
		t.Errorf("a step into the wall just placed gave %v", err)
	}
	must(t, ann.Do(world.Say{Text: "hi \x1b[2J"}))

	chat := livetest.AwaitEvent(t, bob, func(c world.Chat) bool { return c.From != world.System })
	if chat.Name != "ann" || chat.Text != "hi [2J" {
		t.Errorf("bob heard %+v", chat)
	}
	must(t, bob.Wait(livetest.Patient(t), func(v world.View) bool {
		o, _ := v.Object(chat.From)
		return o.At == world.Pt(1, 0) && hasBlock(wall.At, world.Wall)(v)
	}))
	ann.Close()
	livetest.AwaitEvent(t, bob, func(e world.Left) bool { return e.Object.Name == "ann" })
}

func TestAFarPlacementIsThereAfterARestart(t *testing.T) {
	config, at := server.Config{Dir: t.TempDir()}, world.Pt(-5000, 70000)
	for run := range 2 {
		host, _ := livetest.Serve(t, config)
		s, err := client.Join(livetest.Patient(t), host.Pipe(), client.Config{})
		must(t, err)
		if run == 0 {
			must(t, s.Do(world.Place{At: at, Block: world.Door}))
		} else {
			_, err = s.Hold(livetest.Patient(t), world.Around(at, 1))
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
	_, addr := livetest.Serve(t, server.Config{Password: "melon"})
	for password, want := range map[string]error{"": client.ErrPasswordNeeded, "lemon": client.ErrWrongPassword} {
		if _, err := client.Dial(livetest.Patient(t), "overhaul://"+addr, client.Config{Password: password}); !errors.Is(err, want) {
			t.Errorf("password %q gave %v, want %v", password, err, want)
		}
	}
	must(t, livetest.Dial(t, addr, client.Config{Password: "melon"}).Sync(livetest.Patient(t)))
}

func TestAStoppingServerSaysWhy(t *testing.T) {
	host, addr := livetest.Serve(t, server.Config{})
	s := livetest.Dial(t, addr, client.Config{})
	must(t, host.Close())
	<-s.Done()
	if kick, ok := errors.AsType[*client.KickError](s.Err()); !ok || kick.Reason == "" {
		t.Errorf("the session ended with %v", s.Err())
	}
}

func TestNoPartOfALongPrivateMessageBecomesChat(t *testing.T) {
	_, addr := livetest.Serve(t, server.Config{})
	ann := livetest.Dial(t, addr, client.Config{Name: "ann"})
	livetest.Dial(t, addr, client.Config{Name: "bob"})
	eve := livetest.Dial(t, addr, client.Config{Name: "eve"})
	if err := ann.Do(world.Say{Text: "/msg bob " + strings.Repeat("secret ", 50)}); err == nil {
		t.Error("a command too long for a packet was taken")
	}
	must(t, ann.Do(world.Say{Text: "bye"}))
	if heard := livetest.AwaitEvent(t, eve, func(c world.Chat) bool { return c.Name == "ann" }); heard.Text != "bye" {
		t.Errorf("eve heard %q", heard.Text)
	}
}

func TestAVersion1ServersOwnReasonIsReported(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	var server sync.WaitGroup
	defer server.Wait()
	defer listener.Close()
	server.Go(func() {
		for _, kick := range []string{"\x00\xF5\x0Bbad version", "\x00\xF5\x06banned"} {
			if conn, err := listener.Accept(); err == nil {
				io.WriteString(conn, kick)
				io.Copy(io.Discard, conn)
				conn.Close()
			}
		}
	})
	_, err = client.Dial(livetest.Patient(t), "overhaul://"+listener.Addr().String(), client.Config{})
	if kick, ok := errors.AsType[*client.KickError](err); !ok || kick.Reason != "banned" {
		t.Errorf("got %v", err)
	}
}

func TestAPanicEndsOnlyItsOwnSession(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		host := livetest.Open(t, server.Config{})
		failing, other := join(t, host), join(t, host)
		failing.Follow(func(world.View, []world.Event) { panic("on purpose") })
		if <-failing.Done(); !crash.Is(failing.Err()) {
			t.Errorf("the session ended with %v", failing.Err())
		}
		must(t, other.Sync(t.Context()))
	})
}
