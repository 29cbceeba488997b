package host

import (
	"fmt"
	"slices"

	"github.com/px64/px64/internal/sim"
	"github.com/px64/px64/world"
)

// do takes a command that the client stamped with tick t.
func (p *Peer) do(t world.Tick, command world.Command) {
	p.unsynced = true
	switch c := command.(type) {
	case world.Say:
		p.say(c.Text)
	case world.Dress:
		p.dress(c)
	case world.Respawn:
		p.schedule(t, sim.Act{Actor: p.id, Command: c})
	default:
		if reason := p.objection(t, command); reason != "" {
			p.refuse(t, command, reason)
		} else {
			p.accept(t, command)
		}
	}
}

// objection returns why the player may not give a predictable command, if it may not.
func (p *Peer) objection(t world.Tick, command world.Command) string {
	rules := p.host.settings.Rules
	switch c := command.(type) {
	case world.Place:
		if !rules.Allows(c.Block) {
			return fmt.Sprintf("The %v rules have no %s.", rules, c.Block.Title())
		}
		if slices.ContainsFunc(p.host.saved.Protected, func(r world.Rect) bool { return r.Contains(c.At) }) {
			return "That land is protected."
		}
		if _, held := p.holding.from(c.At.Chunk(), max(t, p.last)); !held {
			return fmt.Sprintf("You cannot build at %v before its chunk has loaded.", c.At)
		}
	case world.Shoot:
		if rules != world.Classic {
			return fmt.Sprintf("The %v rules have no bullets.", rules)
		}
	}
	return ""
}

func (p *Peer) dress(c world.Dress) {
	c.Name = cleanName(c.Name)
	if other := p.host.named(c.Name); c.Name == "" || other != nil && other != p {
		p.Tell(fmt.Sprintf("The name %q is not free.", c.Name))
		p.respell()
		return
	}
	p.name = c.Name
	p.schedule(p.host.Now(), sim.Act{Actor: p.id, Command: c})
}
