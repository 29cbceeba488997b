package host

import (
	"cmp"
	"crypto/rand"
	"crypto/subtle"
	"fmt"
	"slices"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// A login takes a client from connecting, through the password, into the world.
type login struct {
	peer      *Peer
	request   msg.Login
	challenge msg.Challenge
	packets   int // received so far
}

// receive takes a packet from a client that is not yet in the world.
func (l *login) receive(body msg.Body) {
	p := l.peer
	if l.packets++; l.packets > maxLoginPackets {
		p.Kick(fmt.Sprintf("Too many packets before the login: the limit is %d.", maxLoginPackets))
		return
	}
	switch m := body.(type) {
	case msg.Login:
		if p.state == connected {
			l.begin(m)
		}
	case msg.Answer:
		if p.state == challenged {
			l.checkAnswer(m)
		}
	}
}

func (l *login) begin(request msg.Login) {
	p, h := l.peer, l.peer.host
	request.Name = cleanName(request.Name)
	l.request, p.can = request, request.Capabilities()
	switch {
	case request.Version != msg.Version1 && request.Version != msg.Version2:
		p.Kick(fmt.Sprintf("This server speaks protocol versions 1 and 2, not %d.", request.Version))
	case p.origin.Refusal != "":
		l.turnAway(p.origin.Refusal)
	case h.settings.Rules == world.Classic && !p.can.Has(msg.Settings):
		p.Kick("This world runs the classic rules, which need protocol version 2.")
	case p.origin.Owner:
		l.join()
	case l.kickIfRefused():
	case h.config.Password == "":
		l.join()
	default:
		rand.Read(l.challenge[:])
		p.state = challenged
		p.send(l.challenge)
	}
}

// kickIfRefused kicks a client that may not join, and reports whether it did.
func (l *login) kickIfRefused() bool {
	p, h, name := l.peer, l.peer.host, l.request.Name
	a, addr := &h.access, p.address()
	refusal := cmp.Or(a.checkBans(name, addr), a.checkBans(h.members().freeName(name), addr), a.checkPlayers())
	if h.config.Password != "" {
		refusal = cmp.Or(refusal, a.checkAttempts(addr))
	}
	if refusal != "" {
		l.turnAway(refusal)
	}
	return refusal != ""
}

func (l *login) turnAway(refusal string) {
	l.peer.host.log.Info("turned away", "name", l.request.Name, "addr", l.peer.origin.Addr, "reason", refusal)
	l.peer.Kick(refusal)
}

func (l *login) checkAnswer(answer msg.Answer) {
	p := l.peer
	if l.kickIfRefused() { // again, since many clients can be at this point together
		return
	}
	right := l.challenge.Answer(p.host.config.Password)
	if subtle.ConstantTimeCompare(answer[:], right[:]) != 1 {
		p.host.access.countWrongPassword(p.address())
		p.Kick(WrongPassword)
		return
	}
	l.join()
}

// join spawns the peer's player. The client is sent the world when the tick is run.
func (l *login) join() {
	p, h := l.peer, l.peer.host
	p.id, p.name = h.freeID(), h.members().freeName(l.request.Name)
	p.state, p.since, p.commands.last = playing, h.Now(), h.Now()+1
	p.pinged, p.ponged = h.Now(), true
	p.inbox.commandsPending = true
	if h.access.isSavedOperator(p.name, p.address()) {
		p.savedAs = p.name
	}
	if p.can.Has(msg.Extensions) {
		p.send(msg.Agreed(p.can))
	}
	if !p.can.Has(msg.Settings) {
		h.pace.reset()
	}

	player := world.Object{
		ID: p.id, Kind: world.KindPlayer, Flags: world.PlayerFlags, Health: world.FullHealth,
		Name: p.name, Look: l.request.Look, At: h.settings.Spawn,
	}
	if p.operator = p.origin.Owner || p.savedAs != ""; p.operator {
		player.Flags |= world.Admin
		if err := h.config.Store.SaveError(); err != nil && len(h.chat.warnings) == 0 {
			p.Tell(fmt.Sprintf("The world still cannot be saved: %v.", err))
		}
	}
	h.apply(engine.SpawnObject{Object: player})
	p.model.markForCheck(h.Now())
	p.chunks.request(player.At.Chunk())
	for pos := range world.Around(player.At, world.ChunkSize).Chunks() {
		p.chunks.request(pos)
	}
	h.log.Info("joined", "name", p.name, "addr", p.origin.Addr, "version", l.request.Version)
}

// freeID counts upward, so that an ID is not reused while a rewind could confuse the two.
func (h *Host) freeID() world.ID {
	for {
		h.lastID = h.lastID%(world.System-1) + 1
		if !slices.ContainsFunc(h.peers, func(p *Peer) bool { return p.id == h.lastID }) {
			return h.lastID
		}
	}
}
