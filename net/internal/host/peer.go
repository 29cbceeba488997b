package host

import (
	"fmt"
	"net/netip"
	"time"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/history"
	"github.com/px64/px64/world/sim/engine"
	"github.com/px64/px64/world/store"
)

// A Link is the part of a [msg.Wire] that a host uses.
type Link interface {
	Send(p msg.Packet)
	Backlog() int
	Close()
}

// An Origin is what is known of a client before it sends anything.
type Origin struct {
	Addr netip.AddrPort
	// Owner marks the player whose own process runs the host, who needs no
	// password and is an operator.
	Owner bool
	// Scripted marks a program in the host's own process, which joins as a scripted object.
	Scripted bool
	// Guest marks an ordinary player whose client runs in the host's own process.
	Guest bool
	// World names the world that such a program lives in.
	World string
	// Key is the fingerprint of a key that the client has proved, or "" if it has none.
	// The key may be of any kind, as long as it always has the same fingerprint.
	Key string
	// Arrived is when the client connected. It dates the use of a name.
	Arrived time.Time
	// Refusal, unless empty, is why the client is turned away when it logs in.
	Refusal string
	// Roster says that the link carries [msg.RosterUpdate]. Such a client is sent the
	// acts of only those objects that are in its chunks.
	Roster bool
	// ClassicOnly marks the original game, which can be only in a world of the classic rules.
	ClassicOnly bool
	// Direct marks a client that runs on the host's goroutine and reads the host's own world.
	// It holds chunks like any other, but is sent no chunk and no patch, and is never checked.
	Direct bool
}

// inProcess reports whether the client is exempt from the password, and from the limits on joining.
func (o Origin) inProcess() bool { return o.Owner || o.Scripted }

// mayLag reports whether any lag is the host's own, and so no reason for a kick.
func (o Origin) mayLag() bool { return o.inProcess() || o.Guest }

// identity returns the client under a name, as operators and bans are saved.
func (o Origin) identity(name string) store.Identity {
	return store.Identity{Name: name, Address: AddressGroup(o.Addr.Addr()), Key: o.Key}
}

type state uint8

const (
	connected  state = iota // has yet to log in
	challenged              // has yet to answer the password challenge
	rejoining               // waits to learn whether an earlier player is still there
	playing
	gone
)

// A conn is what lasts of a client from one world to the next: its link and its identity.
type conn struct {
	peer   *Peer // in the world that the client is in now
	link   Link
	origin Origin
	can    msg.Capabilities

	id            world.ID
	name          string
	operator      bool
	savedAs       store.Identity // its entry among the saved operators, if it has one
	positionOwner string
	author        *history.Author // the player in the history, under the name that they last acted under

	linkEnded    bool // the link has ended, but packets from it may still be queued
	endReason    string
	received     int // packets, since it joined
	pinged       world.Tick
	ponged       bool
	pings, pongs int // how many it has been sent, and how many answers have left the inbox
}

// A Peer is one client's stay in one world. Each of its parts does one job. Its exported
// methods follow the client to other worlds.
type Peer struct {
	*conn
	host  *Host
	state state
	since world.Tick // when it connected, and then when it entered the world

	travel   travel
	login    login
	inbox    inbox
	chat     chatQueue
	commands scheduler
	syncs    syncQueue
	chunks   heldChunks
	model    clientModel
	patcher  patcher
	roster   rosterReader
	builders builderQuery
	throttle throttle
}

func newPeer(h *Host, c *conn) *Peer {
	p := &Peer{conn: c, host: h, since: h.Now()}
	c.peer, p.travel.peer = p, p
	p.login.peer, p.inbox.peer, p.chat.peer, p.commands.peer = p, p, p, p
	p.syncs.peer, p.chunks.peer, p.model.peer, p.patcher.peer = p, p, p, p
	return p
}

// Connect adds a client that has yet to log in, or kicks it if there is no room. Only
// a script connects to any world but the main one.
func (h *Host) Connect(link Link, origin Origin) *Peer {
	p := newPeer(h, &conn{link: link, origin: origin})
	var replaceable *Peer // the login checks again, once it is known whether that player stays
	for _, other := range h.allPeers() {
		if origin.Key != "" && other.origin.Key == origin.Key && other.state == playing {
			replaceable = other
		}
	}
	if refusal := h.access.checkConnections(p.address(), replaceable); refusal != "" && !origin.inProcess() {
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

// Playing reports whether the client is in a world.
func (p *Peer) Playing() bool { return p.peer.state == playing }

func (p *Peer) address() netip.Addr { return AddressGroup(p.origin.Addr.Addr()) }

func (p *Peer) identity() store.Identity { return p.origin.identity(p.name) }

// position returns where the player is, which is the spawn until it has arrived.
func (p *Peer) position() world.Point {
	if o, ok := p.host.World().Object(p.id); ok {
		return o.At
	}
	return p.host.saved.Spawn
}

// Receive takes one packet from the client.
func (p *Peer) Receive(packet msg.Packet) {
	if p = p.peer; p.state == gone || p.linkEnded {
		return
	}
	if p.state != playing {
		p.login.receive(packet.Body)
		return
	}
	p.received++
	tick, ok := stampedTick(p.host.Now(), packet.Stamp)
	if !ok && (p.origin.mayLag() || p.throttled() && p.can.Has(msg.Acks)) { // the lag may be this process's own
		tick = p.host.Now()
	} else if !ok {
		p.Kick("Too much lag: a packet came more than four seconds late.")
		return
	}
	if _, ok := packet.Body.(msg.Pong); ok {
		p.ponged = true
	}
	p.inbox.add(tick, packet)
}

// stampedTick returns the tick that a client's stamp means. A stamp may be up to
// 127 ticks late or 64 early. Any other is ambiguous, and invalid.
func stampedTick(now world.Tick, stamp uint8) (t world.Tick, valid bool) {
	late := int8(uint8(now) - stamp)
	return now - world.Tick(late), late >= -engine.MaxEarly
}

// tick checks the connection's time limits, and sends what is due at intervals.
func (p *Peer) tick() {
	now := p.host.Now()
	if p.state != playing {
		p.login.tick()
		return
	}
	switch waited := now - p.pinged; {
	case p.linkEnded:
		p.Disconnect(p.endReason)
	case p.link.Backlog() > maxBacklog:
		p.Kick(fmt.Sprintf("Too slow a reader: more than %d MiB were waiting for you.", maxBacklog>>20))
	case !p.ponged && waited > pongTime && !p.origin.mayLag() && !p.throttled():
		p.Kick("Too much lag: a ping went four seconds with no answer.")
	case !p.ponged && waited > crowdPongTime && p.throttled():
		p.Kick(fmt.Sprintf("Too much lag: a ping went %d seconds with no answer.", crowdPongTime/second))
	case p.ponged && waited >= pingEvery:
		p.pinged, p.ponged = now, false
		p.ping()
	}
	if age := now - p.since; age%second == 0 {
		p.send(msg.Time{})
		if !p.host.maxSpeed.running && !p.origin.Direct {
			p.chunks.sendChecksum(int(age / second))
		}
	}
	if now == p.since+1 {
		p.travel.greet()
	}
	p.syncs.answer()
	p.throttle.setPosition(p.position())
}

func (p *Peer) ping() {
	p.pings++
	p.send(msg.Ping{})
}

// sendAway tells the client why it must go, and sends it nothing more. Its queued packets still count.
func (p *Peer) sendAway(reason string) {
	p.send(msg.Kick{Reason: reason})
	p.linkEnded = true
}

// Kick tells the client why it must go, and closes its link.
func (p *Peer) Kick(reason string) {
	if p = p.peer; p.state != gone {
		p.send(msg.Kick{Reason: reason})
		p.remove(reason, p.host.Now()+1) // the open tick may be running
	}
}

// Disconnect is for a link that has ended. The player leaves once every packet
// from it has been handled.
func (p *Peer) Disconnect(reason string) {
	if p = p.peer; len(p.inbox.queue) == 0 && len(p.chat.queue) == 0 && !p.travel.pending() {
		p.remove(reason, p.host.Now())
	} else if !p.linkEnded {
		p.linkEnded, p.endReason = true, reason
	}
}

// enter spawns the peer's player. The client is sent the world when the tick is run.
func (p *Peer) enter(player world.Object) {
	h := p.host
	p.state, p.since, p.commands.last, p.inbox.commandsPending = playing, h.Now(), h.Now()+1, true
	if !p.can.Has(msg.Settings) {
		h.pace.reset()
	}
	h.apply(engine.SpawnObject{Object: player})
	p.model.markForCheck(h.Now())
	for _, pos := range firstChunksAt(player.At) {
		p.chunks.request(pos)
	}
}

// remove takes the peer out of the world, in tick t or soon after, and closes its link.
func (p *Peer) remove(reason string, t world.Tick) {
	h, was := p.host, p.state
	if was == gone {
		return
	}
	p.state, p.inbox.queue, p.chat.queue = gone, nil, nil
	p.link.Close()
	if was != playing {
		h.log.Debug("connection ended before login", "addr", p.origin.Addr, "reason", reason)
		return
	}
	h.log.Info("left", "name", p.name, "reason", reason)
	h.positions.note(p)
	p.leaveWorld(t)
}

// leaveWorld takes the peer's player out of its world, in tick t or soon after.
func (p *Peer) leaveWorld(t world.Tick) {
	h := p.host
	p.state = gone
	if h.chat.hasLineFrom(p.id) {
		t = h.Now() + 1 // so that clients can still name the speaker
	}
	p.commands.last = max(p.commands.last, t)
	h.reconciler.submit(p.commands.last, engine.DespawnObject{ID: p.id}, inputSource{peer: p})
	p.chunks.releaseAll()
}

// Tell sends the peer a line of chat from the server.
func (p *Peer) Tell(words string) { p.host.chat.add(chatLine{from: world.System, text: words, to: p}) }

// send sends a message that is stamped with the open tick.
func (p *Peer) send(body msg.Body) { p.sendAt(p.host.Now(), msg.Packet{Body: body}) }

func (p *Peer) sendAt(t world.Tick, packet msg.Packet) {
	if p.state != gone && !p.linkEnded {
		packet.Stamp = uint8(t)
		p.throttle.noteMessage(packet.Body)
		p.link.Send(packet)
	}
}

// localID returns an ID as the client knows it.
func (p *Peer) localID(id world.ID) world.ID {
	if id == p.id {
		return world.Self
	}
	return id
}
