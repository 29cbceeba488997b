package host

import (
	"fmt"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// A scheduler checks a player's commands and picks the tick for each. They never
// change order.
type scheduler struct {
	peer       *Peer
	last       world.Tick // the tick of the newest command; no later one goes before it
	clientTick world.Tick // the tick in which the client ran its newest command
	sequence   uint16     // the number of the next predictable command
	teleported world.Tick // when the server last moved the player
	lastReason string     // the last refusal that was sent as chat
}

// add puts an input about the player in tick t, or in a later one if that keeps
// its commands in order.
func (s *scheduler) add(t world.Tick, in engine.Input) {
	s.last = s.earliest(t)
	s.peer.host.reconciler.submit(s.last, in, inputSource{peer: s.peer})
}

// earliest returns the first tick, t or later, that can take the player's next command.
func (s *scheduler) earliest(t world.Tick) world.Tick {
	return max(t, s.last, s.peer.host.reconciler.rewindLimit)
}

// addPredicted accepts or refuses a command that the client has already run, in tick t.
func (s *scheduler) addPredicted(t world.Tick, command world.Command) {
	act := engine.Act{Actor: s.peer.id, Command: command}
	if reason := s.check(t, command); reason != "" {
		s.refuse(t, act, reason)
	} else {
		s.accept(t, act)
	}
	s.sequence++
	s.peer.inbox.commandsPending = true
}

// check returns why the player may not give a predictable command, or "".
func (s *scheduler) check(t world.Tick, command world.Command) string {
	p, saved := s.peer, &s.peer.host.saved
	if p.travel.unnoticed() {
		return "That was meant for the world that you have left."
	}
	switch c := command.(type) {
	case world.Place:
		switch _, held := p.chunks.firstHeld(c.At.Chunk(), s.earliest(max(t, s.clientTick))); {
		case !saved.Rules.Allows(c.Block):
			return fmt.Sprintf("The %v rules have no %s.", saved.Rules, c.Block.Title())
		case !p.operator && p.host.main.saved.Locked:
			return "The world is locked: only operators can build."
		case !p.host.protection.letsBuild(p, c.At):
			return "That land is protected: only operators and its members can build there."
		case !held:
			return fmt.Sprintf("You cannot build at %v before its chunk has loaded.", c.At)
		}
	case world.Shoot:
		if saved.Rules != world.Classic {
			return fmt.Sprintf("The %v rules have no bullets.", saved.Rules)
		}
	}
	return ""
}

func (s *scheduler) accept(t world.Tick, act engine.Act) {
	p, h := s.peer, s.peer.host
	t = s.advanceClientTick(t)
	s.last = s.earliest(t)
	if place, ok := act.Command.(world.Place); ok { // it is lost unless its chunk runs in its tick
		pos := place.At.Chunk()
		t, _ = p.chunks.firstHeld(pos, t)
		s.last, _ = p.chunks.firstHeld(pos, s.last)
		h.chunks.loaded[pos].needUntil(s.last)
	}
	if !p.can.Has(msg.Acks) {
		p.model.addPrediction(t, act)
	}
	h.reconciler.submit(s.last, act, inputSource{peer: p, author: authorOf(p), sequence: s.sequence})
}

// refuse tells the client that an act will not happen. One without the message for
// that is sent patches that undo it, and the reason as chat.
func (s *scheduler) refuse(t world.Tick, act engine.Act, reason string) {
	p := s.peer
	if p.can.Has(msg.Acks) {
		p.send(msg.Refuse{Seq: s.sequence, Reason: reason})
		return
	}
	t = s.advanceClientTick(t)
	p.model.addPrediction(t, act)
	if place, ok := act.Command.(world.Place); ok {
		record := p.model.markForCheck(max(t, p.host.reconciler.rewindLimit))
		record.refused = append(record.refused, place.At)
	}
	if s.lastReason != reason {
		p.Tell(reason)
	}
	s.lastReason = reason
}

// advanceClientTick returns the tick in which the client ran a command. That is its
// stamp, unless the client keeps no clock and repeats the last stamp that it received.
func (s *scheduler) advanceClientTick(t world.Tick) world.Tick {
	s.clientTick = max(t, s.clientTick, s.peer.since+1)
	return s.clientTick
}

// addUnpredicted adds an input whose result every client must be sent as patches.
func (s *scheduler) addUnpredicted(t world.Tick, in engine.Input) {
	s.peer.inbox.spent += unpredictedCost
	s.peer.inbox.commandsPending, s.peer.syncs.commandSinceLast = true, true
	s.add(t, in)
}

// respawn sends the player to the spawn, unless that would heal it or let it escape in a fight.
func (s *scheduler) respawn(t world.Tick) {
	if settings := s.peer.host.settings; settings.PvP && settings.SafeSpawn { // and so the player is not alone
		s.peer.Tell("You cannot respawn while PvP is on.")
		return
	}
	s.addUnpredicted(t, engine.Act{Actor: s.peer.id, Command: world.Respawn{}})
}

// resync moves the player to where the client says that it is, unless the client
// may not yet know of a teleport.
func (s *scheduler) resync(t world.Tick, at world.Point) {
	if t > s.teleported+2*second {
		s.addUnpredicted(t, engine.CorrectPosition{ID: s.peer.id, To: at})
	}
}

// teleport moves the player in the next tick, and starts to load the chunks there.
func (s *scheduler) teleport(to world.Point) {
	p := s.peer
	p.host.chunks.needAround(to)
	s.add(p.host.Now()+1, engine.Teleport{ID: p.id, To: to})
	s.teleported, p.inbox.commandsPending = s.last, true
}
