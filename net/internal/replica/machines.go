package replica

import (
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

// askEvery is how many ticks pass before the server is asked about the same machine again.
const askEvery = world.TicksPerSecond / 2

// A machineQuery is the last question about a machine, and the last answer.
type machineQuery struct {
	pos    world.ChunkPos
	asked  world.Tick
	answer *msg.Machine
}

// Machine returns what the server last said of the machine that has the chunk at pos,
// and whether it has said anything. It asks again if that is due.
func (c *Client) Machine(pos world.ChunkPos) (world.Machine, bool) {
	if c.timeline == nil || !c.can.Has(msg.Machines) || !pos.Valid() {
		return world.Machine{}, false
	}
	q, now := &c.machine, c.timeline.Now()
	if q.pos != pos && now > q.asked || now >= q.asked+askEvery {
		q.pos, q.asked = pos, now
		c.send(msg.AskMachine(pos))
	}
	if q.answer == nil || q.answer.Pos != pos {
		return world.Machine{}, false
	}
	return q.answer.Machine, true
}
