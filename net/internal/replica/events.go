package replica

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// report adds an event that came in a message, and not from the simulation.
func (c *Client) report(e world.Event) {
	c.AddEvent(e)
	if c.follower != nil {
		n := c.follower.extrasAt(c.timeline.Now())
		n.events = append(n.events, e)
	}
}

// feedbackEvent returns the event for a sound or a hit, or nil if the player would not notice it.
func feedbackEvent(v world.View, feedback engine.Feedback) world.Event {
	self, _ := v.Object(world.Self)
	switch {
	case feedback.Hit && feedback.Victim == world.Self:
		return world.Hurt{Health: feedback.Health}
	case !feedback.Hit && world.Around(self.At, SoundRange).Contains(feedback.Sound.At):
		return feedback.Sound
	}
	return nil
}

// A presenceTracker reports the objects that join and leave.
type presenceTracker struct {
	client  *Client
	present map[world.ID]world.Object // those that have been reported as joined
	toCheck []world.ID                // those that may have joined or left since
}

// markForCheck notes that an object may be about to join or leave.
func (p *presenceTracker) markForCheck(id world.ID) {
	if id == world.Self {
		return
	}
	p.toCheck = append(p.toCheck, id)
	if _, present := p.present[id]; present { // keep its last state for the Left event
		if o, ok := p.client.view.Object(id); ok {
			p.present[id] = o
		}
	}
}

func (p *presenceTracker) reportChanges() {
	for _, id := range p.toCheck {
		last, wasPresent := p.present[id]
		switch o, present := p.client.view.Object(id); {
		case present && !wasPresent:
			p.present[id] = o
			p.client.report(world.Joined{Object: o})
		case wasPresent && !present:
			delete(p.present, id)
			p.client.report(world.Left{Object: last})
		}
	}
	p.toCheck = p.toCheck[:0]
}

// updateRoster changes the roster. o is nil for an object that has gone.
func (c *Client) updateRoster(id world.ID, o *world.Object) {
	if _, listed := c.view.rosterIndex(id); o == nil || !listed {
		c.presence.markForCheck(id)
	}
	c.view.updateRoster(id, o)
	if c.follower != nil {
		n := c.follower.extrasAt(c.timeline.Now())
		n.roster = append(n.roster, rosterChange{id, o})
	}
}
