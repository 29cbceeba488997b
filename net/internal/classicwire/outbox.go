package classicwire

import (
	"slices"
	"time"

	"github.com/px64/px64/net/internal/classicsim"
)

const (
	// maxBurst is how many packets, including the final ping, may be sent before the
	// server is known to have emptied its socket. It reads 32 in a row and then throws
	// bytes away. It may send a pong just before it finds the socket empty, so two
	// bursts must fit in those 32.
	maxBurst = 16
	// pauseTime follows each maxBurst packets, so that the server finds its socket empty.
	pauseTime = 2 * time.Millisecond
	// chunksPerBurst leaves room in each burst for the player's commands.
	chunksPerBurst = 8
	// pingEvery is how often an idle client checks on the server.
	pingEvery = 2 * second
	// busyPingEvery is how often it pings while it is sending or predicting.
	busyPingEvery = 300 * time.Millisecond
	// quietTime is a gap between two packets in which the server is taken to find its socket empty.
	quietTime = 20 * time.Millisecond
)

// An outbox numbers the packets that the client writes, and tracks by pings how many
// of them the server has read.
type outbox struct {
	urgent []packet   // sent ahead of the commands
	pings  []sentPing // unanswered, oldest first
	bytes  []byte     // ready to write

	burst    int  // packets since the server's socket was last known to be empty
	requests int  // how many of those ask for chunks
	written  int  // packets ever
	lastPing int  // the number of the last ping among those
	acked    int  // the number of the last that the server is known to have read
	leaving  bool // the link ends once all is acknowledged

	pingedAt time.Time
	pingSoon bool // a pong must show when the server took a placement, which it may not echo

	lastPause  int // the number of the last packet before the last pause
	pauseUntil time.Time

	syncs, synced uint64
}

// A sentPing is a ping that awaits its pong.
type sentPing struct {
	purpose   pingPurpose
	number    int
	sent      time.Time
	alone     bool // nothing was sent with it, and no chunk was awaited
	endsBurst bool // the next packet was sent at least quietTime later
}

type pingPurpose uint8

const (
	pacing      pingPurpose = iota
	syncing                 // for Sync
	teleporting             // after a command that can teleport; no command is sent until the pong
	verifying               // after the password, which gets no reply if it is right
)

func (o *outbox) write(p packet) {
	o.bytes = encode(o.bytes, p)
	o.burst++
	o.written++
}

func (o *outbox) ping(why pingPurpose, now time.Time) {
	o.write(&ping{})
	o.lastPing, o.pingedAt, o.pingSoon = o.written, now, false
	o.pings = append(o.pings, sentPing{purpose: why, number: o.written, sent: now})
}

// hasRoom reports whether a packet may be written, and a ping after it.
func (o *outbox) hasRoom() bool { return o.burst < maxBurst-1 }

func (o *outbox) awaitsTeleport() bool {
	return slices.ContainsFunc(o.pings, func(p sentPing) bool { return p.purpose == teleporting })
}

// writeBurst writes as much as the server will read, and then a ping to learn when it has.
func (c *Client) writeBurst(now time.Time) {
	o, q := &c.out, &c.commands
	if !c.playing() || now.Before(o.pauseUntil) {
		return
	}
	start := o.written
	if last := len(o.pings) - 1; last >= 0 && o.lastPing == start && now.Sub(o.pingedAt) >= quietTime {
		o.pings[last].endsBurst = true
	}
	for ; o.hasRoom() && len(o.urgent) > 0; o.urgent = o.urgent[1:] {
		o.write(o.urgent[0])
		if _, ok := o.urgent[0].(*answer); ok {
			o.ping(verifying, now)
		}
	}
	if q.positionUnsure && o.hasRoom() && !q.pushing() {
		o.write(&here{c.reported.self().At})
		q.positionUnsure, q.lastMove = false, o.written
	}
	for o.hasRoom() && o.requests < chunksPerBurst && !(o.leaving && len(q.unsent) == 0) && c.chunks.requestNext(o) {
		o.requests++
	}
	for o.hasRoom() && len(q.unsent) > 0 && !o.awaitsTeleport() && q.send(q.unsent[0], now) {
		q.unsent = q.unsent[1:]
	}
	if c.pingIsDue(now) {
		o.ping(pacing, now)
		o.pings[len(o.pings)-1].alone = o.written == start+1 && len(c.chunks.requested) == 0
	}
}

func (c *Client) pingIsDue(now time.Time) bool {
	o := &c.out
	unpinged, waiting := o.lastPing < o.written, len(o.pings) > 0
	switch {
	case unpinged && (!waiting || !o.hasRoom() || o.pingSoon):
		return true
	case unpinged || c.predictor.Active() && !o.leaving:
		return o.hasRoom() && now.Sub(o.pingedAt) >= busyPingEvery
	}
	return !waiting && c.reported.Time-c.lastPong >= pingEvery
}

// handlePong takes a pong, which proves that the server has dealt with every packet
// before the oldest unanswered ping.
func (c *Client) handlePong(now time.Time) {
	o := &c.out
	if len(o.pings) == 0 {
		return // the answer to the ping that detected the server
	}
	p := o.pings[0]
	o.pings, o.acked = o.pings[1:], p.number
	c.lastPong, c.status.RoundTrip = c.reported.Time, now.Sub(p.sent)
	c.commands.resolveBefore(p.number)
	c.predictor.Pong(classicsim.Pong{Number: p.number, Sent: p.sent, Prompt: p.alone})
	switch p.purpose {
	case syncing:
		o.synced++
	case teleporting:
		c.commands.resolveRespawn(c.status.PvP)
	case verifying:
		c.passwordPending = false
	}
	if p.endsBurst {
		o.burst = o.written - p.number
		o.requests = min(o.requests, o.burst)
	}
	if o.acked == o.written {
		o.burst, o.requests = 0, 0
		if o.written-o.lastPause >= maxBurst {
			o.lastPause, o.pauseUntil = o.written, now.Add(pauseTime)
		}
	}
}
