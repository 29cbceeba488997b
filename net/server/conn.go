package server

import (
	"time"

	"github.com/px64/px64/net/internal/classicwire"
	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/overhaulwire"
)

// A sender queues a connection's outgoing bytes: a write queue, or a [udpClient].
type sender interface {
	Add(writes [][]byte)
	Backlog() int
	Close()
}

// A conn joins one client's wire to its peer. It belongs to the world's goroutine.
type conn struct {
	msg.Wire
	world *worldLoop
	out   sender
	peer  *host.Peer
}

func (w *worldLoop) connect(wire msg.Wire, out sender, origin host.Origin) *conn {
	c := &conn{Wire: wire, world: w, out: out}
	h := w.host
	if origin.Scripted {
		if h = w.host.RunningWorld(origin.World); h == nil {
			h, origin.Refusal = w.host, "The world has been closed."
		}
	}
	c.peer = h.Connect(c, origin)
	w.conns[c] = true
	return c
}

func (w *worldLoop) connectStream(classic bool, out sender, origin host.Origin) (c *conn) {
	if !classic {
		return w.connect(new(overhaulwire.Server), out, origin)
	}
	w.gateways.Connect(origin, time.Now(), func(g *classicwire.Gateway, origin host.Origin) *host.Peer {
		c = w.connect(g, out, origin)
		return c.peer
	})
	return c
}

// Backlog counts what the wire holds and what has not been written to the socket.
func (c *conn) Backlog() int { return c.Wire.Backlog() + c.out.Backlog() }

// receive handles the bytes of one read.
func (c *conn) receive(data []byte) {
	w, now, joining := c.world, time.Now(), !c.peer.Playing()
	if !w.conns[c] {
		return
	}
	packets, err := c.Receive(now, data)
	for _, p := range packets {
		c.peer.Receive(p)
	}
	if err != nil {
		c.peer.Kick("Bad data: " + err.Error() + ".")
	}
	if joining && c.peer.Playing() && w.host.PlayerCount() == 1 {
		w.tickEarly()
	}
	c.flush(now)
}

func (c *conn) flush(now time.Time) {
	if udp, ok := c.out.(*udpClient); !c.world.conns[c] || ok && udp.congested() || !c.peer.TakeTurn() {
		return
	}
	writes, err := c.Transmit(now)
	c.out.Add(writes)
	if err != nil {
		c.end(err)
	}
}

// hangUp is for a client that will send no more. A gateway first carries out what it has queued.
func (c *conn) hangUp() {
	if gateway, ok := c.Wire.(*classicwire.Gateway); ok {
		gateway.Hangup()
	} else {
		c.end(msg.ErrClosed)
	}
}

func (c *conn) end(cause error) {
	delete(c.world.conns, c)
	c.peer.Disconnect(cause.Error())
	c.out.Close()
}
