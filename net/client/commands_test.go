package client_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

// join returns a session with a server in this process. It works under synctest.
func join(t *testing.T, host *server.Server) *client.Session {
	t.Helper()
	s, err := client.Join(t.Context(), host.Pipe(), client.Config{Name: "ann"})
	must(t, err)
	t.Cleanup(s.Close)
	return s
}

func TestAPointerToACommandIsCarriedOut(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := join(t, livetest.Open(t, server.Config{}))
		must(t, s.Do(&world.Place{At: world.Pt(1, 1), Block: world.Wall}))
		must(t, s.Apply(t.Context(), struct{ world.Place }{world.Place{At: world.Pt(2, 1), Block: world.Wall}}))
		must(t, s.Sync(t.Context()))
		s.Read(func(v world.View) {
			if !hasBlock(world.Pt(1, 1), world.Wall)(v) || !hasBlock(world.Pt(2, 1), world.Wall)(v) {
				t.Error("a wall is missing")
			}
		})
		for _, bad := range []world.Command{nil, (*world.Move)(nil), &world.Say{Text: "/" + strings.Repeat("x", 300)}} {
			if s.Do(bad) == nil || s.Apply(t.Context(), bad) == nil {
				t.Errorf("a bad %T was accepted", bad)
			}
		}
	})
}

// longMessage takes a link several ticks to send.
var longMessage = world.Say{Text: strings.Repeat("x", 100_000)}

// chatBytes returns how much of its own chat a session has had back from the server.
func chatBytes(t *testing.T, s *client.Session) (n int) {
	must(t, s.Sync(t.Context()))
	time.Sleep(time.Minute) // the server limits the rate of chat
	events, _ := s.Events(client.Cursor{})
	for _, e := range events {
		if chat, ok := e.(world.Chat); ok && chat.Name == "ann" {
			n += len(chat.Text)
		}
	}
	return n
}

func TestACancelledMessageSaysHowMuchWasSent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := join(t, livetest.Open(t, server.Config{}))
		ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
		defer cancel()
		err := s.Apply(ctx, longMessage)
		want := fmt.Sprintf("only the first %d of the message's 100000 bytes were sent", chatBytes(t, s))
		if !errors.Is(err, context.DeadlineExceeded) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %q, want %q", err, want)
		}
	})
}

func TestAMessageCancelledBeforeItsTurnIsNotSentAtAll(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := join(t, livetest.Open(t, server.Config{}))
		must(t, s.Do(longMessage))
		ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
		defer cancel()
		err := s.Apply(ctx, longMessage)
		if n := chatBytes(t, s); err != context.DeadlineExceeded || n != len(longMessage.Text) {
			t.Errorf("got %v, and %d bytes of chat", err, n)
		}
	})
}

func TestASessionThatEndsDuringAMessageSaysHowMuchWasSent(t *testing.T) {
	const want = "of the message's 100000 bytes were sent"
	synctest.Test(t, func(t *testing.T) {
		host := livetest.Open(t, server.Config{})
		queued, waited := join(t, host), join(t, host)
		must(t, queued.Do(longMessage))
		time.AfterFunc(time.Millisecond, func() { host.Close() })
		err := waited.Apply(t.Context(), longMessage)
		if !errors.Is(err, waited.Err()) || !strings.Contains(err.Error(), want) {
			t.Errorf("Apply gave %v", err)
		}
		livetest.AwaitEvent(t, queued, func(r world.Refused) bool { return strings.Contains(r.Reason, want) })
	})
}
