package host

import (
	"time"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

// nearRange is how far from a player, in either coordinate, an act counts as near.
const nearRange = 12

// A throttle makes a crowded server send fewer datagrams, since each costs far more
// than the messages in it. Messages are only delayed. They keep their stamps, so the client
// rewinds to them and stays exact.
type throttle struct {
	around world.Rect // the cells near the player
	sentAt world.Tick
	near   bool // an act near the player is waiting
	prompt bool // a message is waiting that must not be delayed
}

func (t *throttle) setPosition(at world.Point) { t.around = world.Around(at, nearRange) }

func (t *throttle) noteAct(at world.Point) { t.near = t.near || t.around.Contains(at) }

func (t *throttle) noteMessage(body msg.Body) {
	switch body.(type) {
	case msg.Time, msg.Pong, msg.Chunk, msg.Synced, msg.Refuse: // the first two set the client's clock
		t.prompt = true
	}
}

func (h *Host) crowded() bool { return msg.FarWait(len(h.peers)) > 0 }

const (
	// busyTickTime is the average time of a tick from which a server counts as busy. Its
	// sockets and its encryption take about as much again.
	busyTickTime = msg.TickTime / 5
	// busyFor is how long it then stays so, since doing less makes its ticks shorter.
	busyFor = 10 * second
)

// NoteTickTime tells the server how long its recent ticks have taken on average.
func (s *server) NoteTickTime(average time.Duration) {
	if average >= busyTickTime {
		s.busyUntil = s.main.Now() + busyFor
	}
}

// overloaded reports whether a crowd is more than the machine can serve in full. Late
// commands then happen in the open tick, and acts are sent half as often.
func (h *Host) overloaded() bool { return h.crowded() && h.Now() < h.busyUntil }

// throttled reports whether the peer's messages may be delayed. Its lag may then be the server's doing.
func (p *Peer) throttled() bool { return p.origin.Roster && p.host.crowded() }

// TakeTurn reports whether the peer's link should transmit now. Unless the world is
// crowded, that is always so.
func (p *Peer) TakeTurn() bool {
	t, now, crowd := &p.throttle, p.host.Now(), len(p.host.peers)
	wait, enough := msg.FarWait(crowd), msg.FullDatagram
	if t.near {
		wait = msg.NearWait(crowd)
	}
	if p.host.overloaded() { // each transmission ends in a part-empty datagram, so longer waits save datagrams
		wait, enough = 2*wait+1, 4*enough
	}
	exempt := !p.throttled() || p.state != playing || p.linkEnded
	if !exempt && !t.prompt && now-t.sentAt <= wait && p.link.Backlog() < enough {
		return false
	}
	t.sentAt, t.near, t.prompt = now, false, false
	return true
}
