package server

import (
	"bufio"
	"context"
	"errors"
	"io"
	"net"
	"time"

	"github.com/px64/px64/internal/writequeue"
	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/overhaulwire"
)

const (
	// openingTime is how long a connection may take to show what it speaks.
	openingTime = 10 * time.Second
	readSize    = 4096
)

func (s *Server) accept(listener net.Listener) {
	for {
		socket, err := listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil { // most likely out of file descriptors, which may pass
			s.config.Log.Warn("cannot accept a connection", "error", err)
			time.Sleep(100 * time.Millisecond)
			continue
		}
		origin := host.Origin{Addr: socket.RemoteAddr().(*net.TCPAddr).AddrPort()}
		if !s.door.enter(origin.Addr.Addr()) {
			socket.Close()
			continue
		}
		s.workers.Go(func() {
			defer s.door.leave(origin.Addr.Addr())
			s.serve(socket, origin)
		})
	}
}

// serve runs one stream connection to its end.
func (s *Server) serve(socket net.Conn, origin host.Origin) {
	defer socket.Close()
	in := bufio.NewReaderSize(socket, readSize)
	if s.greet(socket, in) == nil && !s.serveClassic(socket, in, origin) {
		s.pump(socket, in, new(overhaulwire.Server), origin)
	}
}

// greet waits for the start of a login, and answers a probe that comes before it.
func (s *Server) greet(socket net.Conn, in *bufio.Reader) error {
	ctx, cancel := context.WithTimeout(s.ctx, openingTime)
	defer cancel()
	interrupt := context.AfterFunc(ctx, func() { socket.Close() })
	defer interrupt()

	first, err := in.Peek(1)
	if err != nil || first[0] != overhaulwire.Probe {
		return err
	}
	if _, err := io.WriteString(socket, overhaulwire.Greeting); err != nil {
		return err
	}
	_, _ = in.Discard(1) // it has been peeked at, so it is there
	_, err = in.Peek(1)
	return err
}

// pump passes a connection's bytes to a wire until the connection ends.
func (s *Server) pump(socket net.Conn, in io.Reader, wire msg.Wire, origin host.Origin) {
	out := writequeue.New(socket)
	var c *conn
	if !s.call(func() { c = s.connect(wire, out, origin) }) {
		return
	}
	written := make(chan struct{})
	s.workers.Go(func() { defer close(written); out.Run() })
	buffer := make([]byte, readSize)
	for {
		n, err := in.Read(buffer)
		if n > 0 {
			s.call(func() { c.receive(buffer[:n]) })
		}
		if err != nil {
			s.call(func() { c.end(msg.ErrClosed) })
			out.Close()
			<-written
			return
		}
	}
}
