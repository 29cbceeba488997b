package classicwire

import (
	"github.com/px64/px64/net/internal/classicsim"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

// An updater applies what the server reports of players, cells and chat to the
// client's copy of the world, and reports the events that follow from it.
type updater struct {
	reported *worldState
	chunks   *chunkLoader
	commands *commandQueue
	status   *replica.Status
	report   func(world.Event)
	killed   bool // the server has said that the player was killed, and has yet to send the new health
}

// applyToPlayers applies what a packet says of the players.
func (u *updater) applyToPlayers(p packet) {
	s := u.reported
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
		// The original sends this as a player joins. A px64 server does so only if sight is limited.
		u.commands.predictor.Original = u.commands.predictor.Original || len(s.Land) == 0
	}
}

func objectID(player uint8) world.ID {
	if player == selfID {
		return world.Self
	}
	return world.ID(player)
}

func (u *updater) setRank(setRank uint16) {
	u.reported.changeObject(world.Self, func(o *world.Object) {
		if o.Flags &^= world.Admin; setRank != 0 {
			o.Flags |= world.Admin
		}
	})
}

func (u *updater) setHealth(left uint8) {
	switch had := u.reported.self().Health; {
	case left < had:
		u.report(world.Hurt{Health: left})
	case u.killed, had == 1 && left == world.FullHealth && !u.commands.out.awaitsTeleport():
		// After the last hit the server sends only the new health, as it may after a respawn.
		u.report(world.Hurt{})
	}
	u.killed = false
	u.reported.changeObject(world.Self, func(o *world.Object) { o.Health = left })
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
		u.chunks.inbox.Sound(world.Sound{At: u.reported.self().At.Sub(p.away), Block: world.Meloder, Note: p.pitch, On: true})
	case *placed:
		u.placed(p)
	case *pushed:
		u.pushed(p)
	case *switched:
		u.switched(p)
	case *bullet:
		u.chunks.applyEdits(classicsim.Change{By: classicsim.Either}, p.edits()...) // it cannot conflict with a placement
	case *shifted:
		edits, unsure, err := p.editsIn(u.reported)
		u.applyOthers(classicsim.Change{By: classicsim.Rules}, edits)
		for _, at := range unsure {
			u.chunks.markStale(at)
		}
		return err
	case *changed:
		u.changed(p)
	case cellPacket:
		u.applyOthers(classicsim.Change{By: classicsim.Rules}, p.edits())
	}
	return nil
}

// applyOthers applies edits that are not the player's own placements.
func (u *updater) applyOthers(change classicsim.Change, edits []edit) {
	for _, e := range edits {
		u.commands.markConflict(e.at)
	}
	u.chunks.applyEdits(change, edits...)
}

func (u *updater) placed(p *placed) {
	// The server names this client by an id that it has never spawned.
	_, other := u.reported.Cast[world.ID(p.player)]
	if !other && u.commands.handlePlaceReply(p.Place) {
		return
	}
	u.applyOthers(byPlayer(p.Place, 0), p.edits())
	// A block over pushium is followed by a packet that removes the pushium again.
	removesPushium := p.Block == world.Pushium && p.Look.Color == 0
	if _, held := u.reported.Cell(p.At); held && other && !removesPushium {
		u.report(world.Placed{By: world.ID(p.player), Place: p.Place})
	}
}

func (u *updater) changed(p *changed) {
	was, _ := u.reported.Cell(p.At)
	u.applyOthers(classicsim.Change{By: classicsim.Rules}, p.edits())
	if cell, _ := u.reported.Cell(p.At); cell.Block == world.Wirium && classicsim.Visible(cell) == classicsim.Visible(was) {
		u.chunks.inbox.Glyph(classicsim.CellAt{At: p.At, Cell: cell})
	}
}

func (u *updater) pushed(p *pushed) {
	change := byPlayer(nil, 0)
	if p.player == selfID {
		own, _ := u.commands.resolveFirst(pendingCommand.isPush)
		change.Number = own.number
	}
	for _, d := range world.Dirs() {
		if p.by == d.Offset() {
			change.Command, change.From = world.Move{Dir: d}, p.to.Sub(p.by)
		}
	}
	u.applyOthers(change, p.edits())
}

func (u *updater) switched(p *switched) {
	cell, _ := u.reported.Cell(p.at)
	if classicsim.HasSwitch(cell) && isOn(cell) != p.on {
		u.chunks.inbox.Sound(world.Sound{At: p.at, Block: cell.Block, On: p.on})
	}
	change := classicsim.Change{By: classicsim.Rules}
	if cell.Block == world.Plate {
		change.By = classicsim.Either
	}
	u.applyOthers(change, p.edits())
}
