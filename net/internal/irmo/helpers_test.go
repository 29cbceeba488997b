package irmo

import (
	"encoding/hex"
	"math/rand/v2"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"
)

const (
	thing, wide = 0, 1 // classes
	count, blob = 0, 1 // methods

	tick = time.Second / 30
)

var (
	testUniverse = &Universe{
		Classes: []Class{
			thing: {"thing", []Field{{"a", Int8}, {"b", Int16}, {"c", Int32}, {"s", String}}},
			wide:  {"wide", slices.Repeat([]Field{{"v", Int8}}, 10)},
		},
		Methods: []Method{
			count: {Name: "count", Args: []Field{{"n", Int32}}, Urgent: true},
			blob:  {Name: "blob", Args: []Field{{"data", Bytes}}},
		},
	}
	config     = Config{Client: testUniverse, Server: testUniverse, VHost: "toys"}
	epoch      = time.Unix(1e9, 0)
	clientAddr = netip.MustParseAddrPort("192.0.2.1:5000")
)

func unhex(s string) []byte {
	b, err := hex.DecodeString(strings.ReplaceAll(s, " ", ""))
	if err != nil {
		panic(err)
	}
	return b
}

// pair returns the two ends of an open connection whose cookie is 01 02 .. 08.
func pair() (c, s *Conn) {
	c, s = newConn(epoch, client, testUniverse, testUniverse), newConn(epoch, server, testUniverse, testUniverse)
	c.state, c.secret = open, cookie{1, 2, 3, 4, 5, 6, 7, 8}
	s.state, s.secret = c.state, c.secret
	return c, s
}

// forge returns a datagram from c with a right checksum and any header and runs.
func forge(c *Conn, h header, runs []byte) []byte {
	return c.withChecksum(h, append(h.append(nil), runs...))
}

func only(t *testing.T, datagrams [][]byte) []byte {
	t.Helper()
	if len(datagrams) != 1 {
		t.Fatalf("got the datagrams %x, want one", datagrams)
	}
	return datagrams[0]
}

// A simLink is one direction of a simulated network.
type simLink struct {
	delay, jitter   time.Duration
	loss, duplicate float64           // the chances of being lost and of being doubled
	rate            int               // bytes a second through a queue with no limit, or 0
	drop            func([]byte) bool // loses chosen datagrams

	inFlight []inFlight
	freeAt   time.Time
	bytes    int
}

type inFlight struct {
	due  time.Time
	data []byte
}

func (l *simLink) send(now time.Time, rng *rand.Rand, datagrams ...[]byte) {
	for _, d := range datagrams {
		l.bytes += len(d)
		if len(d) > MaxDatagram {
			panic("a datagram is too large")
		}
		if rng.Float64() < l.loss || l.drop != nil && l.drop(d) {
			continue
		}
		if l.freeAt.Before(now) {
			l.freeAt = now
		}
		if l.rate > 0 {
			l.freeAt = l.freeAt.Add(time.Second * time.Duration(len(d)) / time.Duration(l.rate))
		}
		for again := true; again; again = rng.Float64() < l.duplicate {
			l.inFlight = append(l.inFlight, inFlight{l.freeAt.Add(l.delay + time.Duration(rng.Int64N(int64(l.jitter)+1))), d})
		}
	}
}

func (l *simLink) arrivals(now time.Time) (datagrams [][]byte) {
	slices.SortStableFunc(l.inFlight, func(a, b inFlight) int { return a.due.Compare(b.due) })
	for len(l.inFlight) > 0 && !l.inFlight[0].due.After(now) {
		datagrams, l.inFlight = append(datagrams, l.inFlight[0].data), l.inFlight[1:]
	}
	return datagrams
}

// A rig is a client and a server with a network between them.
type rig struct {
	now                time.Time
	rng                *rand.Rand
	up, down           simLink
	acceptor           *Acceptor
	client, server     *Conn
	toClient, toServer []Atom
}

func newRig(seed uint64, l simLink) *rig {
	return &rig{
		now: epoch, rng: rand.New(rand.NewPCG(seed, 0)), up: l, down: l,
		acceptor: NewAcceptor(epoch, config, [32]byte{1}), client: Dial(config),
	}
}

func (r *rig) step() {
	r.now = r.now.Add(tick)
	for _, d := range r.up.arrivals(r.now) {
		if r.server != nil {
			r.toServer = appendCopies(r.toServer, r.server.Receive(r.now, d))
		} else if answer, conn := r.acceptor.Receive(r.now, clientAddr, d); answer != nil {
			r.down.send(r.now, r.rng, answer)
		} else {
			r.server = conn
		}
	}
	for _, d := range r.down.arrivals(r.now) {
		r.toClient = appendCopies(r.toClient, r.client.Receive(r.now, d))
	}
	r.up.send(r.now, r.rng, r.client.Transmit(r.now)...)
	if r.server != nil {
		r.down.send(r.now, r.rng, r.server.Transmit(r.now)...)
	}
}

func (r *rig) run(d time.Duration) {
	for range d / tick {
		r.step()
	}
}

// until steps until the condition holds, and returns how long that took.
func (r *rig) until(t *testing.T, what string, limit time.Duration, ok func() bool) time.Duration {
	t.Helper()
	start := r.now
	for !ok() {
		if r.step(); r.now.Sub(start) > limit {
			t.Fatalf("%s: not within %v (the client's error: %v)", what, limit, r.client.Err())
		}
	}
	return r.now.Sub(start)
}

func (r *rig) connect(t *testing.T) *rig {
	t.Helper()
	r.until(t, "connecting", timeout, func() bool { return r.server != nil && r.client.state == open })
	return r
}

// appendCopies appends atoms in a form that outlasts the next call of Receive.
func appendCopies(kept, atoms []Atom) []Atom {
	for _, a := range atoms {
		a.Values = append([]Value{}, a.Values...)
		kept = append(kept, a)
	}
	return kept
}
