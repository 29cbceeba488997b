package client_test

import (
	"bytes"
	"errors"
	"log/slog"
	"math/rand/v2"
	"net"
	"runtime"
	"strings"
	"testing"

	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

// relayTo starts a relay that filters datagrams.
func relayTo(t *testing.T, addr string, up, down livetest.Filter) *livetest.Relay {
	relay := livetest.NewRelay(t, addr)
	relay.SetFilters(up, down)
	return relay
}

func dropAll([]byte) [][]byte { return nil }

// corrupt loses a fifth of the datagrams, and sends another fifth behind a damaged
// copy, an old datagram, and a FIN that lacks the secret.
func corrupt(seed uint64) livetest.Filter {
	rng := rand.New(rand.NewPCG(seed, 0))
	var old []byte
	return func(datagram []byte) [][]byte {
		switch n := rng.IntN(5); {
		case n == 0:
			return nil
		case n == 1 && datagram[1]&1 == 0: // not in the handshake
			replay := old
			old = bytes.Clone(datagram)
			return [][]byte{datagram[:rng.IntN(len(datagram))], replay, {0, 4, 0, 0, 0, 0, 1, 2, 3, 4}, datagram}
		}
		return livetest.Pass(datagram)
	}
}

func TestDeltaPlaysThroughABadRelay(t *testing.T) {
	var log bytes.Buffer
	host, addr := livetest.Serve(t, server.Config{Password: "melon", Log: slog.New(slog.NewTextHandler(&log, nil))})
	relay := relayTo(t, addr, corrupt(1), corrupt(2))
	ann := livetest.Dial(t, "delta://"+relay.Addr, client.Config{Name: "ann", Password: "melon"})
	bob := livetest.Dial(t, "overhaul://"+addr, client.Config{Name: "bob", Password: "melon"})

	for x := range 15 {
		must(t, ann.Do(world.Place{At: world.Pt(x, 1), Block: world.Wall}))
		must(t, ann.Do(world.Move{Dir: world.East}))
		must(t, bob.Do(world.Place{At: world.Pt(x, 2), Block: world.Door}))
		must(t, ann.Wait(livetest.Patient(t), hasBlock(world.Pt(x, 2), world.Door)))
	}
	must(t, bob.Wait(livetest.Patient(t), hasBlock(world.Pt(14, 1), world.Wall)))
	if status := ann.Status(); status.Link != "delta" || status.Repairs > 0 {
		t.Errorf("ann's status is %+v", status)
	}
	ann.Close()
	livetest.AwaitEvent(t, bob, func(e world.Left) bool { return e.Object.Name == "ann" })
	must(t, host.Close())
	if !strings.Contains(log.String(), `msg="dropped datagrams" garbage=`) {
		t.Errorf("the log counts no garbage:\n%s", &log)
	}
}

func TestWithAPlainServerDetectionPrefersDeltaAndClosesTCP(t *testing.T) {
	_, addr := livetest.Serve(t, server.Config{})
	// A machine that stalls for the length of the wait correctly falls back to TCP, so try several times.
	for range 10 {
		relay := relayTo(t, addr, livetest.Pass, livetest.Pass)
		relay.SetPlain()
		if status := livetest.Dial(t, relay.Addr, client.Config{}).Status(); status.Link == "delta" && status.Note == "" {
			awaitUDP(t, relay)
			return
		}
	}
	t.Error("detection never chose the delta link")
}

func TestWithAPlainServerDetectionFallsBackToTCP(t *testing.T) {
	_, addr := livetest.Serve(t, server.Config{})
	relay := relayTo(t, addr, livetest.Pass, dropAll)
	relay.SetPlain()
	s := livetest.Dial(t, relay.Addr, client.Config{})
	must(t, s.Sync(livetest.Patient(t)))
	if status := s.Status(); status.Link != "overhaul" || status.Note != "UDP is blocked" {
		t.Errorf("the status is %+v", status)
	}
}

func TestDeltaReportsARefusal(t *testing.T) {
	_, addr := livetest.Serve(t, server.Config{})
	otherHash := func(syn []byte) [][]byte { syn[2]++; return livetest.Pass(syn) }
	relay := relayTo(t, addr, otherHash, livetest.Pass)
	_, err := client.Dial(livetest.Patient(t), "delta://"+relay.Addr, client.Config{})
	if err == nil || !strings.Contains(err.Error(), "another version") {
		t.Errorf("got %v", err)
	}
}

func TestDeltaRepeatsAStoppingServersReason(t *testing.T) {
	host, addr := livetest.Serve(t, server.Config{})
	lost := false
	relay := relayTo(t, addr, livetest.Pass, func(datagram []byte) [][]byte {
		if !lost && bytes.Contains(datagram, []byte("stopping")) {
			lost = true
			return nil
		}
		return livetest.Pass(datagram)
	})
	s := livetest.Dial(t, "delta://"+relay.Addr, client.Config{})
	must(t, host.Close())
	<-s.Done()
	if _, kicked := errors.AsType[*client.KickError](s.Err()); !kicked {
		t.Errorf("the session ended with %v", s.Err())
	}
}

func TestAWildcardListenerAnswersFromTheAddressCalled(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux has a second loopback address to call")
	}
	host, _ := livetest.Serve(t, server.Config{})
	addr, err := host.Listen(":0")
	must(t, err)
	_, port, _ := net.SplitHostPort(addr.String())
	hosts := []string{"127.0.0.1", "127.0.0.2", "localhost"}
	if six, err := net.Listen("tcp", "[::1]:0"); err == nil {
		six.Close()
		hosts = append(hosts, "::1")
	}
	for _, name := range hosts {
		livetest.Dial(t, "delta://"+net.JoinHostPort(name, port), client.Config{})
	}
}
