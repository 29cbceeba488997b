package replica

import (
	"slices"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

// maxWorlds stops a hostile server from filling the client's memory. Ours allows as many.
const maxWorlds = 1000

// entered notes which world the player is in. A change is reported once the view shows it.
func (c *Client) entered(m msg.Entered) {
	if c.status.World != "" {
		c.runTo(c.clock.latest)
		c.machine = machineQuery{}
		c.report(world.MapChanged{})
	}
	c.status.World = text.Clean(string(m))
}

// World returns the name of the world that the player is in, or "" if the server has not said.
func (c *Client) World() string { return c.status.World }

// withWorld returns a changed copy of a list of worlds.
func withWorld(names []string, m msg.ListWorld) []string {
	name := text.Clean(m.Name)
	names = slices.DeleteFunc(slices.Clone(names), func(other string) bool { return other == name })
	if m.Listed && len(names) <= maxWorlds {
		names = append(names, name)
	}
	return names
}
