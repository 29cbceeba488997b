package host

import (
	"fmt"
	"slices"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// do takes a command that the client stamped with tick t.
func (p *Peer) do(t world.Tick, command world.Command) {
	p.unsynced = true
	switch command.(type) {
	case world.Say, world.Dress:
		p.queueSpeech(command)
		return
	case world.Respawn:
		p.inbox.spent += heavyCost
		p.schedule(t, engine.Act{Actor: p.id, Command: command})
	default:
		if reason := p.objection(t, command); reason != "" {
			p.refuse(t, command, reason)
		} else {
			p.accept(t, command)
		}
	}
	p.inbox.unsettled = true
}

// objection returns why the player may not give a predictable command, if it may not.
func (p *Peer) objection(t world.Tick, command world.Command) string {
	saved := &p.host.saved
	switch c := command.(type) {
	case world.Place:
		covers := func(area world.Rect) bool { return area.Contains(c.At) }
		switch _, held := p.holding.from(c.At.Chunk(), p.earliest(max(t, p.holding.stamped))); {
		case !saved.Rules.Allows(c.Block):
			return fmt.Sprintf("The %v rules have no %s.", saved.Rules, c.Block.Title())
		case !p.operator && saved.Locked:
			return "The world is locked: only operators can build."
		case !p.operator && slices.ContainsFunc(saved.Protected, covers):
			return "That land is protected: only operators can build there."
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

// claim takes the client's word for its position, unless word of a teleport may
// still be on its way there.
func (p *Peer) claim(t world.Tick, at world.Point) {
	if t > p.teleported+2*second {
		p.inbox.spent += heavyCost
		p.inbox.unsettled, p.unsynced = true, true
		p.schedule(t, engine.CorrectPosition{ID: p.id, To: at})
	}
}

// teleport moves the player in the next tick, by when there is ground to land on.
func (p *Peer) teleport(to world.Point) {
	p.host.land.runAround(to)
	p.schedule(p.host.Now()+1, engine.Teleport{ID: p.id, To: to})
	p.teleported, p.inbox.unsettled = p.last, true
}

// position returns where the player is, which is the spawn until it has arrived.
func (p *Peer) position() world.Point {
	if o, ok := p.host.World().Object(p.id); ok {
		return o.At
	}
	return p.host.saved.Spawn
}

// dress changes a player's name and look. Being an operator goes with the
// connection, so a new name neither gives it nor takes it away.
func (p *Peer) dress(c world.Dress) {
	h := p.host
	c.Name = cleanName(c.Name)
	other := h.named(c.Name)
	var refusal string
	if c.Name == "" {
		refusal = "A name cannot be empty."
	} else if other != nil && other != p || !p.operator && h.banned(c.Name, p.site()) != "" {
		refusal = fmt.Sprintf("The name %q is not free.", c.Name)
	}
	if refusal != "" {
		p.Tell(refusal)
		p.respell()
		return
	}
	if c.Name != p.name {
		h.log.Info("renamed", "from", p.name, "to", c.Name)
	}
	p.name = c.Name
	p.schedule(h.Now(), engine.Act{Actor: p.id, Command: c})
}
