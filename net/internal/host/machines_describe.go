package host

import (
	"fmt"
	"slices"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

// A description is a machine as it was in one tick. Its chunks share it, so that asking
// about a large machine again and again costs little.
type description struct {
	world.Machine
	tick world.Tick
}

// machineAt returns the chunk at pos, and the attached chunks that are joined to it.
func machineAt(h *Host, pos world.ChunkPos) map[world.ChunkPos]*loadedChunk {
	found := map[world.ChunkPos]*loadedChunk{pos: h.chunks.loaded[pos]}
	if found[pos] == nil {
		return found
	}
	for frontier := []*loadedChunk{found[pos]}; len(frontier) > 0; frontier = frontier[1:] {
		for _, d := range world.Dirs() {
			c := frontier[0]
			if next := h.chunks.loaded[c.Pos.Step(d)]; next != nil && next.attached && found[next.Pos] == nil && c.Joins(d, next.LiveChunk) {
				found[next.Pos], frontier = next, append(frontier, next)
			}
		}
	}
	return found
}

// inMachineAt returns a test of whether a point is in the machine that has the chunk at pos.
func inMachineAt(h *Host, pos world.ChunkPos) func(world.Point) bool {
	chunks := machineAt(h, pos)
	return func(at world.Point) bool { _, in := chunks[at.Chunk()]; return in }
}

// describeMachine returns the machine that has the chunk at pos.
func describeMachine(h *Host, pos world.ChunkPos) world.Machine {
	chunks := machineAt(h, pos)
	d := &description{world.Machine{Extent: cellsOf(pos), Chunks: len(chunks)}, h.Now()}
	for at, c := range chunks {
		cells := cellsOf(at)
		d.Extent.Min = world.Pt(min(d.Extent.Min.X, cells.Min.X), min(d.Extent.Min.Y, cells.Min.Y))
		d.Extent.Max = world.Pt(max(d.Extent.Max.X, cells.Max.X), max(d.Extent.Max.Y, cells.Max.Y))
		if c == nil {
			continue
		}
		c.machine.description, d.Running = d, d.Running || !c.Asleep()
		if c.machine.pause != nil && c.Asleep() {
			d.Paused = c.machine.pause.reason
		}
	}
	d.Kept = slices.ContainsFunc(h.saved.Kept, func(at world.Point) bool { _, in := chunks[at.Chunk()]; return in })
	if d.Kept && !d.Running && d.Paused == "" && h.chunks.room() <= 0 {
		d.Paused = overBudgetReason(h)
	}
	return d.Machine
}

func overBudgetReason(h *Host) string {
	return fmt.Sprintf("it does not fit in the server's limit of %d loaded chunks (max_chunks in world.toml)", h.chunks.budget)
}

// answerMachine tells a client about the machine that has a chunk, as it was at most half a second ago.
func answerMachine(p *Peer, pos world.ChunkPos) {
	h := p.host
	if c := h.chunks.loaded[pos]; c != nil && c.machine.description != nil && h.Now()-c.machine.description.tick < second/2 {
		p.send(msg.Machine{Pos: pos, Machine: c.machine.description.Machine})
	} else if pos.Valid() {
		p.send(msg.Machine{Pos: pos, Machine: describeMachine(h, pos)})
	}
}
