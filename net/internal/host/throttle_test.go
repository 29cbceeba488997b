package host_test

import (
	"fmt"
	"testing"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

func joinCrowd(r *rig, size int) (crowd []*client) {
	origin := from(here)
	origin.Roster = true
	for i := range size {
		crowd = append(crowd, r.logIn(fmt.Sprint("p", i), origin))
	}
	r.run(2 * second)
	return crowd
}

func TestACrowdedServerSendsDistantPlayersLessOften(t *testing.T) {
	r := newRig(t, host.Config{})
	crowd := joinCrowd(r, 64)
	walker, near, far := crowd[0], crowd[1], crowd[2]
	for range 30 {
		far.do(world.Move{Dir: world.East})
	}
	r.run(3)
	turns := map[*client]int{}
	for tick := range 2 * second {
		walker.do(world.Move{Dir: world.Dir(tick % 2)})
		r.run(1)
		for _, c := range []*client{near, far} {
			if c.TakeTurn() {
				turns[c]++
			}
		}
	}
	if turns[near] != 60 || turns[far] < 30 || turns[far] > 33 {
		t.Errorf("in 60 ticks the near player had %d turns, and the far one %d", turns[near], turns[far])
	}
}

func TestACrowdedServerIsSlowToKickForLag(t *testing.T) {
	r := newRig(t, host.Config{})
	slow := joinCrowd(r, 64)[0]
	slow.ignoresPings = true
	r.run(7 * second)
	slow.Receive(msg.Packet{Stamp: uint8(r.Now() - 5*second), Command: world.Move{Dir: world.East}})
	r.run(1)
	if slow.wantPlaying(); slow.object().At != world.Pt(1, 0) {
		t.Errorf("after a late step the player is at %v", slow.object().At)
	}
	r.run(26 * second)
	slow.wantKicked("30 seconds")
}

func TestAnOverloadedServerDoesLess(t *testing.T) {
	r := newRig(t, host.Config{})
	crowd := joinCrowd(r, 64)
	walker, far := crowd[0], crowd[1]
	// measure returns how many turns a player has in two seconds, and whether a late step is put in the past.
	measure := func() (turns int, rewinds bool) {
		for range 2 * second {
			if r.run(1); far.TakeTurn() {
				turns++
			}
		}
		walker.Receive(msg.Packet{Stamp: uint8(r.Now() - 1), Command: world.Move{Dir: world.East}})
		return turns, len(r.Timeline().Inputs(r.Now()-1).Before) > 0
	}
	r.NoteTickTime(msg.TickTime / 10)
	usual, rewinds := measure()
	if !rewinds {
		t.Error("a crowded server with time to spare did not rewind")
	}
	r.NoteTickTime(msg.TickTime / 2)
	if turns, rewinds := measure(); rewinds || turns > usual*2/3 {
		t.Errorf("overloaded, it gave %d turns in place of %d, and rewinding is %v", turns, usual, rewinds)
	}
	r.run(10 * second)
	if turns, rewinds := measure(); !rewinds || turns < usual-1 {
		t.Errorf("afterwards, it gave %d turns in place of %d, and rewinding is %v", turns, usual, rewinds)
	}
}
