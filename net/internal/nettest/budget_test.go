package nettest

import (
	"testing"
	"time"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

// A player goes from place to place while the budget is spent. The requests for the land
// that is left behind must neither add up to a kick, nor take the room that comes free.
func TestRequestsThatWaitForRoomAreWithdrawn(t *testing.T) {
	const budget = 12
	for _, link := range []LinkKind{Overhaul2, Delta(Faults{})} {
		g := NewGame(1, host.Config{Store: &Memory{Saved: store.Settings{MaxChunks: budget}}})
		hoarder := g.Join(link, replica.Config{Name: "hoarder"}, 10*time.Millisecond)
		ann := g.Join(link, replica.Config{Name: "ann"}, 10*time.Millisecond)
		g.Run(2 * world.TicksPerSecond)
		for x := range budget {
			hoarder.Want(world.ChunkPos{X: x, Y: -9})
		}
		g.Run(world.TicksPerSecond)

		for y := range 6 {
			for x := range 200 {
				ann.Want(world.ChunkPos{X: x, Y: 9 + y})
			}
			g.Run(12 * world.TicksPerSecond) // longer than a client waits for an answer
			for x := range 200 {
				ann.Drop(world.ChunkPos{X: x, Y: 9 + y})
			}
		}
		for x := range budget {
			hoarder.Drop(world.ChunkPos{X: x, Y: -9})
		}
		wanted := world.ChunkPos{X: -9, Y: 0}
		ann.Want(wanted)
		g.Run(5 * world.TicksPerSecond)
		if ann.Err != nil || ann.View().Chunk(wanted) == nil {
			t.Errorf("%s: the one chunk that ann still wants has not come, and her link's error is %v", link.Name, ann.Err)
		}
	}
}

// A client of version 1 cannot withdraw a request.
func TestWaitingForRoomIsNoReasonForAKick(t *testing.T) {
	g := NewGame(1, host.Config{Store: &Memory{Saved: store.Settings{MaxChunks: 12}}})
	ann := g.Join(Overhaul1, replica.Config{Name: "ann"}, 10*time.Millisecond)
	g.Run(2 * world.TicksPerSecond)
	for y := range 6 {
		for x := range 200 {
			ann.Want(world.ChunkPos{X: x, Y: 9 + y})
		}
		g.Run(12 * world.TicksPerSecond)
	}
	if ann.Err != nil {
		t.Error(ann.Err)
	}
}
