package server_test

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"testing"

	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

// These wrap sockets as a caller might, with their own types of address and error.
type (
	wrappedListener struct{ net.Listener }
	wrappedConn     struct{ net.Conn }
	wrappedPackets  struct{ net.PacketConn }
)

func (l wrappedListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err != nil {
		return nil, errors.New("the wrapper is closed")
	}
	return wrappedConn{conn}, nil
}

func (wrappedConn) RemoteAddr() net.Addr { return &net.UnixAddr{Name: "@", Net: "unix"} }

func (p wrappedPackets) ReadFrom(data []byte) (int, net.Addr, error) {
	n, from, err := p.PacketConn.ReadFrom(data)
	if err != nil {
		err = errors.New("the wrapper is closed")
	}
	return n, from, err
}

func openSockets(t *testing.T) (net.Listener, net.PacketConn) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	packets, err := net.ListenPacket("udp", "127.0.0.1:0")
	must(t, err)
	return listener, packets
}

func wantClosed(t *testing.T, listener net.Listener, packets net.PacketConn) {
	t.Helper()
	if !errors.Is(listener.Close(), net.ErrClosed) || !errors.Is(packets.Close(), net.ErrClosed) {
		t.Error("the server left a socket open")
	}
}

func TestAServerCanBeGivenItsSockets(t *testing.T) {
	s := livetest.Open(t, server.Config{Rules: new(world.Classic)})
	listener, packets := openSockets(t)
	must(t, s.ListenOn(wrappedListener{listener}, nil))
	must(t, s.ListenOn(nil, wrappedPackets{packets}))
	wantError(t, s.ListenOn(nil, nil), "neither")

	tcp, udp := listener.Addr().String(), packets.LocalAddr().String()
	for _, addr := range []string{"overhaul://" + tcp, "classic://" + tcp, "delta://" + udp} {
		must(t, livetest.Dial(t, addr, client.Config{}).Sync(livetest.Patient(t)))
	}
	spectator, err := client.Watch(livetest.Patient(t), udp, client.Config{})
	must(t, err)
	spectator.Close()
	must(t, s.Close())
	wantClosed(t, listener, packets)

	listener, packets = openSockets(t)
	wantError(t, s.ListenOn(listener, packets), "has stopped")
	wantClosed(t, listener, packets)
}

// A panicOnChat is a log handler that makes the world's goroutine panic.
type panicOnChat struct{ slog.Handler }

func (panicOnChat) Enabled(context.Context, slog.Level) bool { return true }

func (panicOnChat) Handle(_ context.Context, r slog.Record) error {
	if r.Message == "chat" {
		panic("on purpose")
	}
	return nil
}

func TestAPanicStopsOnlyItsOwnServer(t *testing.T) {
	_, other := livetest.Serve(t, server.Config{})
	config := server.Config{Dir: t.TempDir(), Rules: new(world.Classic), Log: slog.New(panicOnChat{slog.DiscardHandler})}
	s, err := server.Open(config)
	must(t, err)
	addr := listen(t, s)
	ann, bob := livetest.Dial(t, "overhaul://"+addr, client.Config{}), livetest.Dial(t, "classic://"+addr, client.Config{})
	must(t, ann.Do(world.Say{Text: "hello"}))
	<-s.Done()
	if err := s.Close(); !crash.Is(err) {
		t.Errorf("Close gave %v", err)
	}
	<-ann.Done()
	<-bob.Done()
	livetest.Dial(t, other, client.Config{})
	livetest.Open(t, config) // the folder has been unlocked
}
