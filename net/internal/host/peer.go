package host

import (
	"net/netip"
	"slices"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// A Link is the part of a [msg.Wire] that a host uses.
type Link interface {
	Send(p msg.Packet)
	Backlog() int
	Close()
}

// An Origin is what is known of a client before it says anything.
type Origin struct {
	Addr netip.AddrPort
	// Owner marks the player whose own process runs the host, who needs no
	// password and is an operator.
	Owner bool
	// Roster says that the link carries [msg.Listed]. Such a client is sent the
	// acts of only those objects that are in its chunks.
	Roster bool
}

type state uint8

const (
	connected  state = iota // has yet to log in
	challenged              // has yet to answer for the password
	playing
	gone
)

// A Peer is one client.
type Peer struct {
	host   *Host
	link   Link
	origin Origin
	state  state
	since  world.Tick // when it entered its state

	login     msg.Login
	challenge msg.Challenge
	id        world.ID
	name      string
	operator  bool
	savedAs   string // the name under which it is a saved operator, if it is

	inbox      inbox
	speech     speech
	hungUp     bool       // its link has ended, but some of what it sent is still waiting
	farewell   string     // why
	teleported world.Tick // when a command last moved it

	last     world.Tick // the tick of its newest command; no later one goes before it
	sequence uint16     // the number of its next predictable command
	pinged   world.Tick
	ponged   bool
	unsynced bool // it has sent a command since its last barrier
	barriers []barrier

	underfoot world.ChunkPos
	holding   holding
	pages     [engine.MaxTicksHeld]peerPage
	astray    bool   // its past is wrong in a way that only a refresh can mend
	told      string // the last refusal that it was told of in chat
	relist    []world.ID
	listed    bool // it has been sent the whole roster
}

// Connect adds a client that has yet to log in, or turns it away if there is no room.
func (h *Host) Connect(link Link, origin Origin) *Peer {
	p := &Peer{host: h, link: link, origin: origin, since: h.Now()}
	if refusal := h.crowded(p.site()); refusal != "" && !origin.Owner {
		p.Kick(refusal)
	} else {
		h.peers = append(h.peers, p)
	}
	return p
}

// ID returns the ID of the peer's player.
func (p *Peer) ID() world.ID { return p.id }

// Name returns the name of the peer's player.
func (p *Peer) Name() string { return p.name }

// Playing reports whether the peer is in the world.
func (p *Peer) Playing() bool { return p.state == playing }

// Receive takes one packet from the client.
func (p *Peer) Receive(packet msg.Packet) {
	if p.state == gone || p.hungUp {
		return
	}
	if p.state != playing {
		p.receiveLogin(packet.Body)
		return
	}
	tick, ok := p.host.unstamp(packet.Stamp)
	if !ok && p.origin.Owner { // whose lag is this process's own
		tick = p.host.Now()
	} else if !ok {
		p.Kick("Too much lag: a packet came more than four seconds late.")
		return
	}
	if _, ok := packet.Body.(msg.Pong); ok {
		p.ponged = true
	}
	p.post(tick, packet.Body)
}

// unstamp returns the tick that a client's stamp means. A stamp may be up to 127
// ticks late or 64 early; the rest could be either, and mean nothing.
func (h *Host) unstamp(stamp uint8) (world.Tick, bool) {
	late := int8(uint8(h.Now()) - stamp)
	return h.Now() - world.Tick(late), late >= -engine.MaxEarly
}

// Kick tells the client why it must go, and closes its link.
func (p *Peer) Kick(reason string) {
	if p.state != gone {
		p.send(msg.Kick{Reason: reason})
		p.remove(reason, p.host.Now()+1) // the open tick may be running
	}
}

// Disconnect is for a link that has ended. The player leaves once all that it
// sent has had its turn.
func (p *Peer) Disconnect(reason string) {
	if p.idle() {
		p.remove(reason, p.host.Now())
	} else if !p.hungUp {
		p.hungUp, p.farewell = true, reason
	}
}

// remove takes the peer out of the world, in tick t or soon after, and closes its link.
func (p *Peer) remove(reason string, t world.Tick) {
	h, was := p.host, p.state
	if was == gone {
		return
	}
	p.state, p.inbox, p.speech = gone, inbox{}, speech{}
	p.link.Close()
	if was != playing {
		h.log.Debug("connection ended before login", "addr", p.origin.Addr, "reason", reason)
		return
	}
	h.log.Info("left", "name", p.name, "reason", reason)
	if slices.ContainsFunc(h.chat, func(l line) bool { return l.From == p.id }) {
		t = h.Now() + 1 // so that its last words still have a name to go with them
	}
	p.last = max(p.last, t)
	h.submit(p.last, engine.DespawnObject{ID: p.id}, entry{})
	p.release()
}

// send sends a message that belongs to no tick but the present.
func (p *Peer) send(body msg.Body) { p.sendAt(p.host.Now(), body) }

func (p *Peer) sendAt(t world.Tick, body msg.Body) {
	if p.state != gone && !p.hungUp {
		p.link.Send(msg.Packet{Stamp: uint8(t), Body: body})
	}
}

// localID returns an ID as the client knows it.
func (p *Peer) localID(id world.ID) world.ID {
	if id == p.id {
		return world.Self
	}
	return id
}
