package classicwire

import (
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

// An updater applies what the server reports of players, cells and chat to the
// client's copy of the world, and reports the events that follow from it.
type updater struct {
	confirmed *worldState
	chunks    *chunkLoader
	commands  *commandQueue
	status    *replica.Status
	report    func(world.Event)
	killed    bool // the server has said that the player was killed, and has yet to send the new health
}

// applyToPlayers applies what a packet says of the players.
func (u *updater) applyToPlayers(p packet) {
	s := u.confirmed
	switch p := p.(type) {
	case *spawned:
		o := newPlayer(objectID(p.player), p.name, p.at, p.look)
		_, known := s.Cast[o.ID]
		if s.Cast[o.ID] = o; !known {
			u.report(world.Joined{Object: o})
		}
	case *despawned:
		if o, ok := s.Cast[world.ID(p.player)]; ok {
			delete(s.Cast, o.ID)
			u.report(world.Left{Object: o})
		}
	case *stepped:
		s.moveBy(objectID(p.player), p.dir.Offset())
	case *slid:
		s.moveBy(objectID(p.player), p.by)
	case *teleported:
		if p.player == selfID {
			u.commands.teleport(p.to)
		}
		s.moveTo(objectID(p.player), p.to)
	case *pushed:
		if p.player == selfID {
			u.commands.resolveFirst(pendingCommand.isPush)
		}
		s.moveTo(objectID(p.player), p.to)
	case *renamed:
		s.changeObject(objectID(p.player), func(o *world.Object) { o.Name = cleanName(p.name) })
	case *operator:
		u.setRank(p.rank)
	case *health:
		u.setHealth(min(p.left, world.FullHealth))
	case *pvp:
		u.status.PvP = p.on != 0
	case *sight:
		u.status.LineOfSight = p.limited
	}
}

func objectID(player uint8) world.ID {
	if player == selfID {
		return world.Self
	}
	return world.ID(player)
}

func (u *updater) setRank(setRank uint16) {
	u.confirmed.changeObject(world.Self, func(o *world.Object) {
		if o.Flags &^= world.Admin; setRank != 0 {
			o.Flags |= world.Admin
		}
	})
}

func (u *updater) setHealth(left uint8) {
	switch had := u.confirmed.self().Health; {
	case left < had:
		u.report(world.Hurt{Health: left})
	case u.killed, had == 1 && left == world.FullHealth && !u.commands.out.awaitsTeleport():
		// After the last hit the server sends only the new health, as it may after a respawn.
		u.report(world.Hurt{})
	}
	u.killed = false
	u.confirmed.changeObject(world.Self, func(o *world.Object) { o.Health = left })
}

// applyToCells applies what a packet says of the cells.
func (u *updater) applyToCells(p packet) error {
	switch p := p.(type) {
	case *chunkStart:
		return u.chunks.beginChunk(p)
	case *chunkData:
		return u.chunks.addToChunk(p.data)
	case *chunkEnd:
		return u.chunks.endChunk()
	case *newMap:
		u.commands.changeMap(p.at)
	case *note:
		u.reportSound(world.Sound{At: u.confirmed.self().At.Sub(p.away), Block: world.Meloder, Note: p.pitch})
	case *placed:
		u.placed(p)
	case *switched:
		if cell, _ := u.confirmed.Cell(p.at); hasSwitch(cell) && isOn(cell) != p.on {
			u.reportSound(world.Sound{At: p.at, Block: cell.Block, On: p.on})
		}
		u.applyOthers(p.edits())
	case *bullet:
		u.chunks.applyEdits(p.edits()...) // it cannot conflict with a placement
	case *shifted:
		edits, unsure, err := p.editsIn(u.confirmed)
		u.applyOthers(edits)
		for _, at := range unsure {
			u.chunks.markStale(at)
		}
		return err
	case cellPacket:
		u.applyOthers(p.edits())
	}
	return nil
}

// applyOthers applies edits that are not the player's own.
func (u *updater) applyOthers(edits []edit) {
	for _, e := range edits {
		u.commands.markConflict(e.at)
	}
	u.chunks.applyEdits(edits...)
}

func (u *updater) placed(p *placed) {
	// The server names this client by an id that it has never spawned.
	_, other := u.confirmed.Cast[world.ID(p.player)]
	if !other && u.commands.handlePlaceReply(p.Place) {
		return
	}
	u.applyOthers(p.edits())
	// A block over pushium is followed by a packet that removes the pushium again.
	removesPushium := p.Block == world.Pushium && p.Look.Color == 0
	if _, held := u.confirmed.Cell(p.At); held && other && !removesPushium {
		u.report(world.Placed{By: world.ID(p.player), Place: p.Place})
	}
}

func (u *updater) reportSound(s world.Sound) {
	if world.Around(u.confirmed.self().At, replica.SoundRange).Contains(s.At) {
		u.report(s)
	}
}
