package replica

import (
	"maps"
	"slices"

	"github.com/px64/px64/internal/sim"
	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

// TakeEvents implements [Link].
func (c *Client) TakeEvents() []world.Event {
	events := c.events
	c.events = nil
	return events
}

// report notes an event that came in a message, and not from the simulation.
func (c *Client) report(e world.Event) {
	c.events = append(c.events, e)
	if c.follower != nil {
		n := c.follower.note(c.timeline.Now())
		n.events = append(n.events, e)
	}
}

// cueEvent returns the event for a cue, or nil if the player would not notice it.
func cueEvent(v world.View, cue sim.Cue) world.Event {
	self, _ := v.Object(world.Self)
	switch {
	case cue.Hit && cue.Victim == world.Self:
		return world.Hurt{Health: cue.Health}
	case !cue.Hit && world.Around(self.At, Earshot).Contains(cue.Sound.At):
		return cue.Sound
	}
	return nil
}

func (c *Client) chat(m msg.Chat) {
	if c.castChanged { // the speaker may have only just arrived
		c.settle(c.clock.latest)
	}
	line := world.Chat{From: m.From, Text: text.Clean(m.Text)}
	if o, ok := c.view.Object(m.From); ok && o.Flags.Has(world.NamedInChat) {
		line.Name = o.Name
	}
	c.report(line)
}

// reportCast reports who has come and gone.
func (c *Client) reportCast() {
	present := make(map[world.ID]world.Object, len(c.known))
	for o := range c.view.Objects() {
		present[o.ID] = o
		if _, known := c.known[o.ID]; !known && o.ID != world.Self {
			c.report(world.Joined{Object: o})
		}
	}
	for _, id := range slices.Sorted(maps.Keys(c.known)) {
		if _, here := present[id]; !here {
			c.report(world.Left{Object: c.known[id]})
		}
	}
	c.known = present
}

// parting notes how an object is as it goes, for the event that says so.
func (c *Client) parting(id world.ID) {
	c.castChanged = true
	if _, known := c.known[id]; known && c.timeline != nil {
		if o, ok := c.view.Object(id); ok {
			c.known[id] = o
		}
	}
}

// list changes the roster. o is nil for an object that has gone.
func (c *Client) list(id world.ID, o *world.Object) {
	if _, listed := c.view.roster[id]; o == nil || !listed {
		c.parting(id)
	}
	c.view.list(id, o)
	if c.follower != nil {
		n := c.follower.note(c.timeline.Now())
		n.roster = append(n.roster, rosterChange{id, o})
	}
}
