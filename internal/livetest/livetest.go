// Package livetest gives a test real servers and sessions on the loopback
// address, and ends them with the test. Package nettest is for games that need no
// socket.
package livetest

import (
	"context"
	"testing"
	"time"

	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

// Patient returns a context that ends only if a test is stuck.
func Patient(t testing.TB) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	return ctx
}

// Open starts a server, of a new world unless config names one.
func Open(t testing.TB, config server.Config) *server.Server {
	t.Helper()
	if config.Dir == "" {
		config.Dir = t.TempDir()
	}
	s, err := server.Open(config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := s.Close(); err != nil {
			t.Error(err)
		}
	})
	return s
}

// Serve is [Open], and also listens on a free port.
func Serve(t testing.TB, config server.Config) (s *server.Server, addr string) {
	t.Helper()
	s = Open(t, config)
	at, err := s.Listen("127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	return s, at.String()
}

// Dial joins a server.
func Dial(t testing.TB, addr string, config client.Config) *client.Session {
	t.Helper()
	s, err := client.Dial(Patient(t), addr, config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s
}

// AwaitEvent returns the first matching event that a session has had or will have.
func AwaitEvent[E world.Event](t testing.TB, s *client.Session, match func(E) bool) E {
	t.Helper()
	ctx := Patient(t)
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
			t.Fatalf("no such %T; the session's error is %v", *new(E), s.Err())
		}
	}
}
