package host

import (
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

// throttled reports whether the peer's messages may be delayed. Its lag may then be the server's doing.
func (p *Peer) throttled() bool { return p.origin.Roster && p.host.crowded() }

// TakeTurn reports whether the peer's link should transmit now. Unless the world is
// crowded, that is always so.
func (p *Peer) TakeTurn() bool {
	t, now, crowd := &p.throttle, p.host.Now(), len(p.host.peers)
	wait := msg.FarWait(crowd)
	if t.near {
		wait = msg.NearWait(crowd)
	}
	exempt := !p.throttled() || p.state != playing || p.linkEnded
	if !exempt && !t.prompt && now-t.sentAt <= wait && p.link.Backlog() < msg.FullDatagram {
		return false
	}
	t.sentAt, t.near, t.prompt = now, false, false
	return true
}
