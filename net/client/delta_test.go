package client_test

import (
	"bytes"
	"errors"
	"io"
	"log/slog"
	"math/rand/v2"
	"net"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

// A datagramFilter is given each datagram that crosses a relay, and returns what to send in its place.
type datagramFilter func(datagram []byte) [][]byte

// udpRelay sits between one client and a server. It passes TCP on as it is, and
// reports how that connection ended.
func udpRelay(t *testing.T, to string, up, down datagramFilter) (addr string, tcpEnd <-chan error) {
	t.Helper()
	var listener net.Listener
	var front net.PacketConn
	for front == nil {
		var err error
		listener, err = net.Listen("tcp", "127.0.0.1:0")
		must(t, err)
		if front, err = net.ListenPacket("udp", listener.Addr().String()); err != nil {
			listener.Close()
		}
	}
	back, err := net.Dial("udp", to)
	must(t, err)
	var workers sync.WaitGroup
	t.Cleanup(func() { listener.Close(); front.Close(); back.Close(); workers.Wait() })

	var player atomic.Value
	forward := func(read func([]byte) (int, error), filter datagramFilter, write func([]byte)) {
		for buffer := make([]byte, 2000); ; {
			if n, err := read(buffer); errors.Is(err, net.ErrClosed) {
				return
			} else if err == nil {
				for _, datagram := range filter(buffer[:n]) {
					write(datagram)
				}
			}
		}
	}
	readFront := func(b []byte) (int, error) {
		n, from, err := front.ReadFrom(b)
		if err == nil {
			player.Store(from)
		}
		return n, err
	}
	workers.Go(func() { forward(readFront, up, func(b []byte) { back.Write(b) }) })
	workers.Go(func() { forward(back.Read, down, func(b []byte) { front.WriteTo(b, player.Load().(net.Addr)) }) })

	ended := make(chan error, 1)
	workers.Go(func() {
		near, err := listener.Accept()
		if err != nil {
			return
		}
		defer near.Close()
		far, err := net.Dial("tcp", to)
		if err == nil {
			workers.Go(func() { io.Copy(near, far); near.Close() })
			_, err = io.Copy(far, near)
			far.Close()
		}
		ended <- err
	})
	return listener.Addr().String(), ended
}

func pass(datagram []byte) [][]byte { return [][]byte{datagram} }

func dropAll([]byte) [][]byte { return nil }

// corrupt loses a fifth of the datagrams, and sends another fifth behind a damaged
// copy, an old datagram, and a FIN that lacks the secret.
func corrupt(seed uint64) datagramFilter {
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
		return pass(datagram)
	}
}

func TestDeltaPlaysThroughABadRelay(t *testing.T) {
	var log bytes.Buffer
	host, addr := livetest.Serve(t, server.Config{Password: "melon", Log: slog.New(slog.NewTextHandler(&log, nil))})
	relayed, _ := udpRelay(t, addr, corrupt(1), corrupt(2))
	ann := livetest.Dial(t, "delta://"+relayed, client.Config{Name: "ann", Password: "melon"})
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

func TestDetectionPrefersDeltaAndClosesTCP(t *testing.T) {
	_, addr := livetest.Serve(t, server.Config{})
	// A machine that stalls for the length of the wait correctly falls back to TCP, so try several times.
	for range 10 {
		relayed, tcpEnd := udpRelay(t, addr, pass, pass)
		if status := livetest.Dial(t, relayed, client.Config{}).Status(); status.Link == "delta" && status.Note == "" {
			must(t, <-tcpEnd)
			return
		}
	}
	t.Error("detection never chose the delta link")
}

func TestDetectionFallsBackToTCP(t *testing.T) {
	_, addr := livetest.Serve(t, server.Config{})
	relayed, _ := udpRelay(t, addr, pass, dropAll)
	s := livetest.Dial(t, relayed, client.Config{})
	must(t, s.Sync(livetest.Patient(t)))
	if status := s.Status(); status.Link != "overhaul" || status.Note != "UDP is blocked" {
		t.Errorf("the status is %+v", status)
	}
}

func TestDeltaReportsARefusal(t *testing.T) {
	_, addr := livetest.Serve(t, server.Config{})
	otherHash := func(syn []byte) [][]byte { syn[2]++; return pass(syn) }
	relayed, _ := udpRelay(t, addr, otherHash, pass)
	_, err := client.Dial(livetest.Patient(t), "delta://"+relayed, client.Config{})
	if err == nil || !strings.Contains(err.Error(), "another version") {
		t.Errorf("got %v", err)
	}
}

func TestDeltaRepeatsAStoppingServersReason(t *testing.T) {
	host, addr := livetest.Serve(t, server.Config{})
	lost := false
	relayed, _ := udpRelay(t, addr, pass, func(datagram []byte) [][]byte {
		if !lost && bytes.Contains(datagram, []byte("stopping")) {
			lost = true
			return nil
		}
		return pass(datagram)
	})
	s := livetest.Dial(t, "delta://"+relayed, client.Config{})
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
