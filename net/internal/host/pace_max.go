package host

import (
	"maps"
	"slices"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

const (
	// patchesPerTick is how many changed doors, devices and blocks a client is sent in a
	// tick, on average. Beyond that the blocks wait.
	patchesPerTick = 4096
	// signalsPerTick is the same for wires and gates. Beyond that they are sent less often.
	signalsPerTick = 512
	// signalsAtOnce is how many wires and gates end an update. The next goes on from that chunk.
	signalsAtOnce = 8192
	// busyBacklog is how many bytes may wait on a link before the blocks wait for it.
	busyBacklog = 256 << 10
)

// maxSpeed runs the blocks in all the time that is left between ticks.
//
// No client could keep up with that, so the server alone steps. The settings say that
// the blocks are paused, and clients are sent the cells that changed as patches, which
// every version 2 client understands. Whatever a command can depend on is exact in each
// tick, so moves are predicted as usual. Wires and gates may lag, so there are no
// checksums, and the chunks are sent again at the end. There is no rewinding either:
// a late command happens in the open tick.
type maxSpeed struct {
	host    *Host
	running bool // the last tick ran at this speed
	copies  map[world.ChunkPos]sentCells
	hit     []world.ID     // the objects that bullets have changed since the last tick
	patches []engine.Input // reused memory

	// These are how many patches have been sent beyond the averages.
	patchesAhead, signalsAhead int
	nextSignals                int // the chunk with which the next update starts

	steps          int // since counted
	counted        world.Tick
	stepsPerSecond float64
}

// sentCells is a chunk as its holders have been sent it.
type sentCells struct {
	chunk *loadedChunk
	cells engine.ChunkCopy
}

// StepBetweenTicks runs the worlds that are at /speed max, each until more reports false.
// It reports whether another call before the next tick would run any.
func (s *server) StepBetweenTicks(more func() bool) (again bool) {
	for _, h := range s.worlds.open {
		again = h.maxSpeed.step(more) || again
	}
	return again
}

func (m *maxSpeed) step(more func() bool) (again bool) {
	h := m.host
	if !m.running || !h.pace.atMax() || m.patchesAhead > 0 || m.backlog() > busyBacklog {
		return false
	}
	extra := h.timeline.StepBetweenTicks(more)
	m.steps, m.hit = m.steps+extra.Steps, append(m.hit, extra.Hit...)
	return !extra.AtRest
}

// backlog returns the most bytes that wait on any player's link.
func (m *maxSpeed) backlog() (most int) {
	for _, p := range m.host.peers {
		if p.state == playing {
			most = max(most, p.link.Backlog())
		}
	}
	return most
}

// beforeTick tells the clients what the steps since the last tick have done.
func (m *maxSpeed) beforeTick(players []*Peer) {
	if !m.running {
		return
	}
	h := m.host
	m.sendCells()
	m.sendHitObjects(players)
	if !h.pace.atMax() {
		*m = maxSpeed{host: h}
		for _, p := range players {
			p.send(msg.Rate(0))
			p.model.diverged = true
			p.model.resendIfDiverged()
		}
	} else if ticks := h.Now() - m.counted + 1; m.steps > 0 && (ticks >= second || m.stepsPerSecond == 0) {
		m.stepsPerSecond, m.steps, m.counted = float64(m.steps)*world.TicksPerSecond/float64(ticks), 0, h.Now()+1
		for _, p := range players {
			p.send(msg.Rate(m.stepsPerSecond))
		}
	}
}

func (m *maxSpeed) sendCells() {
	order := slices.SortedFunc(maps.Keys(m.copies), world.ChunkPos.Compare)
	patches, signals := 0, 0
	for _, pos := range order {
		patches += m.sendChunk(m.copies[pos], false)
	}
	if m.signalsAhead == 0 && m.backlog() < streamBacklog {
		for i := 0; i < len(order) && signals < signalsAtOnce; i++ {
			m.nextSignals = (m.nextSignals + 1) % len(order)
			signals += m.sendChunk(m.copies[order[m.nextSignals]], true)
		}
	}
	m.patchesAhead = max(m.patchesAhead+patches-patchesPerTick, 0)
	m.signalsAhead = max(m.signalsAhead+signals-signalsPerTick, 0)
}

// sendChunk sends what has changed in one chunk, and returns how many cells that is.
func (m *maxSpeed) sendChunk(c sentCells, signals bool) int {
	now := m.host.Now()
	m.patches = c.cells.Update(m.patches[:0], signals)
	for _, p := range c.chunk.recentHolders {
		if p.chunks.has(c.chunk.Pos, now) {
			for _, patch := range m.patches {
				p.sendAt(now, msg.Packet{Input: patch})
			}
		}
	}
	return len(m.patches)
}

func (m *maxSpeed) sendHitObjects(players []*Peer) {
	h := m.host
	slices.Sort(m.hit)
	for _, id := range slices.Compact(m.hit) {
		o, _ := h.World().Object(id)
		for _, p := range players {
			switch {
			case p.since >= h.Now(): // it has yet to be sent the world
			case !p.origin.Roster || id == p.id || p.chunks.has(o.At.Chunk(), h.Now()):
				p.patcher.send(h.Now()-1, engine.PutObject{Object: o})
			default: // it may have respawned far away
				p.patcher.send(h.Now()-1, engine.RemoveObject{ID: id})
			}
		}
	}
	m.hit = m.hit[:0]
}

// afterTick gets ready for the steps before the next tick, from the world as clients now have it.
func (m *maxSpeed) afterTick() {
	h := m.host
	if !h.pace.atMax() {
		return
	}
	if !m.running {
		m.running, m.counted, m.copies = true, h.Now(), map[world.ChunkPos]sentCells{}
	}
	h.timeline.ForgetPast()
	h.pace.history, h.pace.historyEnd = nil, h.Now()
	maps.DeleteFunc(m.copies, func(_ world.ChunkPos, c sentCells) bool { return c.chunk.holders == 0 })
	for pos, chunk := range h.chunks.loaded {
		if c, ok := m.copies[pos]; ok {
			m.patches = c.cells.Update(m.patches[:0], false) // clients have run the tick's commands too
		} else if chunk.holders > 0 {
			m.copies[pos] = sentCells{chunk, chunk.Copy()}
		}
	}
}
