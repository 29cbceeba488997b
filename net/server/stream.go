package server

import (
	"bufio"
	"context"
	"errors"
	"io"
	"net"
	"time"

	"github.com/px64/px64/internal/writequeue"
	"github.com/px64/px64/net/internal/classicwire"
	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/overhaulwire"
	"github.com/px64/px64/net/internal/private"
)

const (
	// firstByteTimeout is how long a connection may take to begin its login.
	firstByteTimeout = 10 * time.Second
	readSize         = 4096
)

// accept serves a listener's connections until it is closed.
func (s *Server) accept(listener net.Listener) {
	for {
		socket, err := listener.Accept()
		if err != nil && (errors.Is(err, net.ErrClosed) || s.ctx.Err() != nil) {
			return
		}
		if err != nil { // most likely out of file descriptors, which is temporary
			s.config.Log.Warn("cannot accept a connection", "error", err)
			time.Sleep(100 * time.Millisecond)
			continue
		}
		origin := s.config.origin(addrPort(socket.RemoteAddr()), nil)
		if !s.streams.acquire(origin.Addr.Addr()) {
			socket.Close()
			continue
		}
		s.workers.Go(func() {
			defer s.streams.release(origin.Addr.Addr())
			s.serveStream(socket, origin)
		})
	}
}

// serveStream serves one connection until it ends. Its first bytes choose the link.
func (s *Server) serveStream(socket net.Conn, origin host.Origin) {
	defer socket.Close()
	in := bufio.NewReaderSize(socket, readSize)
	if s.awaitLogin(socket, in) != nil {
		return
	}
	if first, _ := in.Peek(1); first[0] == overhaulwire.AskStatus {
		s.serveStatus(socket)
	} else if !origin.Owner && !origin.Scripted && private.IsFirstByte(first[0]) {
		s.private.ServeTCP(bufferedConn{socket, in}, origin.Addr)
	} else {
		s.serveWire(socket, in, classicwire.IsFirstClientByte(first[0]), origin)
	}
}

// awaitLogin waits for the start of a login, and answers a probe that comes before it.
func (s *Server) awaitLogin(socket net.Conn, in *bufio.Reader) error {
	ctx, cancel := context.WithTimeout(s.ctx, firstByteTimeout)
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

// serveWire passes a connection's bytes to the classic or the overhaul wire until the connection ends.
func (s *Server) serveWire(socket net.Conn, in io.Reader, classic bool, origin host.Origin) {
	out := writequeue.New(socket)
	var c *conn
	if !s.world.call(func() { c = s.world.connectStream(classic, out, origin) }) {
		return
	}
	written := make(chan struct{})
	s.workers.Go(func() { defer close(written); out.Run() })
	buffer := make([]byte, readSize)
	for {
		n, err := in.Read(buffer)
		if n > 0 {
			s.world.call(func() { c.receive(buffer[:n]) })
		}
		if err != nil {
			if !s.world.call(c.hangUp) {
				out.Close()
			}
			<-written
			return
		}
	}
}
