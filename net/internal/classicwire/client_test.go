package classicwire

import (
	"bytes"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/px64/px64/internal/seeded"
	"github.com/px64/px64/net/internal/classicsim"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

// A failer is a testing.T or a rapid.T.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// A rig joins a client to a fake server step by step, on a virtual clock.
type rig struct {
	*Client
	t      failer
	server *fake
	now    time.Time
	up     []byte // written by the client, and not yet read by the server
}

// roundTrip is the original's on loopback, where it writes every 10 ms.
const roundTrip = 10 * time.Millisecond

func newRig(t failer, built ...world.Place) *rig {
	b := &rig{Client: NewClient(replica.Config{Name: "ann"}), t: t, server: newFake(), now: time.Unix(1e9, 0)}
	for _, p := range built {
		b.server.build(p)
	}
	for pos := range world.Around(world.Point{}, 1).Chunks() {
		b.Want(pos)
	}
	b.run(4 * roundTrip)
	b.TakeEvents()
	return b
}

func (b *rig) check(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatalf("%v", err)
	}
}

func (b *rig) write() {
	b.Advance(b.now)
	writes, err := b.Transmit(b.now)
	b.check(err)
	b.up = append(b.up, bytes.Join(writes, nil)...)
}

func (b *rig) serve() {
	b.server.burst(b.up)
	b.up = nil
}

func (b *rig) read() { b.check(b.Receive(b.now, b.server.take())) }

func (b *rig) run(d time.Duration) {
	for end := b.now.Add(d); b.now.Before(end); b.read() {
		b.write()
		b.now = b.now.Add(pauseTime)
		b.write()
		b.serve()
		b.now = b.now.Add(roundTrip - pauseTime)
	}
}

func (b *rig) do(commands ...world.Command) {
	b.t.Helper()
	for _, command := range commands {
		b.check(b.Do(command))
	}
}

func (b *rig) cell(x, y int) world.Cell {
	cell, _ := b.View().Cell(world.Pt(x, y))
	return cell
}

func (b *rig) at() world.Point {
	self, _ := b.View().Object(world.Self)
	return self.At
}

// checkSameAsServer checks that the client shows what the server has.
func (b *rig) checkSameAsServer() {
	b.t.Helper()
	if b.at() != b.server.at || b.server.discarded > 0 || b.server.kicked {
		b.t.Fatalf("the client is at %v and the server has %v; %d bytes discarded; kicked: %v",
			b.at(), b.server.at, b.server.discarded, b.server.kicked)
	}
	for p := range world.Around(world.Point{}, 8).Points() {
		if got, want := b.cell(p.X, p.Y), b.server.cell(p); classicsim.Visible(got) != classicsim.Visible(want) {
			b.t.Fatalf("at %v the client has %+v and the server %+v", p, got, want)
		}
	}
}

func eventsOf[E world.Event](events []world.Event) (matching []E) {
	for _, event := range events {
		if e, ok := event.(E); ok {
			matching = append(matching, e)
		}
	}
	return matching
}

func put(x, y int, b world.Block) world.Place {
	return world.Place{At: world.Pt(x, y), Block: b, Look: b.DefaultLook()}
}

var east = world.Move{Dir: world.East}

func TestCommandsShowAtOnce(t *testing.T) {
	b := newRig(t, put(2, 0, world.Pushium), put(4, 0, world.Pushium))
	b.do(east, east, put(0, 1, world.Wirium), put(1, 1, world.Wirium), put(1, 2, world.Wirium))
	for range 2 {
		if b.at() != world.Pt(2, 0) || !b.cell(3, 0).HasPushium() || b.cell(1, 1).Face.Char != 191 {
			t.Fatalf("at %v, with %+v ahead and the corner %+v", b.at(), b.cell(3, 0), b.cell(1, 1))
		}
		if err := b.Do(east); !errors.Is(err, replica.ErrBlocked) {
			t.Fatalf("pushing two pushium gives %v", err)
		}
		b.run(time.Second)
	}
	b.checkSameAsServer()
}

func TestRefusalsAreCorrected(t *testing.T) {
	for name, c := range map[string]struct {
		commands  []world.Command
		interfere func(*fake)
		refused   int
		at        world.Point
	}{
		"a wall on a locked map": {[]world.Command{put(1, 0, world.Wall)}, func(f *fake) { f.locked = true }, 1, world.Pt(0, 0)},
		"a step through a wall that stays": {
			[]world.Command{put(0, 1, world.Floor), world.Move{Dir: world.South}}, func(f *fake) { f.locked = true }, 2, world.Pt(0, 0),
		},
		"a push against a new wall, and a step after it": {
			[]world.Command{east, world.Move{Dir: world.North}}, func(f *fake) { f.placeAsOther(put(2, 0, world.Wall)) }, 1, world.Pt(0, -1),
		},
		"erasing pushium on a locked map": {[]world.Command{put(1, 0, world.Floor)}, func(f *fake) { f.locked = true }, 0, world.Pt(0, 0)},
	} {
		t.Run(name, func(t *testing.T) {
			b := newRig(t, put(1, 0, world.Pushium), put(0, 1, world.Wall))
			b.do(c.commands...)
			c.interfere(b.server)
			b.run(time.Second)
			b.checkSameAsServer()
			if refused := eventsOf[world.Refused](b.TakeEvents()); len(refused) != c.refused || b.at() != c.at {
				t.Errorf("at %v with the refusals %v, want %v and %d", b.at(), refused, c.at, c.refused)
			}
		})
	}
}

func TestConflictingEditsEndInAgreement(t *testing.T) {
	near := rapid.Custom(func(t *rapid.T) world.Point {
		return world.Pt(rapid.IntRange(-1, 1).Draw(t, "x"), rapid.IntRange(-1, 1).Draw(t, "y"))
	})
	placement := rapid.Custom(func(t *rapid.T) world.Place {
		at := near.Draw(t, "at")
		return put(at.X, at.Y, rapid.SampledFrom([]world.Block{world.Floor, world.Wall, world.Wirium, world.Pushium}).Draw(t, "block"))
	})
	seeded.Check(t, 80, func(t *rapid.T) {
		b := newRig(t)
		t.Repeat(map[string]func(*rapid.T){
			"place":    func(t *rapid.T) { _ = b.Do(placement.Draw(t, "place")) },
			"move":     func(t *rapid.T) { _ = b.Do(world.Move{Dir: world.Dir(rapid.IntRange(0, 3).Draw(t, "dir"))}) },
			"respawn":  func(*rapid.T) { b.do(world.Respawn{}) },
			"other":    func(t *rapid.T) { b.server.placeAsOther(placement.Draw(t, "place")) },
			"lock":     func(*rapid.T) { b.server.locked = !b.server.locked },
			"teleport": func(t *rapid.T) { b.server.teleport(near.Draw(t, "to")) },
			"write":    func(*rapid.T) { b.write() },
			"serve":    func(*rapid.T) { b.write(); b.serve() },
			"read":     func(*rapid.T) { b.read() },
		})
		b.run(2 * time.Second)
		b.checkSameAsServer()
	})
}

func TestAThousandPlacementsASecond(t *testing.T) {
	b := newRig(t)
	for p := range world.Area(-50, -25, 100, 50).Points() {
		b.do(put(p.X, p.Y, world.Wall))
	}
	sync := b.Sync()
	for start := b.now; b.Synced() < sync; b.run(roundTrip) {
		b.server.send(&ping{}) // its pongs count towards a burst too
		if b.now.Sub(start) > 5*time.Second {
			t.Fatalf("%d placements have arrived in five seconds", b.server.built())
		}
	}
	if b.server.built() != 5000 {
		t.Errorf("%d placements arrived, want 5000", b.server.built())
	}
	b.checkSameAsServer()
}

func TestWhatWouldEndTheLinkIsNotSent(t *testing.T) {
	b := newRig(t)
	for want, command := range map[string]world.Command{
		"Pushium": put(1, 1, world.Pushium), "Pusher Head": put(1, 1, world.PusherHead), "18": put(1, 1, 18), "21": put(1, 1, 21),
		"/warp needs": world.Say{Text: "/WARP  "}, "join again": world.Dress{Name: "x"},
		"unsupported": world.Pause{Paused: true},
	} {
		if err := b.Do(command); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v gives %v, want an error that says %q", command, err, want)
		}
	}
	b.run(time.Second)
	b.checkSameAsServer()
	if len(b.server.said) > 0 || slices.Contains(b.Status().Blocks, world.Pushium) {
		t.Errorf("the server heard %q, and the blocks on offer are %v", b.server.said, b.Status().Blocks)
	}
}

func TestAnUnresponsiveServerIsNoticed(t *testing.T) {
	b := newRig(t)
	b.now = b.now.Add(time.Hour) // suspended, which is no fault of the server's
	b.run(time.Minute)
	for start := b.now; b.now.Sub(start) < 11*time.Second; b.now = b.now.Add(msg.TickTime) {
		b.server.placeAsOther(put(1, 1, world.Wall)) // other threads go on sending
		b.read()
		b.Advance(b.now)
		if _, err := b.Transmit(b.now); err != nil {
			return
		}
	}
	t.Error("the link outlives ten seconds without a pong")
}

func TestChangesWhileAChunkIsOnItsWay(t *testing.T) {
	b := newRig(t)
	pos := world.ChunkPos{X: 2}
	b.Want(pos)
	b.write()
	pieces := chunkPackets(pos, new(world.Chunk))
	b.server.send(&changed{put(128, 0, world.Wall)}, pieces[0], pieces[1], &changed{put(129, 0, world.Stop)}, pieces[2])
	b.read()
	if b.cell(128, 0).Block != world.Wall || b.cell(129, 0).Block != world.Stop {
		t.Errorf("the chunk starts with %v and %v, want a wall and a stop", b.cell(128, 0).Block, b.cell(129, 0).Block)
	}
}

func TestAShiftOutOfAnUnheldChunkFetchesTheChunk(t *testing.T) {
	for _, length := range []int{1, 30000} {
		b := newRig(t)
		b.server.build(put(63, 0, world.Wall))
		b.server.send(&shifted{from: world.Pt(63+length, 0), along: world.West.Offset(), w: length, h: 1})
		b.run(time.Second)
		if b.cell(63, 0).Block != world.Wall {
			t.Errorf("the cell is %+v, want the wall that a row of %d pushed in", b.cell(63, 0), length)
		}
	}
}

func TestBeingFetchedToAnotherMapCancelsWhatWaits(t *testing.T) {
	b := newRig(t, put(1, 1, world.Stop))
	b.do(put(2, 2, world.Wall), east)
	b.server.clear()
	b.server.at = world.Pt(3, 3)
	b.server.send(&newMap{b.server.at})
	b.read()
	b.run(time.Second)
	b.checkSameAsServer()
	if events := b.TakeEvents(); b.server.built() > 0 || len(eventsOf[world.Refused](events)) != 1 || !b.Ready() {
		t.Errorf("the new map has %d cells, and the events are %v", b.server.built(), events)
	}
}

func TestFollowingSeesEachTickAndNoPrediction(t *testing.T) {
	b := newRig(t)
	var ticks []world.Tick
	var events []world.Event
	b.Follow(func(v world.View, happened []world.Event) {
		ticks, events = append(ticks, v.Tick()), append(events, happened...)
		if cell, _ := v.Cell(world.Pt(1, 1)); cell.Block != world.Floor {
			t.Errorf("tick %d shows a placement that was refused", v.Tick())
		}
	})
	b.server.locked = true
	b.do(put(1, 1, world.Wall))
	b.now = b.now.Add(3 * msg.TickTime)
	b.run(time.Second)
	b.Follow(nil)
	if n := len(ticks); n < 30 || ticks[n-1]-ticks[0] != world.Tick(n-1) || !reflect.DeepEqual(events, b.TakeEvents()) {
		t.Errorf("followed the ticks %v and the events %v", ticks, events)
	}
}

func TestLeavingSendsWhatWaits(t *testing.T) {
	b := newRig(t)
	for x := range 40 {
		b.do(put(x, 1, world.Wall))
	}
	b.Leave()
	for range 10 {
		writes, err := b.Transmit(b.now)
		if b.up = bytes.Join(writes, nil); errors.Is(err, msg.ErrClosed) {
			if b.server.built() != 40 || !bytes.Equal(b.up, encode(nil, &leave{})) {
				t.Errorf("%d placements arrived, and the last write is %x", b.server.built(), b.up)
			}
			return
		}
		b.serve()
		b.read()
		b.now = b.now.Add(roundTrip)
	}
	t.Error("the link never closed")
}

// A server that writes its pongs at once may be slower to look at its socket
// again than the client is to fill it.
func TestAnInstantPongDoesNotOverrunTheServer(t *testing.T) {
	b := newRig(t)
	for p := range world.Area(0, 1, 50, 10).Points() {
		b.do(world.Place{At: p, Block: world.Wall})
	}
	start, unbroken := b.now, 0
	for b.server.built() < 500 {
		before := b.out.written
		if b.write(); b.out.written == before {
			b.now, unbroken = b.Advance(b.now), 0
		}
		if unbroken += b.out.written - before; unbroken > 32 {
			t.Fatalf("%d packets came with no pause", unbroken)
		}
		b.serve()
		b.read()
	}
	if took := b.now.Sub(start); took > 100*time.Millisecond {
		t.Errorf("500 placements took %v", took)
	}
}

func TestStatusCountsCommandsThatAreNotSentYet(t *testing.T) {
	b := newRig(t)
	for x := range 40 {
		b.do(put(x, 1, world.Wall))
	}
	if queued := b.Status().Queued; queued != 40 {
		t.Errorf("%d are queued, want 40", queued)
	}
	if b.run(10 * roundTrip); b.Status().Queued != 0 {
		t.Errorf("%d are still queued", b.Status().Queued)
	}
}
