package host

import (
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

const (
	second    world.Tick = world.TicksPerSecond
	loginTime            = 30 * second
	pingEvery            = 2 * second
	pongTime             = 4 * second
)

// upkeep does what a connection needs as time passes.
func (p *Peer) upkeep() {
	h := p.host
	now := h.Now()
	if p.state != playing {
		if now-p.since > loginTime {
			p.Kick("The login took too long.")
		}
		return
	}
	switch waited := now - p.pinged; {
	case !p.ponged && waited > pongTime:
		p.Kick("Too much lag: a ping went four seconds with no answer.")
	case p.ponged && waited >= pingEvery:
		p.pinged, p.ponged = now, false
		p.send(msg.Ping{})
	}
	if age := now - p.since; age%second == 0 {
		p.send(msg.Time{})
		p.sendChecksum(int(age / second))
	}
	p.passBarriers()
}

// A barrier is a reply that waits until a peer's earlier commands have happened
// and would survive a power cut.
type barrier struct {
	reply  msg.Body
	after  world.Tick
	mark   uint64 // the store's, once the tick has passed
	marked bool
}

func (p *Peer) barrier(reply msg.Body) {
	p.unsynced = false
	p.barriers = append(p.barriers, barrier{reply: reply, after: max(p.last, p.host.Now())})
}

// pong answers a ping. Version 1 has no other way to ask for a barrier.
func (p *Peer) pong() {
	if p.login.Version == msg.Version1 && (p.unsynced || len(p.barriers) > 0) {
		p.barrier(msg.Pong{})
	} else {
		p.send(msg.Pong{})
	}
}

func (p *Peer) passBarriers() {
	h := p.host
	for i := range p.barriers {
		if b := &p.barriers[i]; !b.marked && b.after < h.Now() {
			b.mark, b.marked = h.land.mark, true
			h.config.Store.Flush()
		}
	}
	for len(p.barriers) > 0 && p.barriers[0].marked && p.barriers[0].mark <= h.config.Store.Durable() {
		p.send(p.barriers[0].reply)
		p.barriers = p.barriers[1:]
	}
}
