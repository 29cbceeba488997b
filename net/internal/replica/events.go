package replica

import (
	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// report notes an event that came in a message, and not from the simulation.
func (c *Client) report(e world.Event) {
	c.AddEvent(e)
	if c.follower != nil {
		n := c.follower.note(c.timeline.Now())
		n.events = append(n.events, e)
	}
}

// cueEvent returns the event for a cue, or nil if the player would not notice it.
func cueEvent(v world.View, cue engine.Feedback) world.Event {
	self, _ := v.Object(world.Self)
	switch {
	case cue.Hit && cue.Victim == world.Self:
		return world.Hurt{Health: cue.Health}
	case !cue.Hit && world.Around(self.At, SoundRange).Contains(cue.Sound.At):
		return cue.Sound
	}
	return nil
}

func (c *Client) chat(m msg.Chat) {
	if len(c.doubted) > 0 { // the speaker may have only just arrived
		c.settle(c.clock.latest)
	}
	line := world.Chat{From: m.From, Text: text.Clean(m.Text)}
	if o, ok := c.view.Object(m.From); ok && o.Flags.Has(world.NamedInChat) {
		line.Name = o.Name
	}
	c.report(line)
}

// doubt notes that an object is about to come or go, or may be.
func (c *Client) doubt(id world.ID) {
	if id == world.Self {
		return
	}
	c.doubted = append(c.doubted, id)
	if _, known := c.known[id]; known { // so that it is reported leaving as it last was
		if o, ok := c.view.Object(id); ok {
			c.known[id] = o
		}
	}
}

// reportCast reports who has come and gone.
func (c *Client) reportCast() {
	for _, id := range c.doubted {
		was, known := c.known[id]
		switch o, here := c.view.Object(id); {
		case here && !known:
			c.known[id] = o
			c.report(world.Joined{Object: o})
		case known && !here:
			delete(c.known, id)
			c.report(world.Left{Object: was})
		}
	}
	c.doubted = c.doubted[:0]
}

// list changes the roster. o is nil for an object that has gone.
func (c *Client) list(id world.ID, o *world.Object) {
	if _, listed := c.view.listed(id); o == nil || !listed {
		c.doubt(id)
	}
	c.view.list(id, o)
	if c.follower != nil {
		n := c.follower.note(c.timeline.Now())
		n.roster = append(n.roster, rosterChange{id, o})
	}
}
