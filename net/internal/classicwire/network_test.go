package classicwire

import (
	"bytes"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/px64/px64/net/internal/classicsim"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

const ms = time.Millisecond

// A pipe delays writes, and keeps them in order as TCP does.
type pipe struct{ writes []timedWrite }

type timedWrite struct {
	arrives time.Time
	data    []byte
}

func (p *pipe) write(arrives time.Time, data []byte) {
	if len(data) > 0 {
		p.writes = append(p.writes, timedWrite{arrives, data})
	}
}

func (p *pipe) read(now time.Time) (data []byte) {
	for ; len(p.writes) > 0 && !p.writes[0].arrives.After(now); p.writes = p.writes[1:] {
		data = append(data, p.writes[0].data...)
	}
	return data
}

// A screen drives a client as a session does, on a virtual clock, and records what it shows.
type screen struct {
	*Client
	t        testing.TB
	now, due time.Time
	shown    *history
	up, down pipe
	// delay returns how long a write takes in one direction.
	delay func() time.Duration
}

func newScreen(t testing.TB, delay func() time.Duration) *screen {
	s := &screen{Client: NewClient(replica.Config{Name: "ann"}), t: t, now: time.Unix(1e9, 0), shown: newHistory(), delay: delay}
	for pos := range world.Around(world.Point{}, world.ChunkSize).Chunks() {
		s.Want(pos)
	}
	return s
}

// tick lets a millisecond pass.
func (s *screen) tick() {
	s.now = s.now.Add(ms)
	if data := s.down.read(s.now); len(data) > 0 {
		if err := s.Receive(s.now, data); err != nil {
			s.t.Fatal(err)
		}
	} else if s.now.Before(s.due) {
		return
	}
	s.try(nil)
}

// try updates the client, and gives it a command unless that is nil.
func (s *screen) try(command world.Command) (refusal error) {
	if s.due = s.Advance(s.now); command != nil {
		refusal = s.Do(command)
		s.due = s.Advance(s.now)
	}
	writes, err := s.Transmit(s.now)
	if err != nil {
		s.t.Fatal(err)
	}
	s.up.write(s.now.Add(s.delay()), bytes.Join(writes, nil))
	s.shown.record(s.now, s.View(), nil)
	return refusal
}

func (s *screen) cell(x, y int) world.Cell {
	cell, _ := s.View().Cell(world.Pt(x, y))
	return cell
}

// A network is a client and a fake that steps by itself, with delay and jitter between them.
type network struct {
	*screen
	server   *fake
	log      *serverLog
	oneWay   time.Duration
	period   time.Duration // of the server's steps
	nextStep time.Time
}

// newNetwork returns one whose round trip varies by up to jitter in each direction.
func newNetwork(t testing.TB, roundTrip, jitter, period time.Duration) *network {
	random := rand.New(rand.NewPCG(uint64(roundTrip), uint64(period)))
	delay := func() time.Duration { return roundTrip/2 - jitter + time.Duration(random.Int64N(int64(2*jitter)+1)) }
	n := &network{screen: newScreen(t, delay), server: newFake(), log: newServerLog(), oneWay: roundTrip / 2, period: period}
	n.nextStep = n.now.Add(period * 37 / 100)
	return n
}

func (n *network) run(d time.Duration) {
	for end := n.now.Add(d); n.now.Before(end); {
		n.tick()
		if data := n.up.read(n.now); len(data) > 0 {
			n.serve(data)
		}
		for ; !n.now.Before(n.nextStep); n.nextStep = n.nextStep.Add(n.period) {
			n.server.step()
		}
		if n.now.UnixMilli()%10 == 0 && len(n.server.out) > 0 { // the original writes every 10 ms
			data := n.server.take()
			n.log.write(n.now, data)
			n.down.write(n.now.Add(n.delay()), data)
		}
	}
}

func (n *network) serve(data []byte) {
	n.server.burst(data)
	for _, p := range decodeAll(n.t, fromClient, data) {
		if p, ok := p.(*place); ok && !n.server.locked {
			n.log.placed(n.now, p.Place)
		}
	}
}

// until runs until something is so, and returns how long that took.
func (n *network) until(what string, ready func() bool) time.Duration {
	n.t.Helper()
	start := n.now
	for ; !ready(); n.run(ms) {
		if n.now.Sub(start) > time.Minute {
			n.t.Fatalf("a minute has passed without %s", what)
		}
	}
	return n.now.Sub(start)
}

// do gives commands a tenth of a second apart, as a held key does.
func (n *network) do(commands ...world.Command) {
	n.t.Helper()
	for _, command := range commands {
		if err := n.try(command); err != nil {
			n.t.Fatalf("%+v: %v", command, err)
		}
		n.run(100 * ms)
	}
}

var sketchBlocks = map[rune]world.Place{
	'#': put(0, 0, world.Wall), '-': put(0, 0, world.Wirium), 'o': put(0, 0, world.Plate), 'D': put(0, 0, world.Door),
	'M': put(0, 0, world.Meloder), '*': put(0, 0, world.Pushium), 'S': put(0, 0, world.Pensor), 'E': put(0, 0, world.Extend),
	'B': put(0, 0, world.Bullsor), '>': put(0, 0, world.PNAND),
}

// draw builds on the server, with the first character at x, y. The circuit sleeps.
func (n *network) draw(x, y int, rows ...string) (cells engine.Wake) {
	for dy, row := range rows {
		for dx, char := range row {
			if p, ok := sketchBlocks[char]; ok {
				p.At = world.Pt(x+dx, y+dy)
				n.server.world.Apply(engine.SetBlock(p))
				cells = append(cells, p.At)
			}
		}
	}
	return cells
}

// drawClock builds a clock with a Meloder, which runs if it is woken.
func (n *network) drawClock(x, y int) engine.Wake {
	return n.draw(x, y,
		" #",
		"->----M",
		"-# -",
		"----")
}

func (n *network) score(from time.Time) score {
	return compare(n.shown, n.log.history, from, n.now.Add(-n.period), n.oneWay, n.period)
}

// scoreIn scores only the cells of an area.
func (n *network) scoreIn(area world.Rect, from time.Time) score {
	return compare(n.shown.within(area), n.log.within(area), from, n.now.Add(-n.period), n.oneWay, n.period)
}

// checkAtRest waits, and checks that the client has the server's cells, charges included.
func (n *network) checkAtRest() {
	n.t.Helper()
	n.run(4*time.Second + 20*n.period)
	for p := range world.Around(world.Point{}, 16).Points() {
		got, want := n.cell(p.X, p.Y), n.server.cell(p)
		if classicsim.Visible(got) != classicsim.Visible(want) || world.Classic.Charge(got) != world.Classic.Charge(want) {
			n.t.Fatalf("at %v the client has %+v and the server %+v", p, got, want)
		}
	}
	if at := position(n.View()); at != n.server.at || n.server.trespasses > 0 || n.server.discarded > 0 {
		n.t.Fatalf("the client is at %v and the server has %v, after %d steps into something solid and %d bytes discarded",
			at, n.server.at, n.server.trespasses, n.server.discarded)
	}
}

// count returns how many of the sounds since the last call came from a kind of block.
func (n *network) count(b world.Block) (sounds int) {
	for _, s := range eventsOf[world.Sound](n.TakeEvents()) {
		if s.Block == b {
			sounds++
		}
	}
	return sounds
}
