package classicwire_test

import (
	"os"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/world"
)

// TestPeer plays on a running classic server, and builds round its spawn.
func TestPeer(t *testing.T) {
	addr := os.Getenv("PX64_PEER")
	if addr == "" {
		t.Skip("set PX64_PEER to the address of a scratch classic server, and PX64_PASSWORD if it has one")
	}
	password := os.Getenv("PX64_PASSWORD")
	ann := join(t, addr, client.Config{Name: "ann", Password: password})
	bob := join(t, "classic://"+strings.TrimPrefix(addr, "classic://"), client.Config{Name: "bob", Password: password})
	if link := ann.Status().Link; link != "classic" {
		t.Fatalf("the link is %s, want classic", link)
	}
	wall := ann.self().At.Add(world.Pt(0, -2))
	play(t, ann, bob)

	// The original has this command for its main map, so there is always one to change to.
	ann.do(world.Say{Text: "/return"})
	livetest.AwaitEvent(t, ann.Session, func(world.MapChanged) bool { return true })
	ann.Show(world.Around(wall, 0))
	ann.awaitCell(wall, "the wall again", func(c world.Cell) bool { return c.Block == world.Wall })
}

// play has ann walk, build, push, shoot and chat, and checks that bob sees it all.
func play(t *testing.T, ann, bob player) {
	spawn := ann.self().At
	at := func(x, y int) world.Point { return spawn.Add(world.Pt(x, y)) }
	east := world.Move{Dir: world.East}

	var floor []world.Command
	for p := range world.Around(spawn, 8).Points() {
		floor = append(floor, world.Place{At: p, Look: world.Look{Char: '.', Color: 0x08}})
	}
	ann.do(floor...)
	// A player cannot place pushium, but a Pumulty makes some when its plate is stepped on.
	ann.do(block(at(0, -2), world.Wall), block(at(1, 0), world.Plate), block(at(2, 0), world.Floor),
		block(at(1, 1), world.Pumulty), block(at(6, 2), world.Break))
	bob.awaitCell(at(6, 2), "the Break", func(c world.Cell) bool { return c.Block == world.Break })
	ann.do(east)
	// The view has it before it is made, and a follower only after.
	var made atomic.Bool
	stop := ann.Follow(func(v world.View, _ []world.Event) {
		cell, _ := v.Cell(at(1, 2))
		made.Store(cell.HasPushium())
	})
	ann.await("pushium", func(world.View) bool { return made.Load() })
	stop()
	ann.do(world.Place{At: at(1, 0)}, world.Place{At: at(1, 1)})

	west, south := world.Move{Dir: world.West}, world.Move{Dir: world.South}
	ann.do(west, south, south, east, east, world.Move{Dir: world.North})
	bob.awaitPlayer("ann", at(2, 1))
	bob.awaitCell(at(3, 2), "the pushed pushium", world.Cell.HasPushium)

	ann.do(east, east, south, world.Shoot{Dir: world.East})
	bob.awaitCell(at(6, 2), "the Break to be shot away", func(c world.Cell) bool { return c.Block == world.Floor })

	const line = "a line that is long enough for the server to cut it into three pieces, or thereabouts"
	ann.do(world.Say{Text: line})
	livetest.AwaitEvent(t, bob.Session, func(e world.Chat) bool { return e.Name == "ann" && e.Text == line })
	livetest.AwaitEvent(t, ann.Session, func(e world.Chat) bool { return e.From == world.Self && e.Text == line })

	ann.do(world.Respawn{})
	bob.awaitPlayer("ann", spawn)
	agree(t, world.Around(spawn, 8), ann, bob)
}

// agree waits until all the players see the same blocks in an area.
func agree(t *testing.T, area world.Rect, first player, others ...player) {
	t.Helper()
	ctx := livetest.Patient(t)
	for _, other := range others {
		for {
			changed := first.Changed()
			var ours, theirs *world.Snapshot
			first.Read(func(v world.View) { ours = world.Freeze(v) })
			other.Read(func(v world.View) { theirs = world.Freeze(v) })
			p, differ := difference(area, ours, theirs)
			if !differ {
				break
			}
			select {
			case <-changed:
			case <-ctx.Done():
				a, _ := ours.Cell(p)
				b, _ := theirs.Cell(p)
				t.Fatalf("at %v, %s has %+v and %s has %+v", p, first.self().Name, a, other.self().Name, b)
			}
		}
	}
}

// difference finds a cell that differs in what the classic wire carries.
func difference(area world.Rect, a, b world.View) (world.Point, bool) {
	for p := range area.Points() {
		x, heldX := a.Cell(p)
		y, heldY := b.Cell(p)
		if !heldX || !heldY || x.Block != y.Block || x.Look() != y.Look() || x.Floor != y.Floor ||
			x.Pushium != y.Pushium || x.Bullet != y.Bullet || x.Open() != y.Open() {
			return p, true
		}
	}
	return world.Point{}, false
}
