package replica

import (
	"iter"
	"maps"
	"slices"
	"time"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// settleTicks is how long a move that the server has acknowledged may take to show in
// another client's view.
const settleTicks = 8

// A SharingClient is a [Link] that simulates nothing, for load tests. To the server it is
// an ordinary client, which holds chunks and is sent all that happens in them. It discards
// that, and takes its cells from snapshots of another client's view.
//
// Its own view has no object but the player. It predicts only the player's position, and
// corrects that from the snapshots while the player stands still.
type SharingClient struct {
	*Client // keeps the clock, and answers the server; its world stays empty
	shared  func() *world.Snapshot
	view    sharedView

	sharedID  world.ID // the player's in the snapshots, once it has been found
	unacked   int      // predictable commands
	lastAcked uint8    // the stamp of the newest
	settled   bool     // the snapshots show every move
}

// NewSharingClient returns a client that logs in over wire with version 2. shared returns
// the newest snapshot.
func NewSharingClient(wire msg.Wire, config Config, shared func() *world.Snapshot) *SharingClient {
	c := &SharingClient{shared: shared, view: sharedView{Snapshot: shared(), held: map[world.ChunkPos]bool{}}}
	if w, ok := wire.(interface{ DiscardMoves() }); ok {
		w.DiscardMoves()
	}
	c.Client = NewClient(filteredWire{wire, c.take}, config, msg.Version2)
	return c
}

// A filteredWire passes on the packets that take does not report true for.
type filteredWire struct {
	msg.Wire
	take func(msg.Packet) bool
}

func (w filteredWire) Receive(now time.Time, data []byte) ([]msg.Packet, error) {
	packets, err := w.Wire.Receive(now, data)
	return slices.DeleteFunc(packets, w.take), err
}

// take handles a packet, and reports true, if it is about chunks or objects.
func (c *SharingClient) take(p msg.Packet) bool {
	switch m := p.Body.(type) {
	case nil:
		return c.takeInput(p.Input)
	case msg.Chunk:
		c.view.held[m.Pos] = true
		c.chunks.forgetRequest(m.Pos)
	case msg.Ack, msg.Refuse:
		c.unacked, c.lastAcked = c.unacked-1, p.Stamp
	case msg.Checksum, msg.RosterUpdate, msg.RosterRemove, msg.Chat:
	default:
		return false
	}
	return true
}

func (c *SharingClient) takeInput(input engine.Input) bool {
	switch in := input.(type) {
	case engine.SetSettings:
		return false
	case engine.PutObject:
		if in.Object.ID == world.Self {
			c.view.self, c.view.arrived = in.Object, true
		}
	case engine.MoveObject:
		if in.ID == world.Self && c.unacked == 0 {
			c.view.self.At = in.To
		}
	}
	return true
}

// Advance implements [Link].
func (c *SharingClient) Advance(now time.Time) time.Time {
	next := c.Client.Advance(now)
	if c.view.Snapshot = c.shared(); c.timeline != nil {
		c.view.tick = c.timeline.Now()
	}
	// The two clients count ticks from different starts, but agree on their low eight bits.
	c.settled = c.settled || c.unacked == 0 && int8(uint8(c.view.Time)-c.lastAcked) >= settleTicks
	if c.settled {
		c.correctPosition()
	}
	return next
}

func (c *SharingClient) correctPosition() {
	v := &c.view
	if v.Cast[c.sharedID].Name != v.self.Name {
		for id, o := range v.Cast {
			if o.Name == v.self.Name {
				c.sharedID = id
			}
		}
	}
	if o, found := v.Cast[c.sharedID]; found && o.Name == v.self.Name && v.Land[o.At.Chunk()] != nil {
		v.self.At = o.At
	}
}

// Ready implements [Link].
func (c *SharingClient) Ready() bool {
	return c.timeline != nil && c.view.arrived && c.view.held[c.view.self.At.Chunk()]
}

// View implements [Link].
func (c *SharingClient) View() world.View { return &c.view }

// Want implements [Link].
func (c *SharingClient) Want(pos world.ChunkPos) {
	if c.timeline != nil && !c.view.held[pos] {
		c.chunks.request(pos)
	}
}

// Drop implements [Link].
func (c *SharingClient) Drop(pos world.ChunkPos) {
	if c.view.held[pos] {
		delete(c.view.held, pos)
		c.send(msg.Drop(pos))
	} else {
		c.chunks.withdraw(pos)
	}
}

// Do implements [Link].
func (c *SharingClient) Do(command world.Command) error {
	if !engine.Predictable(command) {
		return c.Client.Do(command)
	}
	at := c.view.self.At
	move, moves := command.(world.Move)
	if place, ok := command.(world.Place); ok {
		at = place.At
	} else if moves {
		at = at.Step(move.Dir)
	}
	switch cell, held := c.view.Cell(at); {
	case !held || c.unacked >= maxUnanswered || c.wire.Backlog() >= maxUnsent:
		return ErrNotYet
	case moves && !cell.Walkable():
		return ErrBlocked
	case moves:
		c.view.self.At, c.settled = at, false
	}
	c.unacked++
	c.wire.Send(msg.Packet{Stamp: c.stamp(), Command: command})
	return nil
}

// A sharedView is one player, and the chunks of another client's snapshot that the player's client holds too.
type sharedView struct {
	*world.Snapshot
	tick    world.Tick
	held    map[world.ChunkPos]bool
	self    world.Object
	arrived bool
}

func (v *sharedView) Tick() world.Tick { return v.tick }

func (v *sharedView) Chunk(pos world.ChunkPos) *world.Chunk {
	if !v.held[pos] {
		return nil
	}
	return v.Land[pos]
}

func (v *sharedView) Cell(p world.Point) (world.Cell, bool) {
	if chunk := v.Chunk(p.Chunk()); chunk != nil {
		return chunk.Cell(p), true
	}
	return world.Cell{}, false
}

func (v *sharedView) Chunks() iter.Seq[world.ChunkPos] {
	return func(yield func(world.ChunkPos) bool) {
		for pos := range maps.Keys(v.held) {
			if v.Land[pos] != nil && !yield(pos) {
				return
			}
		}
	}
}

func (v *sharedView) Object(id world.ID) (world.Object, bool) {
	if id != world.Self || !v.arrived {
		return world.Object{}, false
	}
	return v.self, true
}

func (v *sharedView) Objects() iter.Seq[world.Object] {
	return func(yield func(world.Object) bool) { _ = v.arrived && yield(v.self) }
}
