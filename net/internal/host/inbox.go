package host

import (
	"fmt"
	"strings"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

// An inbox limits the rate of a player's packets. Those that come too fast wait in
// order, so a flood does not slow other players and a burst loses nothing.
type inbox struct {
	peer  *Peer
	queue []queuedPacket
	spent int // of this tick's allowance
	// commandsPending says that the world may not show all the player's commands yet.
	commandsPending bool
}

type queuedPacket struct {
	msg.Packet
	tick    world.Tick // what its stamp means
	arrived world.Tick
}

func (in *inbox) add(t world.Tick, packet msg.Packet) {
	switch q := (queuedPacket{packet, t, in.peer.host.Now()}); {
	case len(in.queue) == 0 && in.ready(q):
		in.handle(t, packet)
	case len(in.queue) < maxInbox:
		in.queue = append(in.queue, q)
	default:
		in.peer.Kick(fmt.Sprintf("Too many commands at once: more than %d were waiting.", maxInbox))
	}
}

// ready reports whether the packet at the head of the queue can be handled now.
func (in *inbox) ready(q queuedPacket) bool {
	h := in.peer.host
	if in.spent >= h.allowance || in.peer.travel.pending() {
		return false
	}
	// A server command may depend on the result of the commands before it.
	worldIsCurrent := !in.commandsPending || h.Now()-q.arrived > second
	switch c := q.Command.(type) {
	case world.Say:
		return q.tick <= h.Now() && (worldIsCurrent || !strings.HasPrefix(c.Text, "/"))
	case world.Pause, world.Step, world.Speed:
		return q.tick <= h.Now() && worldIsCurrent
	}
	return true // an early command waits for its tick in the timeline
}

// drain handles the packets that a new tick has room for.
func (in *inbox) drain() {
	p := in.peer
	in.spent, in.commandsPending = 0, p.commands.last >= p.host.Now()
	p.chat.drain()
	for len(in.queue) > 0 && p.state == playing && in.ready(in.queue[0]) {
		in.handleNext()
	}
}

func (in *inbox) handleNext() {
	h, q := in.peer.host, in.queue[0]
	if in.queue = in.queue[1:]; len(in.queue) == 0 {
		in.queue = nil
	}
	// A command that waited moves to the open tick, to save a rewind. That is not
	// possible for a client that cannot be told of the move.
	earliest := h.Now()
	if !in.peer.can.Has(msg.Acks) {
		earliest = h.timeline.Oldest() - 1
	}
	in.handle(max(q.tick, earliest), q.Packet)
}

// handle passes a packet to the part of the peer that deals with it.
func (in *inbox) handle(t world.Tick, packet msg.Packet) {
	p := in.peer
	in.spent++
	if p.travel.unnoticed() && isAboutPlace(packet) {
		return
	}
	switch m := packet.Body.(type) {
	case nil:
		in.handleCommand(t, packet.Command)
	case msg.Resync:
		p.commands.resync(t, world.Point(m))
	case msg.Want:
		p.chunks.request(world.ChunkPos(m))
	case msg.Drop:
		p.chunks.drop(world.ChunkPos(m))
	case msg.AskMachine:
		answerMachine(p, world.ChunkPos(m))
	case msg.AskBuilder:
		p.builders.answer(p, world.Point(m))
	case msg.Ping:
		p.syncs.ping()
	case msg.Pong:
		p.pongs = min(p.pongs+1, p.pings)
	case msg.Sync:
		p.syncs.add(msg.Synced{})
	default:
		p.Kick("A login or a password came after the login was over.")
	}
}

// isAboutPlace reports whether a packet makes sense only in the world that it was sent in, and needs no answer.
func isAboutPlace(packet msg.Packet) bool {
	switch packet.Body.(type) {
	case msg.Resync, msg.Drop:
		return true
	}
	return packet.Command == world.Respawn{}
}

func (in *inbox) handleCommand(t world.Tick, command world.Command) {
	p := in.peer
	p.syncs.commandSinceLast = true
	switch command.(type) {
	case world.Move, world.Place, world.Shoot:
		p.commands.addPredicted(t, command)
	case world.Respawn:
		p.commands.respawn(t)
	default:
		p.chat.add(command)
	}
}
