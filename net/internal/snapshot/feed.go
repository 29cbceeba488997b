package snapshot

import (
	"math"
	"net/netip"
	"slices"
	"time"

	"github.com/px64/px64/world"
)

const (
	// datagramsPerTick limits the snapshot data for one spectator. A larger snapshot
	// takes several ticks, and the next one waits for it.
	datagramsPerTick = 4
	// A snapshot's budget is the bytes that it may spend on chunks that are not yet
	// visible; visible ones may take visibleFactor times that. It grows while it
	// limits snapshots that are acknowledged, and halves while none are.
	minBudget     = MaxDatagram / 2
	initialBudget = 2 * MaxDatagram
	maxBudget     = 8 * MaxDatagram
	visibleFactor = 4

	// maxHistory is how many snapshots each end keeps, besides the base.
	maxHistory = 64
	// stallTime is how long snapshots go unacknowledged before they slow to one each
	// idleInterval.
	stallTime = 700 * time.Millisecond
	// idleInterval is the time between datagrams when nothing changes or nothing gets through.
	idleInterval = 250 * time.Millisecond
	// timeout is the silence after which either end gives up.
	timeout = 20 * time.Second
	// maxSounds is the most that one tick carries.
	maxSounds = 32
)

// A Spectator is someone who watches.
type Spectator struct {
	Addr netip.AddrPort
	Name string
	// Welcome, unless empty, is the first line of chat that it is sent.
	Welcome string
}

// A feed is the server's end of one spectator.
type feed struct {
	Spectator
	secret       uint64
	lastReceived time.Time
	reliable     reliableChannel
	sounds       [][]byte

	camera camera
	free   bool // the spectator has asked to follow nobody
	skip   int  // how far to move through the players at the next tick

	base     *state // the newest that the spectator is known to hold
	sent     []sentState
	queue    [][]byte // the datagrams of the latest that are still to go
	budget   int
	lastSent time.Time
	progress time.Time // when an acknowledgement last came, or none was owed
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
	if f.sent[i].partial || f.budget < initialBudget {
		f.budget = min(f.budget+MaxDatagram/8, maxBudget)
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
		f.free, f.skip = false, f.skip+1
	case p.code == FollowPrevious:
		f.free, f.skip = false, f.skip-1
	}
}

func (f *feed) pan(p *analog) {
	if p.code == panCode {
		f.free = true
		f.lookAt(f.camera.centre().Add(world.Pt(roundToCells(p.x), roundToCells(p.y))))
	}
}

func (f *feed) lookAt(p world.Point) {
	f.camera.X = int32(min(max(p.X, math.MinInt32), math.MaxInt32))
	f.camera.Y = int32(min(max(p.Y, math.MinInt32), math.MaxInt32))
}

// followPlayer puts the camera on the player whom it follows, or on the first if that one has gone.
func (f *feed) followPlayer(players []world.Object) {
	i := slices.IndexFunc(players, func(o world.Object) bool { return o.ID == f.camera.Follows })
	if i < 0 && f.skip >= 0 {
		i, f.skip = -1, max(f.skip, 1)
	} else if i < 0 {
		i = 0
	}
	f.camera.Follows, f.camera.Players = nobody, uint16(len(players))
	if n := len(players); n > 0 && !f.free {
		o := players[((i+f.skip)%n+n)%n]
		f.camera.Follows = o.ID
		f.lookAt(o.At)
	}
	f.skip = 0
}

// tick returns the datagrams for one tick.
func (f *feed) tick(now time.Time, age time.Duration, view world.View, diff *difference) [][]byte {
	if len(f.queue) == 0 && view.Tick() > f.latest().tick {
		f.snapshot(now, age, view, diff)
	}
	n := min(len(f.queue), datagramsPerTick)
	out := append(pack(f.secret, f.reliable.take(now)...), f.queue[:n]...)
	if f.queue = f.queue[n:]; now.Sub(f.progress) < stallTime {
		out = append(out, pack(f.secret, f.sounds...)...)
	}
	f.sounds = nil
	return out
}

func (f *feed) snapshot(now time.Time, age time.Duration, view world.View, diff *difference) {
	if len(f.sent) == 0 {
		f.progress = now
	}
	due := now.Sub(f.lastSent) >= idleInterval
	if now.Sub(f.progress) >= stallTime {
		if !due {
			return
		}
		f.budget = max(f.budget/2, minBudget)
	}
	f.camera.Rules = view.Rules()
	b := builder{state: f.base.moveTo(view.Tick(), f.camera), view: view, diff: diff}
	b.build(f.base, f.latest(), visibleFactor*f.budget, f.budget)
	changed := len(b.changes) > 0
	// Send even with no changes if an unacknowledged snapshot had some: they have been
	// undone since.
	if !due && !changed && !slices.ContainsFunc(f.sent, func(s sentState) bool { return s.changed }) {
		return
	}
	f.queue = pack(f.secret, append(b.changes, encode(&confirm{b.tick, age.Seconds(), uint32(len(b.changes)), f.base.tick}))...)
	if len(f.sent) == maxHistory {
		f.sent = slices.Delete(f.sent, 0, 1)
	}
	f.sent, f.lastSent = append(f.sent, sentState{b.state, changed, b.partial}), now
}
