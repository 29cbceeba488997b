package host

import (
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

const (
	// nearRange is how far from a player, in either coordinate, an act counts as near.
	nearRange = 12
	// Near acts wait one more tick for each nearCrowd players, up to maxNearWait. Other
	// messages do so for each farCrowd, up to maxFarWait.
	nearCrowd, maxNearWait = 200, 2
	farCrowd, maxFarWait   = 64, 5
	// fullDatagram is about how many bytes fill a datagram. Waiting longer saves nothing.
	fullDatagram = 1100
)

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

func (h *Host) crowded() bool { return len(h.peers) >= farCrowd }

// throttled reports whether the peer's messages may be delayed. Its lag may then be the server's doing.
func (p *Peer) throttled() bool { return p.origin.Roster && p.host.crowded() }

// TakeTurn reports whether the peer's link should transmit now. Unless the world is
// crowded, that is always so.
func (p *Peer) TakeTurn() bool {
	t, now, crowd := &p.throttle, p.host.Now(), world.Tick(len(p.host.peers))
	wait := min(crowd/farCrowd, maxFarWait)
	if t.near {
		wait = min(crowd/nearCrowd, maxNearWait)
	}
	exempt := !p.throttled() || p.state != playing || p.linkEnded
	if !exempt && !t.prompt && now-t.sentAt <= wait && p.link.Backlog() < fullDatagram {
		return false
	}
	t.sentAt, t.near, t.prompt = now, false, false
	return true
}
