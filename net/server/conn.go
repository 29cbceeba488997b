package server

import (
	"time"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/msg"
)

// An outlet is where a connection's bytes go: a spool, or a shared socket.
type outlet interface {
	Add(writes [][]byte)
	Backlog() int
	Close()
}

// A conn joins one client's wire to its peer. It belongs to the world's goroutine.
type conn struct {
	msg.Wire
	server *Server
	out    outlet
	peer   *host.Peer
}

func (s *Server) connect(wire msg.Wire, out outlet, origin host.Origin) *conn {
	c := &conn{Wire: wire, server: s, out: out}
	c.peer = s.host.Connect(c, origin)
	s.conns[c] = true
	return c
}

// Backlog counts what the wire holds and what the socket has yet to take.
func (c *conn) Backlog() int { return c.Wire.Backlog() + c.out.Backlog() }

// receive takes what one read gave.
func (c *conn) receive(data []byte) {
	s, now, joining := c.server, time.Now(), !c.peer.Playing()
	if !s.conns[c] {
		return
	}
	packets, err := c.Receive(now, data)
	for _, p := range packets {
		c.peer.Receive(p)
	}
	if err != nil {
		c.peer.Kick("Bad data: " + err.Error() + ".")
	}
	if joining && c.peer.Playing() && len(s.host.Players()) == 1 {
		s.hurry()
	}
	c.flush(now)
}

func (c *conn) flush(now time.Time) {
	if !c.server.conns[c] {
		return
	}
	writes, err := c.Transmit(now)
	c.out.Add(writes)
	if err != nil {
		c.end(err)
	}
}

func (c *conn) end(cause error) {
	delete(c.server.conns, c)
	c.peer.Disconnect(cause.Error())
	c.out.Close()
}
