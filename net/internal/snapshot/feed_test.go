package snapshot

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/px64/px64/internal/gametest"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

const second = world.TicksPerSecond

func TestEveryFrameIsExactThroughLossAndOutage(t *testing.T) {
	seeds := uint64(8)
	if testing.Short() {
		seeds = 1
	}
	for seed := range seeds {
		game := gametest.New(seed, 6, 8)
		game.Activity = 6
		r := newRig(t, seed, game)
		r.setNetwork(0.2, 4)
		joined := r.catchUp(4 * second)
		r.run(3 * second)
		r.client.Act(FollowNext)
		game.Apply(engine.DespawnObject{ID: 3})
		game.Apply(engine.Teleport{ID: 2, To: world.Pt(-120, 150)})
		game.Apply(engine.Act{Actor: 4, Command: world.Dress{Name: "a much longer name"}})
		fillWithNoise(game, world.Area(-30, 30, 60, 40))
		r.run(3 * second)
		game.Apply(engine.Act{Actor: 4, Command: world.Dress{Name: "x"}})
		r.client.Pan(world.Pt(-90, 70))
		r.run(2 * second)
		r.client.Act(FollowNext)
		r.run(2 * second)
		if r.frames < 3*second {
			t.Errorf("seed %d: only %d frames in ten seconds", seed, r.frames)
		}

		r.setNetwork(1, 4)
		before := r.down.bytes
		fillWithNoise(game, world.Area(-30, -35, 60, 20))
		r.run(5 * second)
		wasted := r.down.bytes - before
		if r.caughtUp() || wasted > 150<<10 {
			t.Fatalf("%d bytes went into the outage; caught up: %v", wasted, r.caughtUp())
		}
		r.setNetwork(0.2, 4)
		t.Logf("seed %d: joined in %d ticks, %d frames, %d bytes into the outage, caught up in %d ticks",
			seed, joined, r.frames, wasted, r.catchUp(3*second))
	}
}

func TestSurvivesLosingOnlyAcknowledgements(t *testing.T) {
	r := newRig(t, 1, gametest.New(1, 2, 2))
	r.catchUp(second)
	r.up.loss = 1
	r.run(15 * second)
	if len(r.client.held) > maxHistory || len(r.server.feeds[0].sent) > maxHistory {
		t.Errorf("%d and %d snapshots are kept", len(r.client.held), len(r.server.feeds[0].sent))
	}
	r.up.loss = 0
	r.run(second)
	before := r.frames
	if r.run(second); r.frames-before != second {
		t.Errorf("%d frames in the second after, want one a tick", r.frames-before)
	}
}

func TestALargeViewIsPaced(t *testing.T) {
	game := gametest.New(1, 300, 0)
	fillWithNoise(game, world.Around(world.Point{}, 63))
	r := newRig(t, 1, game)
	r.client.Resize(world.Pt(9999, 9999))
	ticks := r.catchUp(5 * second)
	if ticks < 10 || r.down.widest > datagramsPerTick+1 || len(r.frame.Cast) != 300 { // one more is for sounds
		t.Errorf("%d objects in %d ticks, at up to %d datagrams a tick", len(r.frame.Cast), ticks, r.down.widest)
	}
}

func TestAStillWorldCostsAlmostNothing(t *testing.T) {
	r := newRig(t, 1, gametest.New(1, 0, 0))
	r.run(2 * second)
	before := r.down.bytes
	r.run(10 * second)
	if perSecond := (r.down.bytes - before) / 10; perSecond > 200 || !r.caughtUp() {
		t.Errorf("%d bytes a second; caught up: %v", perSecond, r.caughtUp())
	}

	// A change that is undone before it is acknowledged does not stay visible.
	r.game.Apply(engine.Act{Command: world.Place{At: world.Pt(0, -1), Block: world.Wall}})
	r.run(1)
	r.game.Apply(engine.Act{Command: world.Place{At: world.Pt(0, -1)}})
	r.run(2)
	if cell, _ := r.frame.Cell(world.Pt(0, -1)); cell.Block != world.Floor {
		t.Errorf("the cell still shows as %v", cell.Block)
	}
}

func TestCamera(t *testing.T) {
	game := gametest.New(1, 3, 0)
	game.Activity = 0
	game.Apply(engine.Teleport{ID: 2, To: world.Pt(-100, 70)})
	r := newRig(t, 1, game)
	r.setNetwork(0.2, 2)
	expect := func(follows world.ID, at world.Point) {
		t.Helper()
		if r.run(2 * second); r.frame.Following != follows || r.frame.Camera != at {
			t.Fatalf("following %d at %v, want %d at %v", r.frame.Following, r.frame.Camera, follows, at)
		}
	}
	expect(1, world.Pt(0, 0))
	r.client.Act(FollowNext)
	expect(2, world.Pt(-100, 70))
	r.client.Act(FreeCamera)
	expect(nobody, world.Pt(-100, 70))
	for range 20 {
		r.client.Pan(world.Pt(2, -1))
		r.run(1)
	}
	expect(nobody, world.Pt(-60, 50))
	r.client.Act(FollowPrevious)
	expect(world.Self, world.Pt(0, 0))
	game.Apply(engine.DespawnObject{ID: world.Self})
	expect(1, world.Pt(0, 0))

	edge := world.Pt(math.MaxInt32, math.MinInt32)
	game.Apply(engine.LoadChunk{Chunk: engine.NewLiveChunk(edge.Chunk(), new(world.Chunk))})
	game.Apply(engine.Teleport{ID: 1, To: edge})
	expect(1, edge)
	if r.frame.Cast[1].At != edge || r.frame.Players != 2 {
		t.Errorf("at the edge of the world: %v, of %d players", r.frame.Cast, r.frame.Players)
	}
	r.client.Pan(world.Pt(5, -5))
	expect(nobody, edge)
}

func TestChatArrivesOnceAndInOrder(t *testing.T) {
	r := newRig(t, 2, gametest.New(1, 0, 0))
	r.setNetwork(0.3, 5)
	r.catchUp(4 * second)
	var want []string
	for i := range 30 {
		want = append(want, fmt.Sprint(i, strings.Repeat("é", 10*i)))
		r.client.Say(want[i] + "\x1b")
		r.server.Broadcast(world.Chat{Name: "ann", Text: want[i]})
		r.run(2)
	}
	r.run(5 * second)
	r.client.Say("spam")
	r.run(2 * second)
	var got []string
	for _, e := range r.events {
		got = append(got, e.(world.Chat).Text)
	}
	if !slices.Equal(r.said, want) || !slices.Equal(got, append(want, "too fast")) {
		t.Fatalf("the server heard %q\nand the spectator %q", r.said, got)
	}
	if first, last := r.events[0].(world.Chat), r.events[30].(world.Chat); first.Name != "ann" || last.From != world.System {
		t.Errorf("the lines came as %+v and %+v", first, last)
	}
}

func TestOnlyNearSoundsAreSent(t *testing.T) {
	r := newRig(t, 1, gametest.New(1, 0, 0))
	r.catchUp(second)
	near := world.Sound{At: world.Pt(-3, 4), Block: world.Meloder, Note: 114, On: true}
	r.server.Broadcast(near)
	r.server.Broadcast(world.Sound{At: world.Pt(900, 0)})
	if r.run(3); !slices.Equal(r.events, []world.Event{near}) {
		t.Errorf("heard %v", r.events)
	}
}

func TestEnding(t *testing.T) {
	for want, end := range map[string]func(*rig){
		"left":      func(r *rig) { r.server.Receive(r.now(), spectator, r.client.Leave()) },
		"kicked":    func(r *rig) { r.replies = append(r.replies, r.server.Drop(spectator, "kicked")) },
		"timed out": func(r *rig) { r.setNetwork(1, 0) },
	} {
		r := newRig(t, 1, gametest.New(1, 0, 0))
		r.catchUp(second)
		r.run(5)
		end(r)
		r.run(21 * second)
		if !slices.Equal(r.left, []string{want}) || len(r.server.feeds) > 0 || r.client.Err() == nil {
			t.Errorf("%s: the host was told %q, and the client has the error %v", want, r.left, r.client.Err())
		}
	}
}

// BenchmarkTick is the server's work for one spectator of a busy game.
func BenchmarkTick(b *testing.B) {
	r := newRig(b, 1, gametest.New(1, 8, 24))
	r.client.Resize(world.Pt(200, 100))
	r.run(second)
	bytes, f := 0, r.server.feeds[0]
	for b.Loop() {
		r.game.Play()
		for _, d := range r.server.Tick(r.now(), r.game) {
			bytes += len(d.Data)
		}
		f.lastReceived = r.now()
		f.acknowledge(r.now(), &ack{f.latest().tick, 200, 100})
	}
	b.ReportMetric(float64(bytes)*second/float64(b.N), "B/s")
}
