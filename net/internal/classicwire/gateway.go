package classicwire

import (
	"fmt"
	"time"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

const (
	// maxInbox is how many of a classic client's packets may be queued.
	maxInbox = 8192
	// packetsPerTick is how many of them are handled in a tick, and maxBeforeLogin how many before it is let in.
	packetsPerTick, maxBeforeLogin = 1024, 4096
	// maxEarly is how many chunks a client may ask for before it is let in.
	maxEarly = 64
	// clientPingEvery is how often a client is pinged, and maxSilence how long it may say nothing.
	clientPingEvery = 3 * time.Second
	maxSilence      = 35 * time.Second
)

// Gateways is what the gateways of one server share.
type Gateways struct {
	Password string
	cache    changeCache
}

// A Gateway lets a classic client play on a px64 server. It is the [msg.Wire] of one more
// client, so every limit and ban applies. It runs on the host's goroutine, keeps no copy of
// the world, and sends the classic client what changes in the host's own.
type Gateway struct {
	password string
	link     hostLink
	phase    phase

	in    decoder
	inbox []packet
	early []packet // chunk requests from before the client was let in

	client       remoteClient
	input        gatewayInput
	output       gatewayOutput
	tick         world.Tick // the last that the client has been sent
	handled      int        // packets in that tick, or in all until the client is let in
	lastReceived time.Time
}

type phase uint8

const (
	opening    phase = iota // the client has yet to log in
	waiting                 // the host has yet to reply to the login, or to the password
	challenged              // the client has yet to give the password
	playing
)

// Connect returns the gateway of a new client. connect must give it a peer, as [host.Host.Connect] does.
func (gs *Gateways) Connect(origin host.Origin, now time.Time, connect func(*Gateway, host.Origin) *host.Peer) *Gateway {
	g := &Gateway{password: gs.Password, in: decoder{table: fromClient}, client: newRemoteClient(), lastReceived: now}
	g.input = gatewayInput{client: &g.client, link: &g.link}
	g.output = gatewayOutput{client: &g.client, link: &g.link, cache: &gs.cache}
	origin.ClassicOnly, origin.Direct = true, true
	g.link.peer = connect(g, origin)
	return g
}

// Receive implements [msg.Wire]. It returns nothing, since many packets have to wait:
// Transmit passes each to the peer in its turn.
func (g *Gateway) Receive(now time.Time, data []byte) ([]msg.Packet, error) {
	if g.client.err != nil {
		return nil, nil
	}
	g.lastReceived = now
	g.in.feed(data)
	for g.client.err == nil {
		switch p, err := g.in.next(); {
		case err != nil:
			g.client.kick("Bad data: " + err.Error() + ".")
		case p == nil:
			return nil, nil
		case len(g.inbox) >= maxInbox:
			g.client.kick(fmt.Sprintf("Too many packets at once: the limit is %d.", maxInbox))
		default:
			g.inbox = append(g.inbox, p)
			g.prefetch(p)
		}
	}
	return nil, nil
}

// Hangup says that the client will send no more. What it has sent is still carried out.
func (g *Gateway) Hangup() { g.inbox = append(g.inbox, &leave{}) }

// Send implements [msg.Wire].
func (g *Gateway) Send(p msg.Packet) {
	if kick, ok := p.Body.(msg.Kick); ok {
		g.client.kick(kick.Reason)
	} else if g.client.err == nil {
		g.link.receive(p)
	}
}

// Backlog implements [msg.Wire].
func (g *Gateway) Backlog() int { return len(g.client.out) }

// Close implements [msg.Wire].
func (g *Gateway) Close() { g.client.kick("The server closed the connection.") }

// Transmit implements [msg.Wire].
func (g *Gateway) Transmit(now time.Time) (writes [][]byte, err error) {
	if g.client.err == nil {
		g.run(now)
	}
	if len(g.client.out) > 0 {
		writes, g.client.out = [][]byte{g.client.out}, nil
	}
	return writes, g.client.err
}

func (g *Gateway) run(now time.Time) {
	if now.Sub(g.lastReceived) > maxSilence {
		g.client.kick("Your game has stopped answering.")
		return
	}
	g.link.answerPings()
	switch {
	case g.phase != waiting:
	case g.link.peer.Arrived():
		g.enterWorld()
	case g.link.challenge != nil:
		// The challenge must follow a welcome. This one is a placeholder, so that a
		// client without the password learns neither the spawn nor which names are taken.
		g.welcome(world.Object{Name: g.client.self.Name})
		g.client.send(&challenge{passwordData(*g.link.challenge)})
		g.phase = challenged
	}
	if g.phase == playing && g.tick != g.link.Tick() { // before the next batch of commands
		g.tick, g.handled = g.link.Tick(), 0
		g.input.finishPush(now)
		g.output.sendAll(now)
	}
	for ; len(g.inbox) > 0 && g.client.err == nil && g.handle(g.inbox[0], now); g.handled++ {
		if _, placed := g.inbox[0].(*place); placed {
			g.input.placements++
		} else {
			g.input.placements = 0
		}
		g.inbox = g.inbox[1:]
	}
	if g.phase == playing && g.client.err == nil {
		g.input.answerPings()
	}
}

// handle deals with one of the client's packets, and reports false if it has to wait.
func (g *Gateway) handle(p packet, now time.Time) bool {
	switch {
	case g.phase == waiting:
		return false
	case g.phase == playing:
		return g.handled < packetsPerTick && g.input.handle(p, now)
	case g.handled >= maxBeforeLogin:
		g.client.kick(fmt.Sprintf("Too many packets before the login: the limit is %d.", maxBeforeLogin))
		return false
	}
	switch p := p.(type) { // anything else is ignored, as the original does
	case *ping:
		g.client.send(&pong{})
	case *leave:
		g.client.err = msg.ErrClosed
	case *wantChunk:
		if len(g.early) < maxEarly {
			g.early = append(g.early, p)
		}
	case *login:
		if g.phase == opening {
			g.logIn(p)
		}
	case *answer:
		if g.phase == challenged {
			g.answer(p.data)
		}
	}
	return true
}

func (g *Gateway) logIn(p *login) {
	switch {
	case g.link.Rules() != world.Classic:
		g.client.kick("This world has the overhaul rules: join it with px64.")
	case p.version != protocolVersion:
		g.client.kick(fmt.Sprintf("This server needs protocol %d (64pixels 0.2.2), not %d.", protocolVersion, p.version))
	default:
		g.client.self.Name = cleanName(p.name)
		g.link.send(msg.Packet{Body: msg.Login{Name: g.client.self.Name, Look: p.look, Version: msg.Version2, Auth: gatewayCapabilities.Offer()}})
		g.phase = waiting
	}
}

// answer passes on a right answer as right and a wrong one as wrong, so that the
// host counts the attempt.
func (g *Gateway) answer(reply passwordData) {
	asked := *g.link.challenge
	answer := asked.Answer(g.password)
	answer[0] ^= bit(!passwordData(asked).solvedBy(reply, g.password))
	g.link.send(msg.Packet{Body: answer})
	g.link.challenge, g.phase = nil, waiting
}

func (g *Gateway) enterWorld() {
	if !g.client.welcomed {
		g.welcome(g.link.self())
	}
	g.output.notePresence() // players who were here already are not announced as joining
	for _, p := range g.early {
		g.prefetch(p)
	}
	g.inbox, g.early, g.phase = append(g.early, g.inbox...), nil, playing
}

func (g *Gateway) welcome(self world.Object) {
	self.Health = world.FullHealth
	g.client.self, g.client.welcomed = self, true
	g.client.send(&welcome{self.At, toName(self.Name), uint16(bit(self.Flags.Has(world.Admin))) * operatorRank})
}

// prefetch asks the host for a chunk while the client's request is still queued.
func (g *Gateway) prefetch(p packet) {
	if want, ok := p.(*wantChunk); ok && len(g.inbox) <= maxEarly {
		g.link.want(want.pos)
	}
}
