// Package nettest plays whole games in a test: a host and its clients, joined by
// real wires over a simulated network, on a virtual clock. The same seed gives
// the same game.
package nettest

import (
	"math/rand/v2"
	"net/netip"
	"time"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/overhaulwire"
	"github.com/px64/px64/net/internal/replica"
)

// A LinkKind is one kind of link.
type LinkKind struct {
	Name    string
	Version int
	Roster  bool
	// Connect returns the two ends of a new link.
	Connect func() (client, server msg.Wire)
	// Faults, unless nil, makes the link one of datagrams.
	Faults *Faults
}

func overhaulEnds() (client, server msg.Wire) {
	return new(overhaulwire.Client), new(overhaulwire.Server)
}

// The overhaul link, in each version.
var (
	Overhaul1 = LinkKind{Name: "overhaul v1", Version: msg.Version1, Connect: overhaulEnds}
	Overhaul2 = LinkKind{Name: "overhaul v2", Version: msg.Version2, Connect: overhaulEnds}
)

// A Game is a host and its clients.
type Game struct {
	Now     time.Time
	Rand    *rand.Rand
	Host    *host.Host
	Players []*Player
	// Stalled stops the host's ticks, though packets still flow.
	Stalled bool
	// HostTime is the real time that the server's side has taken.
	HostTime time.Duration

	slice int
}

// slicesPerTick is how finely time passes.
const slicesPerTick = 3

// NewGame starts a host.
func NewGame(seed uint64, config host.Config) *Game {
	return &Game{Now: time.Unix(1e9, 0), Rand: rand.New(rand.NewPCG(seed, 64)), Host: host.New(config)}
}

// A Player is one client, and the network between it and the host.
type Player struct {
	*replica.Client
	Peer     *host.Peer
	Link     LinkKind
	Up, Down Path
	// Clock is the time as the player's machine has it, and Rate how fast that runs.
	Clock time.Time
	Rate  float64
	// AsleepUntil suspends the player's process.
	AsleepUntil time.Time
	// Err is why the link ended, once it has.
	Err error

	server msg.Wire
}

// Join connects a player whose packets take delay each way.
func (g *Game) Join(w LinkKind, config replica.Config, delay time.Duration) *Player {
	client, server := w.Connect()
	path := Path{Delay: delay, faults: w.Faults, rand: g.Rand}
	addr := netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 0, 0, 1}), uint16(1024+len(g.Players)))
	p := &Player{
		Client: replica.NewClient(client, config, w.Version), Link: w, Up: path, Down: path,
		Peer:  g.Host.Connect(server, host.Origin{Addr: addr, Roster: w.Roster}),
		Clock: g.Now, Rate: 1, server: server,
	}
	g.Players = append(g.Players, p)
	return p
}

// Awake reports whether the player's process is running and its link is up.
func (g *Game) Awake(p *Player) bool { return p.Err == nil && !g.Now.Before(p.AsleepUntil) }

// Run lets some ticks pass.
func (g *Game) Run(ticks int) {
	for range ticks * slicesPerTick {
		const slice = msg.TickTime / slicesPerTick
		g.Now = g.Now.Add(slice)
		start := time.Now()
		for _, p := range g.Players {
			p.runServer(g.Now)
		}
		if g.slice++; g.slice%slicesPerTick == 0 && !g.Stalled {
			g.Host.Tick()
		}
		g.HostTime += time.Since(start)
		for _, p := range g.Players {
			start := time.Now()
			var writes [][]byte
			var err error
			if p.Peer.TakeTurn() {
				writes, err = p.server.Transmit(g.Now)
			}
			g.HostTime += time.Since(start)
			p.Down.Send(g.Now, writes)
			if err != nil {
				p.Peer.Disconnect(err.Error())
			}
			p.Clock = p.Clock.Add(time.Duration(float64(slice) * p.Rate))
			if g.Awake(p) {
				p.runClient(g.Now)
			}
		}
	}
}

func (p *Player) runServer(now time.Time) {
	for _, data := range p.Up.Take(now) {
		packets, err := p.server.Receive(now, data)
		for _, packet := range packets {
			p.Peer.Receive(packet)
		}
		if err != nil {
			p.Peer.Kick(err.Error())
		}
	}
}

func (p *Player) runClient(now time.Time) {
	for _, data := range p.Down.Take(now) {
		if p.Err = p.Receive(p.Clock, data); p.Err != nil {
			return
		}
	}
	p.Advance(p.Clock)
	var writes [][]byte
	writes, p.Err = p.Transmit(p.Clock)
	p.Up.Send(now, writes)
}
