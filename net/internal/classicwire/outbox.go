package classicwire

import (
	"slices"
	"time"

	"github.com/px64/px64/world"
)

const (
	// maxBurst is how many packets may be sent, the closing ping among them, before
	// the server is known to have emptied its socket. It reads 32 in a row and then
	// throws bytes away. A pong can come just before it sees the socket empty, so two
	// bursts must fit in that.
	maxBurst = 16
	// restTime is a pause after each burst's worth of packets, in which it can see that.
	restTime = 2 * time.Millisecond
	// chunksPerBurst leaves room in each burst for the player's commands.
	chunksPerBurst = 8
	// pingEvery is how often an idle client checks on the server.
	pingEvery = 2 * second
)

// An outbox is what the client has to say, and what the server has yet to acknowledge.
type outbox struct {
	urgent  []packet        // sent ahead of the queue
	queue   []world.Command // waiting to be sent; nil asks for a sync
	flights []flight
	pings   []mark // unanswered, oldest first
	bytes   []byte // ready to write

	burst    int  // packets since the server's socket was last known to be empty
	requests int  // how many of those ask for chunks
	written  int  // packets ever
	pinged   int  // the number of the last ping among those
	moved    int  // the number of the last packet that moved the player
	known    int  // the number of the last that the server is known to have read
	lost     bool // the server may have the player somewhere else, and must be told
	leaving  bool // the link ends once all is acknowledged

	rested    int // the number of the last packet before the last rest
	restUntil time.Time

	syncs, synced uint64
}

// A flight is a placement or a push that was sent, and may yet be refused.
// Steps never are.
type flight struct {
	command world.Command
	number  int
	// contested says that something else changed the cell meanwhile, and there is
	// no telling which came first.
	contested bool
}

func (f flight) isPush() bool {
	_, ok := f.command.(world.Move)
	return ok
}

func (f flight) builds(at world.Point) bool {
	place, ok := f.command.(world.Place)
	return ok && place.At == at
}

// A mark is a ping, and what its pong will mean.
type mark struct {
	purpose purpose
	number  int
	sent    time.Time
}

type purpose uint8

const (
	pacing  purpose = iota
	syncing         // a caller is waiting to hear
	fencing         // what went before may move the player, so nothing follows yet
	proving         // it follows the password, which a server accepts in silence
)

func (o *outbox) write(p packet) {
	o.bytes = encode(o.bytes, p)
	o.burst++
	o.written++
}

func (o *outbox) ping(why purpose, now time.Time) {
	o.write(&ping{})
	o.pinged = o.written
	o.pings = append(o.pings, mark{why, o.written, now})
}

// room reports whether a packet may be written, and a ping after it.
func (o *outbox) room() bool { return o.burst < maxBurst-1 }

func (o *outbox) fenced() bool {
	return slices.ContainsFunc(o.pings, func(m mark) bool { return m.purpose == fencing })
}

func (o *outbox) pushing() bool { return slices.ContainsFunc(o.flights, flight.isPush) }

func (o *outbox) drained() bool { return len(o.queue) == 0 && o.known == o.written }

// fill writes as much as the server will read, and then a ping to learn when it has.
func (c *Client) fill(now time.Time) {
	o := &c.out
	for ; o.room() && len(o.urgent) > 0; o.urgent = o.urgent[1:] {
		o.write(o.urgent[0])
		if _, ok := o.urgent[0].(*answer); ok {
			o.ping(proving, now)
		}
	}
	if o.lost && o.room() && !o.pushing() {
		o.write(&here{c.mirror.self().At})
		o.lost, o.moved = false, o.written
	}
	for o.room() && o.requests < chunksPerBurst && !(o.leaving && len(o.queue) == 0) && c.requestChunk() {
		o.requests++
	}
	for o.room() && len(o.queue) > 0 && !o.fenced() && c.send(o.queue[0], now) {
		o.queue = o.queue[1:]
	}
	unmarked, waiting := o.pinged < o.written, len(o.pings) > 0
	if unmarked && (!waiting || !o.room()) || !waiting && c.mirror.Time-c.answered >= pingEvery {
		o.ping(pacing, now)
	}
}

// ponged takes the server's word that it has dealt with all before the oldest ping.
func (c *Client) ponged(now time.Time) {
	o := &c.out
	if len(o.pings) == 0 {
		return // the answer to a probe
	}
	m := o.pings[0]
	o.pings, o.known = o.pings[1:], m.number
	c.answered, c.status.RoundTrip = c.mirror.Time, now.Sub(m.sent)
	c.settle(m.number)
	switch m.purpose {
	case syncing:
		o.synced++
	case proving:
		c.unproven = false
	}
	if o.known == o.written {
		o.burst, o.requests = 0, 0
		if o.written-o.rested >= maxBurst {
			o.rested, o.restUntil = o.written, now.Add(restTime)
		}
	}
}

// Sync implements [replica.Link].
func (c *Client) Sync() uint64 {
	c.out.queue = append(c.out.queue, nil)
	c.out.syncs++
	return c.out.syncs
}

// Synced implements [replica.Link].
func (c *Client) Synced() uint64 { return c.out.synced }
