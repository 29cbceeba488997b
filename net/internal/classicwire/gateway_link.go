package classicwire

import (
	"iter"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// gatewayCapabilities is what a gateway offers its host.
const gatewayCapabilities = msg.ChatKinds | msg.Machines | msg.Worlds

// A hostLink is a gateway's connection to its host. It reads the host's own world, so
// it predicts nothing: a command shows there once the host has acknowledged it.
//
// Commands go in batches. Those of one tick must all be acknowledged before the next
// are given, so between two batches the world can be compared with the client's.
type hostLink struct {
	peer *host.Peer

	events    []world.Event
	challenge *msg.Challenge
	pings     int // the host's, that have yet to be answered
	worldName string
	asked     map[world.ChunkPos]world.Tick // when each chunk was last requested

	batchTick         world.Tick
	batched, unacked  int
	syncsSent, synced uint64
}

// receive takes a packet from the host, which may be in the middle of a tick.
func (l *hostLink) receive(p msg.Packet) {
	switch m := p.Body.(type) {
	case nil:
		act, _ := p.Input.(engine.Act)
		if place, ok := act.Command.(world.Place); ok && l.peer.Holds(place.At.Chunk()) {
			l.events = append(l.events, world.Placed{By: act.Actor, Place: place})
		}
	case msg.Ping:
		l.pings++
	case msg.Challenge:
		l.challenge = &m
	case msg.Ack:
		l.unacked--
	case msg.Refuse:
		l.unacked--
		l.events = append(l.events, world.Refused{Reason: m.Reason})
	case msg.Synced:
		l.synced++
	case msg.Note:
		l.events = append(l.events, world.Sound(m))
	case msg.Chat:
		l.events = append(l.events, replica.ChatEvent(m, l))
	case msg.Relayed:
		l.events = append(l.events, replica.RelayedEvent(m))
	case msg.Entered:
		if l.worldName != "" {
			l.events = append(l.events, world.MapChanged{})
		}
		l.worldName, l.asked = string(m), nil
	}
}

func (l *hostLink) takeEvents() (events []world.Event) {
	events, l.events = l.events, nil
	return events
}

func (l *hostLink) send(p msg.Packet) {
	p.Stamp = uint8(l.Tick())
	l.peer.Receive(p)
}

func (l *hostLink) answerPings() {
	for ; l.pings > 0; l.pings-- {
		l.send(msg.Packet{Body: msg.Pong{}})
	}
}

// settled reports whether the world shows every command so far.
func (l *hostLink) settled() bool { return l.unacked == 0 }

// do gives the host a command. It returns [replica.ErrNotYet] for one that must wait for the next batch.
func (l *hostLink) do(command world.Command) error {
	if l.batchTick != l.Tick() && l.settled() {
		l.batchTick, l.batched = l.Tick(), 0
	}
	if l.batchTick != l.Tick() || l.batched == replica.CommandsPerTick {
		return replica.ErrNotYet
	}
	if err := replica.CheckAllowed(l.world().Settings(), command); err != nil {
		return err
	}
	if l.batched++; engine.Predictable(command) {
		l.unacked++
	}
	l.send(msg.Packet{Command: command})
	return nil
}

// sync returns a number that synced reaches once every command so far is carried out and saved.
func (l *hostLink) sync() uint64 {
	l.send(msg.Packet{Body: msg.Sync{}})
	l.syncsSent++
	return l.syncsSent
}

// want asks for a chunk, unless it is held or was asked for lately.
func (l *hostLink) want(pos world.ChunkPos) {
	const again = 10 * second
	if l.peer.Holds(pos) || !l.peer.Playing() || !pos.Valid() {
		return
	}
	for other, at := range l.asked {
		if l.Tick()-at >= again || l.peer.Holds(other) {
			delete(l.asked, other)
		}
	}
	if _, asked := l.asked[pos]; !asked && len(l.asked) < msg.MaxHeld {
		if l.asked == nil {
			l.asked = map[world.ChunkPos]world.Tick{}
		}
		l.asked[pos] = l.Tick()
		l.send(msg.Packet{Body: msg.Want(pos)})
	}
}

func (l *hostLink) world() *engine.World { return l.peer.Host().World() }

func (l *hostLink) self() world.Object {
	o, _ := l.Object(world.Self)
	return o
}

// Rules implements [world.View], as do the methods below. The view has the chunks that
// the player holds, and every object, with the player as [world.Self].
func (l *hostLink) Rules() world.Rules { return l.world().Rules() }

func (l *hostLink) Tick() world.Tick { return l.peer.Host().Now() }

func (l *hostLink) Cell(p world.Point) (world.Cell, bool) {
	if !l.peer.Holds(p.Chunk()) {
		return world.Cell{}, false
	}
	return l.world().Cell(p)
}

func (l *hostLink) Chunk(pos world.ChunkPos) *world.Chunk {
	if !l.peer.Holds(pos) {
		return nil
	}
	return l.world().Chunk(pos)
}

func (l *hostLink) Chunks() iter.Seq[world.ChunkPos] {
	return func(yield func(world.ChunkPos) bool) {
		for pos := range l.world().Chunks() {
			if l.peer.Holds(pos) && !yield(pos) {
				return
			}
		}
	}
}

func (l *hostLink) Object(id world.ID) (world.Object, bool) {
	if id == world.Self {
		id = l.peer.ID()
	}
	o, ok := l.world().Object(id)
	return l.localObject(o), ok
}

func (l *hostLink) Objects() iter.Seq[world.Object] {
	return func(yield func(world.Object) bool) {
		for o := range l.world().Objects() {
			if !yield(l.localObject(o)) {
				return
			}
		}
	}
}

func (l *hostLink) localObject(o world.Object) world.Object {
	if o.ID == l.peer.ID() {
		o.ID = world.Self
	}
	return o
}
