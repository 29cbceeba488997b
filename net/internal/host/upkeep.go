package host

import (
	"fmt"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

// upkeep does what a connection needs as time passes.
func (p *Peer) upkeep() {
	h := p.host
	now := h.Now()
	if p.state != playing {
		if now-p.since > loginTime {
			p.Kick(fmt.Sprintf("The login took too long: the limit is %d seconds.", loginTime/second))
		}
		return
	}
	switch waited := now - p.pinged; {
	case p.hungUp:
		p.Disconnect(p.farewell)
	case p.link.Backlog() > maxBacklog:
		p.Kick(fmt.Sprintf("Too slow a reader: more than %d MiB were waiting for you.", maxBacklog>>20))
	case !p.ponged && waited > pongTime && !p.origin.Owner:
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
	said   int // how much of its speech comes before
	after  world.Tick
	mark   uint64 // the store's, once the tick has passed
	marked bool
}

func (p *Peer) barrier(reply msg.Body) {
	if len(p.barriers) >= maxBarriers {
		p.Kick(fmt.Sprintf("Too many syncs at once: the limit is %d.", maxBarriers))
		return
	}
	p.unsynced = false
	p.barriers = append(p.barriers, barrier{
		reply: reply, said: p.speech.said + len(p.speech.unsaid), after: max(p.last, p.host.Now()),
	})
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
		switch b := &p.barriers[i]; {
		case b.marked:
		case b.said > p.speech.said || p.operator && h.pace.owed != 0:
			b.after = max(b.after, h.Now()+1) // what it waits for will have an input of its own
		case b.after < h.Now():
			b.mark, b.marked = h.land.mark, true
			h.config.Store.Flush()
		}
	}
	for len(p.barriers) > 0 && p.barriers[0].marked && p.barriers[0].mark <= h.config.Store.Durable() {
		p.send(p.barriers[0].reply)
		p.barriers = p.barriers[1:]
	}
}
