package irmo

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"
)

var badNetwork = simLink{delay: 30 * time.Millisecond, jitter: 60 * time.Millisecond, loss: 0.3, duplicate: 0.3}

// A model does random things to one end, and checks what comes out of the other.
type model struct {
	from           *Conn
	sent, received uint32 // calls of count
	objects, seen  map[uint16][]Value
}

func (m *model) act(r *rig) {
	switch id, n := uint16(r.rng.IntN(50)), r.rng.IntN(1000); {
	case n == 0:
		m.from.Call(blob, Text(strings.Repeat("x", r.rng.IntN(MaxAtom-2))))
	case n < 50:
		m.from.Destroy(id)
		delete(m.objects, id)
	case n < 300:
		m.objects[id] = []Value{Int(n % 2), Int(n % 3), Int(n), Text(fmt.Sprint(n % 2))}
		m.from.Put(id, thing, m.objects[id]...)
	default:
		m.from.Call(count, Int(m.sent))
		m.sent++
	}
}

func (m *model) take(t *testing.T, atoms *[]Atom) {
	for _, a := range *atoms {
		switch {
		case a.Kind == Change:
			m.seen[a.ID] = a.Values
		case a.Kind == Destroy:
			delete(m.seen, a.ID)
		case a.Kind == Call && a.Method == count:
			if a.Values[0].Int != m.received {
				t.Fatalf("call %d came in place of call %d", a.Values[0].Int, m.received)
			}
			m.received++
		}
	}
	*atoms = nil
}

func (m *model) settled() bool {
	return m.sent == m.received && maps.EqualFunc(m.objects, m.seen, slices.Equal)
}

func TestStreamsSurviveABadNetwork(t *testing.T) {
	atoms := uint64(210_000) // three times round the 16 bits
	if testing.Short() {
		atoms = 20_000
	}
	r := newRig(1, badNetwork).connect(t)
	up := model{from: r.client, objects: map[uint16][]Value{}, seen: map[uint16][]Value{}}
	down := model{from: r.server, objects: map[uint16][]Value{}, seen: map[uint16][]Value{}}
	r.until(t, "streaming", time.Hour, func() bool {
		busy := min(r.client.inbox.next, r.server.inbox.next) < atoms
		for i := 0; busy && i < 40; i++ {
			up.act(r)
			down.act(r)
		}
		up.take(t, &r.toServer)
		down.take(t, &r.toClient)
		return !busy && up.settled() && down.settled()
	})
}

func TestHandshakeAndCloseSurviveAnyOneLoss(t *testing.T) {
	for lost := range 9 {
		n := 0
		r := newRig(1, simLink{drop: func([]byte) bool { n++; return n-1 == lost }})
		r.client.Call(count, Int(1))
		r.client.Close()
		r.until(t, "closing", 3*time.Second, func() bool { return r.client.Done() && r.server != nil && r.server.Done() })
		if len(r.toServer) != 1 || r.client.Err() != ErrClosed || r.server.Err() != ErrClosed {
			t.Errorf("without datagram %d: delivered %v; errors %v and %v", lost, r.toServer, r.client.Err(), r.server.Err())
		}
	}
}

func TestBothEndsCloseAtOnce(t *testing.T) {
	r := newRig(1, simLink{}).connect(t)
	r.client.Close()
	r.server.Close()
	r.until(t, "closing", 4*tick, func() bool { return r.client.Done() && r.server.Done() })
}

func TestRefusalSurvivesALoss(t *testing.T) {
	for _, wrong := range []Config{{testUniverse, testUniverse, "other"}, {&Universe{}, testUniverse, "toys"}, {testUniverse, &Universe{}, "toys"}} {
		r, n := newRig(1, simLink{}), 0
		r.client, r.down.drop = Dial(wrong), func([]byte) bool { n++; return n == 1 }
		r.until(t, "refusal", time.Second, r.client.Done)
		if r.client.Err() != ErrRefused || r.server != nil {
			t.Errorf("%v: got %v, want a refusal", wrong, r.client.Err())
		}
	}
}

func TestIdleConnectionIsQuietAndAlive(t *testing.T) {
	r := newRig(1, simLink{delay: 50 * time.Millisecond}).connect(t)
	r.run(time.Minute)
	if err := errors.Join(r.client.Err(), r.server.Err()); err != nil {
		t.Fatal(err)
	}
	if perSecond := max(r.up.bytes, r.down.bytes) / 60; perSecond > 12 {
		t.Errorf("idling costs %d B/s", perSecond)
	}
}

func TestSilenceEitherWayTimesOut(t *testing.T) {
	r := newRig(1, simLink{}).connect(t)
	r.up.loss = 1
	took := r.until(t, "timing out", timeout+keepAlive+time.Second, func() bool { return r.client.Done() && r.server.Done() })
	if took < timeout-time.Second || r.client.Err() != ErrTimeout || r.server.Err() != ErrTimeout {
		t.Errorf("after %v: %v and %v", took, r.client.Err(), r.server.Err())
	}
}

func TestOneLossCostsATick(t *testing.T) {
	r, n := newRig(1, simLink{delay: 3 * tick}).connect(t), 0
	arrival := func() time.Duration {
		r.run(time.Second)
		r.toClient = nil
		r.server.Call(count, Int(1))
		return r.until(t, "the call", time.Second, func() bool { return len(r.toClient) > 0 })
	}
	clean := arrival()
	r.down.drop = func(d []byte) bool {
		if r.toClient == nil {
			n++
		}
		return n == 1
	}
	if lossy := arrival(); lossy != clean+tick {
		t.Errorf("a call takes %v, and %v with a loss", clean, lossy)
	}
}

func TestACrowdGetsMoreCopiesOnlyAfterALoss(t *testing.T) {
	r := newRig(1, simLink{delay: 3 * tick}).connect(t)
	copies := func() int {
		const ticks, calls, size = 100, 20, 5
		r.down.bytes = 0
		for range ticks {
			for range calls {
				r.server.Call(count, Int(1))
			}
			r.step()
		}
		return r.down.bytes/(ticks*calls*size) - 1
	}
	lossless := copies()
	r.down.loss = 0.5
	copies()
	r.down.loss = 0
	r.run(3 * time.Second)
	lossy := copies()
	r.run(lossyTime)
	if again := copies(); lossless != 1 || lossy != spareCopies || again != 1 {
		t.Errorf("%d spare copies at first, %d after a loss, and %d later", lossless, lossy, again)
	}
}

func TestTimerFollowsTheRoundTrip(t *testing.T) {
	r := newRig(1, simLink{}).connect(t)
	for _, trip := range []time.Duration{2 * tick, 18 * tick, 4 * tick} {
		r.up.delay, r.down.delay = trip/2, trip/2
		for range 600 {
			r.server.Call(count, Int(1))
			r.step()
		}
		if timer := r.server.window.congestion.timer; timer <= trip || timer > trip+2*tick {
			t.Errorf("with a round trip of %v the timer is %v", trip, timer)
		}
	}
}

// Bulk data, offered whenever there is no backlog, must keep up its rate and must
// not delay the calls between its pieces for long.
func TestBulkDataIsPaced(t *testing.T) {
	const ms, seconds = time.Millisecond, 20
	for _, c := range []struct {
		name    string
		link    simLink
		rate    int
		longest time.Duration
	}{
		{"clear", simLink{delay: 50 * ms}, 500_000, 300 * ms},
		{"narrow, with a deep queue", simLink{delay: 20 * ms, rate: 50_000}, 45_000, 400 * ms},
		{"10% loss", simLink{delay: 50 * ms, loss: 0.1}, 25_000, 1000 * ms},
		{"bad", badNetwork, 8_000, 2000 * ms},
	} {
		r := newRig(1, c.link).connect(t)
		bytes, longest := 0, time.Duration(0)
		for range seconds * 30 {
			for r.server.Backlog() < r.server.window.congestion.limit-r.server.window.bodies.len() {
				r.server.Call(blob, Text(strings.Repeat("x", 1100)))
			}
			r.server.Call(count, Int(int(r.now.Sub(epoch)/ms)))
			r.step()
			for _, a := range r.toClient {
				if bytes += len(a.Values[0].Text); a.Method == count {
					longest = max(longest, r.now.Sub(epoch)-time.Duration(a.Values[0].Int)*ms)
				}
			}
			r.toClient = nil
		}
		t.Logf("%s: %d B/s, and the slowest call took %v", c.name, bytes/seconds, longest)
		if bytes/seconds < c.rate || longest > c.longest {
			t.Errorf("%s: want at least %d B/s and at most %v", c.name, c.rate, c.longest)
		}
	}
}

func TestStalledChangesMerge(t *testing.T) {
	r := newRig(1, simLink{}).connect(t)
	r.down.loss = 1
	for range 10 {
		r.server.Call(blob, Text(strings.Repeat("x", 1100)))
	}
	for n := range 100 {
		r.server.Put(1, thing, Int(0), Int(0), Int(n), Text(""))
		r.step()
	}
	r.down.loss = 0
	r.run(3 * time.Second)
	if n := len(r.toClient); n != 12 || r.toClient[11].Values[2].Int != 99 {
		t.Errorf("got %d atoms, want ten calls, a New and one Change to the last state", n)
	}
}

func TestOversizedAtomEndsTheConnection(t *testing.T) {
	r := newRig(1, simLink{}).connect(t)
	r.client.Call(blob, Text(strings.Repeat("x", MaxAtom-3)))
	r.run(time.Second)
	r.client.Call(blob, Text(strings.Repeat("x", MaxAtom-2)))
	r.run(time.Second)
	if len(r.toServer) != 1 || !strings.Contains(fmt.Sprint(r.client.Err()), "blob") || !r.server.Done() {
		t.Errorf("%d delivered; errors %v and %v", len(r.toServer), r.client.Err(), r.server.Err())
	}
}

// On waking, the timers may run before what the other end sent meanwhile is read.
func TestTimeSpentSuspendedIsNotTheOtherEndsFault(t *testing.T) {
	c, s := pair()
	c.Call(count, Int(1))
	s.Receive(epoch, only(t, c.Transmit(epoch)))
	s.Call(count, Int(2))
	waiting, awake := only(t, s.Transmit(epoch)), epoch.Add(time.Minute)
	c.Transmit(awake)
	if got := c.Receive(awake, waiting); len(got) != 1 || c.Err() != nil || c.window.congestion.timer > firstTimer {
		t.Errorf("delivered %v, with the error %v and a timer of %v", got, c.Err(), c.window.congestion.timer)
	}
}

func TestAnAcknowledgementThatIsHeldBackIsNoLoss(t *testing.T) {
	const wait = 100 * time.Millisecond
	c, s := pair()
	s.SetAckWait(wait)
	now, sent := epoch, 0
	const calls = 300
	for i := range calls {
		s.Call(blob, Text(strings.Repeat("x", 1000)))
		for _, datagram := range s.Transmit(now) {
			c.Receive(now, datagram)
			sent++
		}
		if i < 30 || i%4 == 0 { // at first it does not wait
			for _, datagram := range c.Transmit(now) {
				s.Receive(now, datagram)
			}
		}
		now = now.Add(tick)
	}
	if sent != calls || s.Backlog() > 0 || s.window.congestion.lossyUntil != 0 {
		t.Errorf("%d datagrams for %d calls, %d bytes wait, and the path is lossy until %v", sent, calls, s.Backlog(), s.window.congestion.lossyUntil)
	}
}
