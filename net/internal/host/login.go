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

// receiveLogin takes a packet from a client that is not yet in the world.
func (p *Peer) receiveLogin(body msg.Body) {
	if p.inbox.spent++; p.inbox.spent > maxLoginPackets {
		p.Kick(fmt.Sprintf("Too many packets before the login: the limit is %d.", maxLoginPackets))
		return
	}
	switch m := body.(type) {
	case msg.Login:
		if p.state == connected {
			p.logIn(m)
		}
	case msg.Answer:
		if p.state == challenged {
			p.checkAnswer(m)
		}
	}
}

func (p *Peer) logIn(login msg.Login) {
	h := p.host
	login.Name, login.Auth = cleanName(login.Name), ""
	p.login = login
	switch {
	case login.Version != msg.Version1 && login.Version != msg.Version2:
		p.Kick(fmt.Sprintf("This server speaks protocol versions 1 and 2, not %d.", login.Version))
	case login.Version == msg.Version1 && h.settings.Rules == world.Classic:
		p.Kick("This world runs the classic rules, which need protocol version 2.")
	case p.origin.Owner:
		p.join()
	case p.turnedAway():
	case h.config.Password == "":
		p.join()
	default:
		rand.Read(p.challenge[:])
		p.state = challenged
		p.send(p.challenge)
	}
}

// turnedAway kicks a client that may not come in, and reports whether it did.
func (p *Peer) turnedAway() bool {
	h := p.host
	refusal := cmp.Or(h.banned(p.login.Name, p.site()), h.banned(h.freeName(p.login.Name), p.site()), h.full())
	if h.config.Password != "" {
		refusal = cmp.Or(refusal, h.lockedOut(p.site()))
	}
	if refusal != "" {
		h.log.Info("turned away", "name", p.login.Name, "addr", p.origin.Addr, "reason", refusal)
		p.Kick(refusal)
	}
	return refusal != ""
}

func (p *Peer) checkAnswer(answer msg.Answer) {
	if p.turnedAway() { // again, since many clients can be at this point together
		return
	}
	right := p.challenge.Answer(p.host.config.Password)
	if subtle.ConstantTimeCompare(answer[:], right[:]) != 1 {
		p.host.guessedWrong(p.site())
		p.Kick(WrongPassword)
		return
	}
	p.join()
}

// join spawns the peer's player. The client hears of it when the tick is run.
func (p *Peer) join() {
	h := p.host
	p.id, p.name = h.freeID(), h.freeName(p.login.Name)
	p.state, p.since, p.last = playing, h.Now(), h.Now()+1
	p.pinged, p.ponged = h.Now(), true
	p.inbox = inbox{unsettled: true}
	if h.savedOperator(p.name, p.site()) {
		p.savedAs = p.name
	}
	if p.login.Version == msg.Version1 {
		h.restorePace()
	}

	player := world.Object{
		ID: p.id, Kind: world.KindPlayer, Flags: world.PlayerFlags, Health: world.FullHealth,
		Name: p.name, Look: p.login.Look, At: h.settings.Spawn,
	}
	if p.operator = p.origin.Owner || p.savedAs != ""; p.operator {
		player.Flags |= world.Admin
		if err := h.config.Store.SaveError(); err != nil && len(h.warnings) == 0 {
			p.Tell(fmt.Sprintf("The world still cannot be saved: %v.", err))
		}
	}
	h.submit(h.Now(), engine.SpawnObject{Object: player}, entry{})
	p.suspect(h.Now())
	p.want(player.At.Chunk())
	for pos := range world.Around(player.At, world.ChunkSize).Chunks() {
		p.want(pos)
	}
	h.log.Info("joined", "name", p.name, "addr", p.origin.Addr, "version", p.login.Version)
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
