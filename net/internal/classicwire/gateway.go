package classicwire

import (
	"fmt"
	"slices"
	"time"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

const (
	// maxInbox is how many of a classic client's packets may be queued.
	maxInbox = 8192
	// maxEarly is how many chunks a client may ask for before it is let in.
	maxEarly = 64
	// clientPingEvery is how often a client is pinged, and maxSilence how long it may say nothing.
	clientPingEvery = 3 * time.Second
	maxSilence      = 35 * time.Second
)

// A Gateway lets a classic client play on a px64 server. To the host it is one more
// px64 client, so every limit and ban applies. It runs a replica of the world, and
// sends the classic client what changes in it. It is a state machine: the caller
// passes in the time and the bytes from both sides.
type Gateway struct {
	config GatewayConfig
	host   hostWire
	link   *replica.Client // nil until the client has logged in
	phase  phase

	in    decoder
	inbox []packet
	early []packet // chunk requests from before the client was let in

	client       remoteClient
	input        gatewayInput
	output       gatewayOutput
	lastReceived time.Time
}

// GatewayConfig is what a gateway has to know of its server.
type GatewayConfig struct {
	Rules    world.Rules
	Password string
}

type phase uint8

const (
	opening    phase = iota // the client has yet to log in
	waiting                 // the host has yet to reply to the login, or to the password
	challenged              // the client has yet to give the password
	playing
)

// A hostWire is the wire to the host. It takes out the challenge and the kick, which
// the gateway handles itself.
type hostWire struct {
	msg.Wire
	challenge *msg.Challenge
}

func (w *hostWire) Receive(now time.Time, data []byte) ([]msg.Packet, error) {
	packets, err := w.Wire.Receive(now, data)
	return slices.DeleteFunc(packets, func(p msg.Packet) bool {
		switch m := p.Body.(type) {
		case msg.Challenge:
			w.challenge = &m
		case msg.Kick:
			err = &replica.Kick{Reason: m.Reason}
		default:
			return false
		}
		return true
	}), err
}

// NewGateway returns a gateway that reaches its host over a client's end of a wire.
func NewGateway(wire msg.Wire, config GatewayConfig, now time.Time) *Gateway {
	return &Gateway{config: config, host: hostWire{Wire: wire}, in: decoder{table: fromClient}, client: newRemoteClient(), lastReceived: now}
}

// FromClient takes what one read of the client's connection gave.
func (g *Gateway) FromClient(now time.Time, data []byte) {
	if g.client.err != nil {
		return
	}
	g.lastReceived = now
	g.in.feed(data)
	for g.client.err == nil {
		switch p, err := g.in.next(); {
		case err != nil:
			g.Kick("Bad data: " + err.Error() + ".")
		case p == nil:
			return
		case len(g.inbox) >= maxInbox:
			g.Kick(fmt.Sprintf("Too many packets at once: the limit is %d.", maxInbox))
		default:
			g.inbox = append(g.inbox, p)
			g.prefetch(p)
		}
	}
}

// FromHost takes what one read of the host's connection gave.
func (g *Gateway) FromHost(now time.Time, data []byte) {
	if g.link != nil {
		g.client.fail(g.link.Receive(now, data))
		return
	}
	_, err := g.host.Receive(now, data)
	g.client.fail(err)
}

// Hangup says that the client will send no more. What it has sent is still carried out.
func (g *Gateway) Hangup() { g.inbox = append(g.inbox, &leave{}) }

// Advance does whatever has become due, and returns what to write to each side.
// Call it after giving it bytes, and at least once a tick. An error ends both
// connections once those have been written.
func (g *Gateway) Advance(now time.Time) (toClient, toHost [][]byte, err error) {
	if g.client.err == nil {
		g.run(now)
	}
	if g.link != nil {
		toHost, err = g.link.Transmit(now)
		g.client.fail(err)
	}
	if len(g.client.out) > 0 {
		toClient, g.client.out = [][]byte{g.client.out}, nil
	}
	return toClient, toHost, g.client.err
}

func (g *Gateway) run(now time.Time) {
	if now.Sub(g.lastReceived) > maxSilence {
		g.Kick("Your game has stopped answering.")
		return
	}
	if g.link != nil {
		g.link.Advance(now)
	}
	switch {
	case g.phase != waiting:
	case g.link.Ready():
		g.enterWorld()
	case g.host.challenge != nil:
		// The challenge must follow a welcome. This one is a placeholder, so that a
		// client without the password learns neither the spawn nor which names are taken.
		g.welcome(world.Object{Name: g.client.self.Name})
		g.client.send(&challenge{passwordData(*g.host.challenge)})
		g.phase = challenged
	}
	if g.phase == playing {
		g.output.sendAll(now) // first, so that commands are checked from the position that the client was last sent
	}
	before := len(g.inbox)
	for len(g.inbox) > 0 && g.client.err == nil && g.handle(g.inbox[0], now) {
		if _, placed := g.inbox[0].(*place); placed {
			g.input.placements++
		} else {
			g.input.placements = 0
		}
		g.inbox = g.inbox[1:]
	}
	if g.phase == playing && g.client.err == nil {
		if len(g.inbox) < before {
			g.output.sendAll(now)
		}
		g.input.answerPings()
	}
}

// handle deals with one of the client's packets, and reports false if it has to wait.
func (g *Gateway) handle(p packet, now time.Time) bool {
	switch g.phase {
	case waiting:
		return false
	case playing:
		return g.input.handle(p, now)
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
	case g.config.Rules != world.Classic:
		g.Kick("This world has the overhaul rules: join it with px64.")
	case p.version != protocolVersion:
		g.Kick(fmt.Sprintf("This server needs protocol %d (64pixels 0.2.2), not %d.", protocolVersion, p.version))
	default:
		g.client.self.Name = cleanName(p.name)
		g.link = replica.NewClient(&g.host, replica.Config{Name: g.client.self.Name, Look: p.look}, msg.Version2)
		g.input = gatewayInput{client: &g.client, link: g.link}
		g.output = gatewayOutput{client: &g.client, link: g.link}
		g.phase = waiting
	}
}

// answer passes on a right answer as right and a wrong one as wrong, so that the
// host counts the attempt.
func (g *Gateway) answer(reply passwordData) {
	asked := *g.host.challenge
	answer := asked.Answer(g.config.Password)
	answer[0] ^= bit(!passwordData(asked).solvedBy(reply, g.config.Password))
	g.host.Send(msg.Packet{Body: answer})
	g.host.challenge, g.phase = nil, waiting
}

func (g *Gateway) enterWorld() {
	if !g.client.welcomed {
		self, _ := g.link.View().Object(world.Self)
		g.welcome(self)
	}
	// Players who were here already are not announced as joining.
	for _, e := range g.link.TakeEvents() {
		if _, joined := e.(world.Joined); !joined {
			g.output.sendEvent(e)
		}
	}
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

// Kick ends the gateway, and tells the client why.
func (g *Gateway) Kick(reason string) { g.client.fail(&replica.Kick{Reason: reason}) }

// prefetch asks the host for a chunk while the client's request is still queued.
func (g *Gateway) prefetch(p packet) {
	if want, ok := p.(*wantChunk); ok && g.link != nil && want.pos.Valid() && len(g.inbox) <= maxEarly {
		g.link.Want(want.pos)
	}
}
