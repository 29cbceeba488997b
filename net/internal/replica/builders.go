package replica

import (
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

// askBuilderGap is the fewest ticks between two questions about builders. A server answers no faster.
const askBuilderGap = world.TicksPerSecond / 10

// A builderQuery is the last question about a cell's builder, and the last answer.
type builderQuery struct {
	at     world.Point
	asked  world.Tick
	answer msg.Builder
}

// Builder returns who the server last said had built a cell, or "". It asks again if that is due.
func (c *Client) Builder(at world.Point) string {
	if c.timeline == nil || !c.can.Has(msg.History) || !at.Valid() {
		return ""
	}
	q, now := &c.builder, c.timeline.Now()
	if q.at != at && now >= q.asked+askBuilderGap || now >= q.asked+askEvery {
		q.at, q.asked = at, now
		c.send(msg.AskBuilder(at))
	}
	if q.answer.At != at {
		return ""
	}
	return q.answer.Name
}
