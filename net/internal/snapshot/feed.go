package snapshot

import (
	"math"
	"net/netip"
	"slices"
	"time"

	"github.com/px64/px64/world"
)

const (
	// pace is the most datagrams of snapshots that a spectator gets in a tick. A
	// larger snapshot takes several ticks, and the next one waits for it.
	pace = 4
	// A snapshot's allowance is the bytes that it may spend on new land; what is on
	// show may take shownShare times that. It grows while it holds things back and
	// snapshots arrive, and halves while they do not.
	leastAllowance = MaxDatagram / 2
	usualAllowance = 2 * MaxDatagram
	mostAllowance  = 8 * MaxDatagram
	shownShare     = 4

	// remembered is how many snapshots each end keeps, besides the base.
	remembered = 64
	// stall is how long snapshots go unacknowledged before they slow to a trickle.
	stall = 700 * time.Millisecond
	// trickle is the time between datagrams when all is still, or nothing gets through.
	trickle = 250 * time.Millisecond
	// timeout is the silence after which either end gives up.
	timeout = 20 * time.Second
	// maxSounds is the most that one tick carries.
	maxSounds = 32
)

// A Spectator is someone who watches.
type Spectator struct {
	Addr netip.AddrPort
	Name string
}

// A feed is the server's end of one spectator.
type feed struct {
	Spectator
	secret    uint64
	lastHeard time.Time
	lane      lane
	sounds    [][]byte

	camera camera
	free   bool // the spectator has asked to follow nobody
	turn   int  // how many players on to go, at the next tick

	base      *state // the newest that the spectator is known to hold
	sent      []sentState
	queue     [][]byte // the datagrams of the latest that are still to go
	allowance int
	lastSent  time.Time
	progress  time.Time // when an acknowledgement last came, or none was owed
}

type sentState struct {
	*state
	changed, partial bool
}

func (f *feed) latest() *state {
	if len(f.sent) == 0 {
		return f.base
	}
	return f.sent[len(f.sent)-1].state
}

func (f *feed) acknowledge(now time.Time, p *ack) {
	f.camera.Width, f.camera.Height = p.width, p.height
	if p.tick <= f.base.tick || p.tick > f.latest().tick {
		return
	}
	i := slices.IndexFunc(f.sent, func(s sentState) bool { return s.tick == p.tick })
	if i < 0 { // too old to remember, and the spectator may have dropped the base since
		f.base = emptyState
		return
	}
	if f.sent[i].partial || f.allowance < usualAllowance {
		f.allowance = min(f.allowance+MaxDatagram/8, mostAllowance)
	}
	f.base, f.progress = f.sent[i].state, now
	f.sent = slices.Delete(f.sent, 0, i+1)
}

func (f *feed) act(p *action) {
	switch {
	case !p.pressed:
	case p.code == FreeCamera:
		f.free = true
	case p.code == FollowNext:
		f.free, f.turn = false, f.turn+1
	case p.code == FollowPrevious:
		f.free, f.turn = false, f.turn-1
	}
}

func (f *feed) pan(p *analog) {
	if p.code == panCode {
		f.free = true
		f.lookAt(f.camera.centre().Add(world.Pt(cells(p.x), cells(p.y))))
	}
}

func (f *feed) lookAt(p world.Point) {
	f.camera.X = int32(min(max(p.X, math.MinInt32), math.MaxInt32))
	f.camera.Y = int32(min(max(p.Y, math.MinInt32), math.MaxInt32))
}

// aim puts the camera on the player whom it follows, or on the first if that one has gone.
func (f *feed) aim(players []world.Object) {
	i := slices.IndexFunc(players, func(o world.Object) bool { return o.ID == f.camera.Follows })
	if i < 0 && f.turn >= 0 {
		i, f.turn = -1, max(f.turn, 1)
	} else if i < 0 {
		i = 0
	}
	f.camera.Follows, f.camera.Players = nobody, uint16(len(players))
	if n := len(players); n > 0 && !f.free {
		o := players[((i+f.turn)%n+n)%n]
		f.camera.Follows = o.ID
		f.lookAt(o.At)
	}
	f.turn = 0
}

// tick returns the datagrams for one tick.
func (f *feed) tick(now time.Time, age time.Duration, view world.View, diff *difference) [][]byte {
	if len(f.queue) == 0 && view.Tick() > f.latest().tick {
		f.snapshot(now, age, view, diff)
	}
	n := min(len(f.queue), pace)
	out := append(pack(f.secret, f.lane.take(now)...), f.queue[:n]...)
	if f.queue = f.queue[n:]; now.Sub(f.progress) < stall {
		out = append(out, pack(f.secret, f.sounds...)...)
	}
	f.sounds = nil
	return out
}

func (f *feed) snapshot(now time.Time, age time.Duration, view world.View, diff *difference) {
	if len(f.sent) == 0 {
		f.progress = now
	}
	due := now.Sub(f.lastSent) >= trickle
	if now.Sub(f.progress) >= stall {
		if !due {
			return
		}
		f.allowance = max(f.allowance/2, leastAllowance)
	}
	f.camera.Rules = view.Rules()
	t := taking{state: f.base.moveTo(view.Tick(), f.camera), view: view, diff: diff}
	t.take(f.base, f.latest(), shownShare*f.allowance, f.allowance)
	changed := len(t.changes) > 0
	// A change that was sent and then undone has to be taken back.
	if !due && !changed && !slices.ContainsFunc(f.sent, func(s sentState) bool { return s.changed }) {
		return
	}
	f.queue = pack(f.secret, append(t.changes, encode(&confirm{t.tick, age.Seconds(), uint32(len(t.changes)), f.base.tick}))...)
	if len(f.sent) == remembered {
		f.sent = slices.Delete(f.sent, 0, 1)
	}
	f.sent, f.lastSent = append(f.sent, sentState{t.state, changed, t.partial}), now
}
