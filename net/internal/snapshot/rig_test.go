package snapshot

import (
	"maps"
	"math/rand/v2"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/px64/px64/internal/gametest"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

const (
	tickTime   = time.Second / world.TicksPerSecond
	testSecret = 0x0807060504030201
)

var (
	epoch     = time.Unix(1e9, 0)
	spectator = netip.MustParseAddrPort("127.0.0.1:5000")
)

// A fakeHost is a host that records the calls made to it.
type fakeHost struct {
	attempts   int
	said, left []string
}

func (l *fakeHost) Admit(_ *Spectator, rightPassword bool) (world.Point, error) {
	if l.attempts++; !rightPassword {
		return world.Point{}, replica.ErrWrongPassword
	}
	return world.Point{}, nil
}

func (l *fakeHost) Say(_ Spectator, line string) []string {
	if line == "spam" {
		return []string{"too fast"}
	}
	l.said = append(l.said, line)
	return nil
}

func (l *fakeHost) Leave(_ Spectator, reason string) { l.left = append(l.left, reason) }

// A simLink is one direction of a network that loses, repeats and reorders.
type simLink struct {
	random        *rand.Rand
	loss          float64
	jitter        int // in ticks
	due           map[world.Tick][][]byte
	bytes, widest int // in all, and the most datagrams in one tick
}

func (w *simLink) carry(now world.Tick, datagrams ...[]byte) [][]byte {
	w.widest = max(w.widest, len(datagrams))
	for _, d := range datagrams {
		w.bytes += len(d)
		for again := d != nil; again && w.random.Float64() >= w.loss; again = w.random.Float64() < w.loss/4 {
			at := now + 1 + world.Tick(w.random.IntN(w.jitter+1))
			w.due[at] = append(w.due[at], d)
		}
	}
	arrived := w.due[now]
	delete(w.due, now)
	if w.jitter > 0 {
		w.random.Shuffle(len(arrived), func(i, j int) { arrived[i], arrived[j] = arrived[j], arrived[i] })
	}
	return arrived
}

// A rig is a game, a server and a spectator. It checks every frame against the game.
type rig struct {
	testing.TB
	fakeHost
	game     *gametest.Game
	server   *Server
	client   *Client
	down, up simLink
	replies  [][]byte

	truth  map[world.Tick]*world.Snapshot
	frame  *Frame
	frames int
	events []world.Event
}

func newRig(t testing.TB, seed uint64, game *gametest.Game) *rig {
	r := &rig{TB: t, game: game, truth: map[world.Tick]*world.Snapshot{}}
	r.down = simLink{random: rand.New(rand.NewPCG(seed, 1)), due: map[world.Tick][][]byte{}}
	r.up = simLink{random: rand.New(rand.NewPCG(seed, 2)), due: map[world.Tick][][]byte{}}
	r.server, r.client = NewServer(epoch, &r.fakeHost, ""), NewClient(epoch, "eve", "", testSecret)
	r.client.Resize(world.Pt(100, 50))
	return r
}

func (r *rig) setNetwork(loss float64, jitter int) {
	r.down.loss, r.up.loss, r.down.jitter, r.up.jitter = loss, loss, jitter, jitter
}

func (r *rig) now() time.Time { return epoch.Add(time.Duration(r.game.Tick()) * tickTime) }

func (r *rig) run(ticks int) {
	r.Helper()
	for range ticks {
		for _, e := range r.game.Play() {
			if _, ok := e.(world.Sound); ok {
				r.server.Broadcast(e)
			}
		}
		view := world.Freeze(r.game)
		r.truth[view.Time] = view
		delete(r.truth, view.Time-100)

		out := r.replies
		for _, d := range r.server.Tick(r.now(), view) {
			out = append(out, d.Data)
		}
		for _, d := range r.down.carry(view.Time, out...) {
			frame, events := r.client.Receive(r.now(), d)
			if r.events = append(r.events, events...); frame != nil {
				r.check(frame)
			}
		}
		r.replies = nil
		for _, d := range r.up.carry(view.Time, r.client.Poll(r.now())) {
			if reply := r.server.Receive(r.now(), spectator, d); reply != nil {
				r.replies = append(r.replies, reply)
			}
		}
	}
}

// check verifies that each visible chunk, with all that stands on it, is the game's at that tick.
func (r *rig) check(frame *Frame) {
	r.Helper()
	if r.frame != nil && frame.Time <= r.frame.Time {
		r.Fatalf("tick %d is shown after tick %d", frame.Time, r.frame.Time)
	}
	want := world.Freeze(r.truth[frame.Time])
	maps.DeleteFunc(want.Land, func(pos world.ChunkPos, _ *world.Chunk) bool { return frame.Land[pos] == nil })
	maps.DeleteFunc(want.Cast, func(_ world.ID, o world.Object) bool { return frame.Land[o.At.Chunk()] == nil })
	if err := gametest.Differ(frame, want); err != nil {
		r.Fatalf("at tick %d: %v", frame.Time, err)
	}
	r.frame, r.frames = frame, r.frames+1
}

// caughtUp reports whether the frame is recent and has every chunk on the screen.
func (r *rig) caughtUp() bool {
	return r.frame != nil && r.game.Tick()-r.frame.Time < 15 &&
		!slices.ContainsFunc(slices.Collect(world.Area(r.frame.Camera.X-50, r.frame.Camera.Y-25, 100, 50).Chunks()),
			func(pos world.ChunkPos) bool { return r.frame.Land[pos] == nil && r.game.Holds(pos) })
}

// catchUp runs until the spectator has caught up, and returns how many ticks that took.
func (r *rig) catchUp(within int) (ticks int) {
	r.Helper()
	for ; !r.caughtUp(); ticks++ {
		if ticks == within {
			r.Fatalf("not caught up after %d ticks; the client's error is %v", within, r.client.Err())
		}
		r.run(1)
	}
	return ticks
}

// fillWithNoise fills an area with cells that do not compress.
func fillWithNoise(game *gametest.Game, area world.Rect) {
	random := rand.New(rand.NewPCG(5, 5))
	for at := range area.Points() {
		look := world.Look{Char: uint8(random.Uint32()), Color: world.Color(random.Uint32())}
		game.Apply(engine.Act{Command: world.Place{At: at, Block: world.Floor, Look: look}})
	}
}
