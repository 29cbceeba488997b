package classicwire

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

const (
	// maxInbox is how many of a guest's packets may wait their turn.
	maxInbox = 8192
	// maxEarly is how many chunks a guest may ask for before it is let in.
	maxEarly = 64
	// probeEvery is how often a guest is pinged, and maxSilence how long it may say nothing.
	probeEvery = 3 * time.Second
	maxSilence = 35 * time.Second
)

// IsFirstClientByte reports whether a connection that starts with a byte is a classic
// client's. The original may ask for a chunk before it logs in.
func IsFirstClientByte(first byte) bool {
	return first == new(login).id() || first == new(wantChunk).id()
}

// A Gateway lets a classic client, its guest, play on a px64 server. To the host
// it is one more px64 client, so every limit and ban applies. It runs a replica
// of the world, and tells the guest what changes in it.
//
// It is a state machine: its owner brings the bytes from both sides, and the time.
type Gateway struct {
	config GatewayConfig
	host   tap
	link   *replica.Client // nil until the guest has logged in
	phase  phase
	err    error

	in    decoder
	inbox []packet
	early []packet // chunk requests from before the guest was let in
	out   []byte

	guest guest
	duty  duty
	heard time.Time
}

// GatewayConfig is what a gateway has to know of its server.
type GatewayConfig struct {
	Rules    world.Rules
	Password string
}

type phase uint8

const (
	opening    phase = iota // the guest has yet to log in
	waiting                 // the host has yet to reply to the login, or to the password
	challenged              // the guest has yet to give the password
	playing
)

// A tap is the wire to the host, less the packets that the gateway deals with itself.
type tap struct {
	msg.Wire
	challenge *msg.Challenge
}

func (t *tap) Receive(now time.Time, data []byte) ([]msg.Packet, error) {
	packets, err := t.Wire.Receive(now, data)
	return slices.DeleteFunc(packets, func(p msg.Packet) bool {
		switch m := p.Body.(type) {
		case msg.Challenge:
			t.challenge = &m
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
	return &Gateway{config: config, host: tap{Wire: wire}, in: decoder{dialect: fromClient}, guest: newGuest(), heard: now}
}

// FromClient takes what one read of the guest's connection gave.
func (g *Gateway) FromClient(now time.Time, data []byte) {
	if g.err != nil {
		return
	}
	g.heard = now
	g.in.feed(data)
	for g.err == nil {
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
		g.fail(g.link.Receive(now, data))
		return
	}
	_, err := g.host.Receive(now, data)
	g.fail(err)
}

// Hangup says that the guest will send no more. What it has sent is still carried out.
func (g *Gateway) Hangup() { g.inbox = append(g.inbox, &leave{}) }

// Advance does whatever has become due, and returns what to write to each side.
// Call it after giving it bytes, and at least once a tick. An error ends both
// connections once those have been written.
func (g *Gateway) Advance(now time.Time) (toGuest, toHost [][]byte, err error) {
	if g.err == nil {
		g.run(now)
	}
	if g.link != nil {
		toHost, err = g.link.Transmit(now)
		g.fail(err)
	}
	if len(g.out) > 0 {
		toGuest, g.out = [][]byte{g.out}, nil
	}
	return toGuest, toHost, g.err
}

func (g *Gateway) run(now time.Time) {
	if now.Sub(g.heard) > maxSilence {
		g.Kick("Your game has stopped answering.")
		return
	}
	if g.link != nil {
		g.link.Advance(now)
	}
	switch {
	case g.phase != waiting:
	case g.link.Ready():
		g.admit()
	case g.host.challenge != nil:
		// The challenge follows a welcome, which has to be made up: where the spawn
		// is, and whose names are taken, is not for a stranger to know.
		g.welcome(world.Object{Name: g.guest.self.Name})
		g.send(&challenge{secret(*g.host.challenge)})
		g.phase = challenged
	}
	if g.phase == playing {
		g.show(now) // so that a command is judged where the guest has been told that it is
	}
	before := len(g.inbox)
	for len(g.inbox) > 0 && g.err == nil && g.take(g.inbox[0], now) {
		if _, placed := g.inbox[0].(*place); placed {
			g.duty.run++
		} else {
			g.duty.run = 0
		}
		g.inbox = g.inbox[1:]
	}
	if g.phase == playing && g.err == nil {
		if len(g.inbox) < before {
			g.show(now)
		}
		g.answerPings()
	}
}

// take deals with one of the guest's packets, and reports false if it has to wait.
func (g *Gateway) take(p packet, now time.Time) bool {
	switch g.phase {
	case waiting:
		return false
	case playing:
		return g.obey(p, now)
	}
	switch p := p.(type) { // anything else is ignored, as the original does
	case *ping:
		g.send(&pong{})
	case *leave:
		g.err = msg.ErrClosed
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
		g.guest.self.Name = cleanName(p.name)
		g.link = replica.NewClient(&g.host, replica.Config{Name: g.guest.self.Name, Look: p.look}, msg.Version2)
		g.phase = waiting
	}
}

// answer passes on a right answer as right and a wrong one as wrong, so that the
// host counts the attempt.
func (g *Gateway) answer(reply secret) {
	asked := *g.host.challenge
	answer := asked.Answer(g.config.Password)
	answer[0] ^= bit(!secret(asked).solvedBy(reply, g.config.Password))
	g.host.Send(msg.Packet{Body: answer})
	g.host.challenge, g.phase = nil, waiting
}

func (g *Gateway) admit() {
	if !g.guest.welcomed {
		self, _ := g.link.View().Object(world.Self)
		g.welcome(self)
	}
	// Those who were there first have not just joined.
	for _, e := range g.link.TakeEvents() {
		if _, joined := e.(world.Joined); !joined {
			g.relay(e)
		}
	}
	for _, p := range g.early {
		g.prefetch(p)
	}
	g.inbox, g.early, g.phase = append(g.early, g.inbox...), nil, playing
}

func (g *Gateway) welcome(self world.Object) {
	self.Health = world.FullHealth
	g.guest.self, g.guest.welcomed = self, true
	g.send(&welcome{self.At, toName(self.Name), uint16(bit(self.Flags.Has(world.Admin))) * isOperator})
}

func (g *Gateway) send(packets ...packet) { g.out = encode(g.out, packets...) }

// Kick ends the gateway, and tells the guest why.
func (g *Gateway) Kick(reason string) { g.fail(&replica.Kick{Reason: reason}) }

// fail ends the gateway, and tells the guest why. It does nothing for a nil error.
func (g *Gateway) fail(err error) {
	if err == nil || g.err != nil {
		return
	}
	reason := "The server lost track of you: " + err.Error() + "."
	if kick, ok := errors.AsType[*replica.Kick](err); ok {
		reason = kick.Reason
	}
	g.send(&kick{toASCII(reason)})
	g.err = err
}
