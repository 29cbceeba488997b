package host

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// A travel moves a player to another world, with only the packets that every client knows.
//
// First the player's packets wait, until all that it did in the old world is on disk, so
// that a later sync need only wait for the new one. Then patches take the old world from
// the client, and a new [Peer] joins the other host on the same link. Last comes a ping.
// What the client sent before its pong was meant for the old world, and is refused.
type travel struct {
	peer *Peer
	to   *Host // nil unless the player is waiting to leave
	at   world.Point

	saving   bool   // the store has been given all that the player did
	saveMark uint64 // what its Durable must then reach

	arrivalPing int // the number of the ping that followed the arrival; 0 for a login
}

const pingToCome = math.MaxInt

// pending reports whether the player is waiting to leave.
func (t *travel) pending() bool { return t.to != nil }

// arriving reports whether the client has yet to be told that it has moved. Chunks wait
// for that, since they would hold the news up.
func (t *travel) arriving() bool { return t.arrivalPing == pingToCome }

// unnoticed reports whether the client's packets are still those of the world that it has left.
func (t *travel) unnoticed() bool { return t.peer.conn.pongs < t.arrivalPing }

// checkEntry returns why a client cannot be in a world, or nil.
func checkEntry(p *Peer, h *Host, at world.Point) error {
	switch {
	case p.host == h:
		return nil
	case p.origin.Scripted:
		return errors.New("a script stays in its own world")
	case p.origin.ClassicOnly && h.rules != world.Classic:
		return fmt.Errorf("that world has the %v rules, which the game of %s cannot show: it needs px64", h.rules, p.name)
	case !p.can.Has(msg.Settings) && h.rules != world.Overhaul:
		return fmt.Errorf("that world has the %v rules, and the client of %s speaks protocol version 1: it needs version 2", h.rules, p.name)
	}
	if _, err := h.Chunk(at.Chunk()); err != nil {
		h.log.Error("cannot load a chunk", "chunk", at.Chunk(), "error", err)
		return fmt.Errorf("the file of that world's %v cannot be read: the server's log says why", at.Chunk())
	}
	return nil
}

// start sends the player to a point in any world, if its client can go there.
func (t *travel) start(to *Host, at world.Point) error {
	err := checkEntry(t.peer, to, at)
	if err == nil {
		t.begin(to, at)
	}
	return err
}

func (t *travel) begin(to *Host, at world.Point) {
	if t.to, t.at, t.saving = to, at, false; to == t.peer.host {
		t.to = nil
		t.peer.commands.teleport(at)
	}
}

// advance is called before each tick. It moves a player who is ready to leave.
func (t *travel) advance() {
	p, h := t.peer, t.peer.host
	if !t.pending() || p.commands.last >= h.Now() || p.chat.running {
		return
	}
	if !t.saving && h.saver.hasEditsUpTo(p.commands.last) {
		t.saving, t.saveMark = true, h.saveMark
		h.config.Store.Flush()
	}
	if t.saving && t.saveMark <= h.config.Store.Durable() {
		t.move()
	} else if h.config.Store.SaveError() != nil {
		t.to = nil
		p.Tell("You cannot leave this world while it cannot be saved.")
	}
}

func (t *travel) move() {
	old, from, to := t.peer, t.peer.host, t.to
	player, _ := from.World().Object(old.id)
	wanted := t.clearClient()
	p := old.successor(to)
	old.leaveWorld(from.Now())

	player.At, p.travel.arrivalPing = t.at, pingToCome
	for _, pos := range wanted {
		p.chunks.request(pos)
	}
	p.enter(player)

	to.log.Info("entered the world", "name", p.name, "from", from.name)
	others := fmt.Sprintf("%s went to the world %s.", p.name, to.name)
	if isHidden(to.name) {
		others = p.name + " went to another world."
	}
	to.chat.add(chatLine{from: world.System, text: others, except: p})
	p.Tell(fmt.Sprintf("You are in the world %s.", to.name))
}

// clearClient takes the old world's objects, chunks and warps from the client. It returns
// the chunks that the client is owed: those it has asked for, and those it cannot drop.
func (t *travel) clearClient() (wanted []world.ChunkPos) {
	p, h := t.peer, t.peer.host
	patch := func(in engine.Input) { p.sendAt(h.Now(), msg.Packet{Input: in}) }
	for o := range h.World().Objects() {
		if o.ID != p.id {
			patch(engine.RemoveObject{ID: o.ID})
		}
	}
	for _, id := range slices.Sorted(maps.Keys(h.roster)) {
		if p.origin.Roster && id != p.id {
			p.send(msg.RosterRemove(id))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(h.saved.Warps)) {
		if p.can.Has(msg.Warps) {
			p.send(msg.RemoveWarp(name))
		}
	}
	if !p.can.Has(msg.DropChunks) {
		return slices.Concat(p.chunks.current, p.chunks.requested)
	}
	for _, pos := range slices.SortedFunc(maps.Keys(p.chunks.spans), world.ChunkPos.Compare) {
		patch(engine.UnloadChunk{Pos: pos})
	}
	// These come after the player's own chunks, unless the client must wait for them anyway.
	return slices.Concat(firstChunksAt(t.at), p.chunks.requested)
}

// firstChunksAt returns the chunks that a player is sent on arriving at a point, its own first.
func firstChunksAt(at world.Point) []world.ChunkPos {
	return slices.AppendSeq([]world.ChunkPos{at.Chunk()}, world.Around(at, world.ChunkSize).Chunks())
}

// successor returns the peer that takes over p's connection, and all that waits on it, in another world.
func (p *Peer) successor(h *Host) *Peer {
	next := newPeer(h, p.conn)
	next.login.request = p.login.request
	next.inbox.queue, next.commands.sequence = p.inbox.queue, p.commands.sequence
	next.chat.queue, next.chat.bucket, next.chat.handled = p.chat.queue, p.chat.bucket, p.chat.handled
	next.syncs.commandSinceLast = p.syncs.commandSinceLast
	for _, s := range p.syncs.waiting {
		s.saving, s.after = false, h.Now()+1
		next.syncs.waiting = append(next.syncs.waiting, s)
	}
	h.peers = append(h.peers, next)
	return next
}

// greet is called after the first tick of a player in a world. It tells the client where it is.
func (t *travel) greet() {
	p := t.peer
	sendWarps(p)
	if p.can.Has(msg.Worlds) {
		p.send(msg.Entered(p.host.name))
	}
	if t.arrivalPing != 0 {
		p.ping()
		t.arrivalPing = p.conn.pings
	} else if p.can.Has(msg.Worlds) {
		for _, name := range p.host.ListedWorlds() {
			p.send(msg.ListWorld{Name: name, Listed: true})
		}
	}
}
