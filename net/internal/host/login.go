package host

import (
	"crypto/rand"
	"crypto/subtle"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/px64/px64/internal/sim"
	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

// maxName is the length of a name, in bytes.
const maxName = 32

// receiveLogin takes a packet from a client that is not yet in the world.
func (p *Peer) receiveLogin(body msg.Body) {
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
	p.login = login
	switch {
	case login.Version != msg.Version1 && login.Version != msg.Version2:
		p.Kick(fmt.Sprintf("This server speaks protocol versions 1 and 2, not %d.", login.Version))
	case login.Version == msg.Version1 && h.settings.Rules == world.Classic:
		p.Kick("This world runs the classic rules, which need protocol version 2.")
	case h.config.Password == "" || p.origin.Owner:
		p.join()
	default:
		rand.Read(p.challenge[:])
		p.state = challenged
		p.send(p.challenge)
	}
}

func (p *Peer) checkAnswer(answer msg.Answer) {
	right := p.challenge.Answer(p.host.config.Password)
	if subtle.ConstantTimeCompare(answer[:], right[:]) != 1 {
		p.Kick("Wrong password.")
		return
	}
	p.join()
}

// join spawns the peer's player. The client hears of it when the tick is run.
func (p *Peer) join() {
	h := p.host
	p.id, p.name = h.freeID(), h.freeName(cleanName(p.login.Name))
	p.state, p.since, p.last = playing, h.Now(), h.Now()+1
	p.pinged, p.ponged = h.Now(), true

	player := world.Object{
		ID: p.id, Kind: world.KindPlayer, Flags: world.PlayerFlags, Health: world.FullHealth,
		Name: p.name, Look: p.login.Look, At: h.settings.Spawn,
	}
	if p.origin.Owner {
		player.Flags |= world.Admin
	}
	h.submit(h.Now(), sim.Arrive{Object: player}, entry{})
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

func cleanName(name string) string {
	return strings.TrimSpace(text.Cut(strings.TrimSpace(text.Clean(name)), maxName))
}

// named returns the player who has a name, in any case, or nil.
func (h *Host) named(name string) *Peer {
	for _, p := range h.peers {
		if p.state == playing && strings.EqualFold(p.name, name) {
			return p
		}
	}
	return nil
}

// freeName returns name, with a number after it if someone has it.
func (h *Host) freeName(name string) string {
	if name == "" {
		name = "player"
	}
	free := name
	for n := 2; h.named(free) != nil; n++ {
		suffix := strconv.Itoa(n)
		free = text.Cut(name, maxName-len(suffix)) + suffix
	}
	return free
}
