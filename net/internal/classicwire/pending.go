package classicwire

import (
	"slices"

	"github.com/px64/px64/net/internal/classicsim"
	"github.com/px64/px64/world"
)

// A pendingCommand is a placement or a push that was sent, and may yet be refused. The
// server never refuses a step.
type pendingCommand struct {
	command world.Command
	number  int
	// conflict says that something else changed the cell meanwhile, and that the order
	// of the two changes is unknown.
	conflict bool
}

func (p pendingCommand) isPush() bool {
	_, ok := p.command.(world.Move)
	return ok
}

func (p pendingCommand) placesAt(at world.Point) bool {
	place, ok := p.command.(world.Place)
	return ok && place.At == at
}

// byPlayer describes a player's change. number is that of the client's packet that it answers, or 0.
func byPlayer(command world.Command, number int) classicsim.Change {
	return classicsim.Change{By: classicsim.Player, Command: command, Number: number}
}

func (q *commandQueue) pushing() bool { return slices.ContainsFunc(q.pending, pendingCommand.isPush) }

func (q *commandQueue) refuse(command world.Command, reason string) {
	q.predictor.Outdate()
	q.report(world.Refused{Command: command, Reason: reason})
}

// resolveBefore ends the pending commands that were sent before a packet that the
// server has read. With no reply by then, a placement has succeeded and a push has failed.
func (q *commandQueue) resolveBefore(number int) {
	for len(q.pending) > 0 && q.pending[0].number < number {
		p := q.pending[0]
		q.pending = q.pending[1:]
		place, ok := p.command.(world.Place)
		if !ok {
			q.refuse(p.command, "the pushium did not move")
			continue
		}
		q.chunks.applyEdits(byPlayer(place, p.number), placeEdit(place))
		if p.conflict {
			q.chunks.markStale(place.At)
		}
	}
}

// resolveFirst removes and returns the first pending command that matches, after
// resolving the ones before it.
func (q *commandQueue) resolveFirst(matches func(pendingCommand) bool) (pendingCommand, bool) {
	i := slices.IndexFunc(q.pending, matches)
	if i < 0 {
		return pendingCommand{}, false
	}
	p := q.pending[i]
	q.resolveBefore(p.number)
	q.pending = q.pending[1:]
	return p, true
}

// handlePlaceReply takes the server's reply to one of the player's placements: an echo,
// or the block that stays. It reports false if there is no such placement.
func (q *commandQueue) handlePlaceReply(reply world.Place) bool {
	there := func(p pendingCommand) bool { return p.placesAt(reply.At) }
	echoed := slices.ContainsFunc(q.pending, func(p pendingCommand) bool { return p.command == reply })
	p, ok := q.resolveFirst(there)
	if !ok {
		return false
	}
	// The reply could be to a later placement on the same cell. And erasing pushium
	// looks the same whether it is echoed or refused.
	cell, _ := q.reported.Cell(reply.At)
	if slices.ContainsFunc(q.pending, there) || echoed && cell.HasPushium() {
		q.markConflict(reply.At)
		q.chunks.markStale(reply.At)
	}
	if echoed {
		q.chunks.applyEdits(byPlayer(reply, p.number), placeEdit(reply))
		return true
	}
	q.refuse(p.command, "the server did not take the block: the map may be locked, or the area protected")
	var edits []edit
	if classicsim.Visible(cell.With(reply.Block, reply.Look)).Face != classicsim.Visible(cell).Face || cell.Block != reply.Block {
		edits = (&changed{reply}).edits()
	}
	q.chunks.applyEdits(byPlayer(nil, p.number), edits...)
	return true
}

// markConflict notes that the outcome of the pending placements at a cell cannot be known.
func (q *commandQueue) markConflict(at world.Point) {
	for i, p := range q.pending {
		q.pending[i].conflict = p.conflict || p.placesAt(at)
	}
}

// teleport puts the player where the server says. The server may have taken
// unacknowledged steps before that or after, so it will be sent the position that the
// client assumes.
func (q *commandQueue) teleport(to world.Point) {
	q.reported.moveTo(world.Self, to)
	q.predictor.Outdate()
	q.respawning = false
	q.positionUnsure = q.positionUnsure || q.lastMove > q.out.acked
	// The queued steps were meant for the old position.
	q.unsent = slices.DeleteFunc(q.unsent, func(command world.Command) bool { _, move := command.(world.Move); return move })
}

// resolveRespawn is called once the server has dealt with a command that can teleport.
// The original ignores a respawn while PvP is on, and says nothing.
func (q *commandQueue) resolveRespawn(pvp bool) {
	if q.respawning && pvp {
		q.refuse(world.Respawn{}, "the server lets nobody respawn while PvP is on")
	}
	q.respawning = false
}

// changeMap starts again on another map.
func (q *commandQueue) changeMap(at world.Point) {
	q.teleport(at)
	// Pending placements need no tracking: the new map's chunks will show any that reach it.
	q.pending = slices.DeleteFunc(q.pending, func(p pendingCommand) bool { return !p.isPush() })
	if !q.out.awaitsTeleport() {
		// The player did not ask to go, so the queued placements were meant for the old map.
		q.unsent = slices.DeleteFunc(q.unsent, func(command world.Command) bool {
			_, place := command.(world.Place)
			if place {
				q.refuse(command, "you were taken to another map")
			}
			return place
		})
	}
	q.predictor.Reset()
	*q.chunks = newChunkLoader(q.reported, q.chunks.inbox)
	for pos := range q.reported.Land {
		q.reported.drop(pos)
	}
	q.chunks.want(at.Chunk())
	q.report(world.MapChanged{})
}
