package server_test

import (
	"errors"
	"io"
	"net"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/internal/deltawire"
	"github.com/px64/px64/net/internal/overhaulwire"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Fatalf("got the error %v, want one with %q", err, part)
	}
}

func TestRefusalsReachEveryKindOfClient(t *testing.T) {
	for _, scheme := range []string{"overhaul://", "delta://", "classic://"} {
		t.Run(scheme[:len(scheme)-3], func(t *testing.T) {
			t.Parallel()
			serve := func(config server.Config) (*server.Server, string) {
				config.Rules = new(world.Classic)
				s := livetest.Open(t, config)
				return s, scheme + listen(t, s)
			}
			refused := func(addr string, config client.Config, reason string) {
				t.Helper()
				s, err := client.Dial(livetest.Patient(t), addr, config)
				if err == nil {
					defer s.Close()
					err = awaitEnd(t, s)
				}
				wantError(t, err, reason)
			}

			s, addr := serve(server.Config{MaxPlayers: 1})
			ann := livetest.Dial(t, addr, client.Config{Name: "ann"})
			refused(addr, client.Config{Name: "bob"}, "The server is full")
			s.Command("ban ann")
			wantError(t, awaitEnd(t, ann), "You were banned")
			refused(addr, client.Config{Name: "ann"}, "You are banned")

			s, addr = serve(server.Config{MaxPerAddress: 1})
			ann = livetest.Dial(t, addr, client.Config{Name: "ann"})
			refused(addr, client.Config{Name: "bob"}, "Too many connections")
			must(t, s.Close())
			wantError(t, awaitEnd(t, ann), "The server is stopping")

			_, addr = serve(server.Config{Password: "secret"})
			for range 10 {
				if _, err := client.Dial(livetest.Patient(t), addr, client.Config{Password: "guess"}); !errors.Is(err, client.ErrWrongPassword) {
					t.Fatalf("got %v, want ErrWrongPassword", err)
				}
			}
			// The host allows another guess every few seconds, so a slow run may need more.
			for range 10 {
				if _, err := client.Dial(livetest.Patient(t), addr, client.Config{Password: "guess"}); strings.Contains(err.Error(), "Too many wrong") {
					return
				}
			}
			t.Error("wrong passwords are not limited")
		})
	}
}

func TestSilentSocketsAreBounded(t *testing.T) {
	_, addr := livetest.Serve(t, server.Config{MaxPerAddress: 1})
	for n := 0; ; n++ {
		conn, err := net.Dial("tcp", addr)
		must(t, err)
		defer conn.Close()
		conn.Write([]byte{overhaulwire.Probe})
		if _, err := conn.Read(make([]byte, 1)); err != nil {
			if n < 2 {
				t.Errorf("socket %d was refused: %v", n, err)
			}
			return
		}
		if n > 100 {
			t.Fatal("one address may hold any number of sockets")
		}
	}
}

func TestSilentConnectionIsClosed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		conn, start := livetest.Open(t, server.Config{}).Pipe(), time.Now()
		defer conn.Close()
		if _, err := io.ReadAll(conn); err != nil || time.Since(start) != 10*time.Second {
			t.Errorf("closed after %v, with %v", time.Since(start), err)
		}
	})
}

func TestClientThatNeverReadsHoldsUpNobody(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := livetest.Open(t, server.Config{})
		stalled := s.Pipe() // a pipe has no buffer, so the first write to it blocks
		defer stalled.Close()
		_, err := stalled.Write([]byte("\x64\x01a\x00\x00\x00\x00\x02\x02\x1F"))
		must(t, err)

		ann, err := client.Join(t.Context(), s.Pipe(), client.Config{Name: "ann"})
		must(t, err)
		defer ann.Close()
		for x := range 50 {
			start := time.Now()
			must(t, ann.Do(wall(world.Pt(x, 1))))
			if must(t, ann.Sync(t.Context())); time.Since(start) > 150*time.Millisecond {
				t.Fatalf("a placement took %v of virtual time", time.Since(start))
			}
		}
		if who := s.Command("who"); len(who) != 1 || !strings.Contains(who[0], "Here (2)") {
			t.Errorf("got %q", who)
		}
	})
}

func TestOwnWorldOpensToOthers(t *testing.T) {
	s := livetest.Open(t, server.Config{})
	ann, err := client.Join(livetest.Patient(t), s.Pipe(), client.Config{Name: "ann"})
	must(t, err)
	defer ann.Close()
	must(t, ann.Do(world.Say{Text: "/lock"}))
	must(t, ann.Sync(livetest.Patient(t)))

	bob, at := livetest.Dial(t, listen(t, s), client.Config{Name: "bob"}), world.Pt(1, 1)
	must(t, bob.Do(wall(at)))
	must(t, bob.Sync(livetest.Patient(t)))
	bob.Read(func(v world.View) {
		if cell, held := v.Cell(at); !held || cell.Block != world.Floor {
			t.Errorf("after a refusal bob still sees %+v", cell)
		}
	})

	must(t, s.Close())
	_, err = s.Listen("127.0.0.1:0")
	wantError(t, err, "has stopped")
	if reply := s.Command("who"); len(reply) != 1 || reply[0] != "The server has stopped." {
		t.Errorf("got %q", reply)
	}
}

func TestDeltaLinksFromOneAddressAreBounded(t *testing.T) {
	_, addr := livetest.Serve(t, server.Config{MaxPerAddress: 1})
	for n := range 100 {
		conn, err := net.Dial("udp", addr)
		must(t, err)
		defer conn.Close()
		timeout := 200 * time.Millisecond
		if n < 2 { // these must get in
			timeout = time.Minute
		}
		must(t, conn.SetDeadline(time.Now().Add(timeout)))

		wire, answer := deltawire.NewClient(), make([]byte, deltawire.MaxDatagram)
		syn, _ := wire.Transmit(time.Now())
		conn.Write(syn[0])
		size, err := conn.Read(answer)
		if err != nil && n >= 2 {
			return
		}
		must(t, err)
		wire.Receive(time.Now(), answer[:size])
		echo, _ := wire.Transmit(time.Now())
		conn.Write(echo[0])
	}
	t.Error("one address may hold any number of links")
}

// The host's limits count ticks, so nobody may make those pass faster.
func TestJoiningAgainAndAgainDoesNotSpeedUpTicks(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, start := livetest.Open(t, server.Config{}), time.Now()
		for range 30 {
			ann, err := client.Join(t.Context(), s.Pipe(), client.Config{})
			must(t, err)
			ann.Close()
			synctest.Wait()
		}
		if took := time.Since(start); took < 900*time.Millisecond {
			t.Errorf("thirty ticks took %v of virtual time", took)
		}
	})
}
