package host

import (
	"cmp"
	"crypto/rand"
	"crypto/subtle"
	"fmt"
	"slices"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

// A login takes a client from connecting, through the password, into the world.
type login struct {
	peer      *Peer
	request   msg.Login
	challenge msg.Challenge
	rejoin    rejoin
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
	request.Name = cmp.Or(cleanName(request.Name), "player")
	l.request, p.can = request, request.Capabilities()
	switch {
	case request.Version != msg.Version1 && request.Version != msg.Version2:
		p.Kick(fmt.Sprintf("This server speaks protocol versions 1 and 2, not %d.", request.Version))
	case p.origin.Refusal != "":
		l.turnAway(p.origin.Refusal)
	case h.settings.Rules == world.Classic && !p.can.Has(msg.Settings):
		p.Kick("This world runs the classic rules, which need protocol version 2.")
	case h.chunks.loader.cannotRead(h.settings.Spawn.Chunk()):
		l.turnAway(fmt.Sprintf("The file of the spawn's %v cannot be read. The server's log says why.", h.settings.Spawn.Chunk()))
	case p.origin.inProcess():
		l.join()
	case l.kickIfRefused():
	case h.config.Password == "":
		l.admit()
	default:
		rand.Read(l.challenge[:])
		p.state = challenged
		p.send(l.challenge)
	}
}

// kickIfRefused kicks a client that may not join, and reports whether it did.
func (l *login) kickIfRefused() bool {
	p, h, asked := l.peer, l.peer.host, l.request.Name
	a, addr := &h.access, p.address()
	refusal := cmp.Or(a.checkBans(p.origin.identity(asked)), a.checkJoins(addr))
	if p.state == rejoining || earlierPlayer(h, p.origin.Key, asked) == nil { // or else that player may make room
		given, _ := h.names.choose(asked, p.origin)
		refusal = cmp.Or(refusal, a.checkBans(p.origin.identity(given)), a.checkPlayers())
		if p.origin.Key != "" {
			refusal = cmp.Or(refusal, a.checkConnections(addr, p))
		}
	}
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
	shows := func(password string) bool {
		right := l.challenge.Answer(password)
		return subtle.ConstantTimeCompare(answer[:], right[:]) == 1
	}
	if !text.MatchesPassword(p.host.config.Password, shows) {
		p.host.access.countWrongPassword(p.address())
		p.Kick(WrongPassword)
		return
	}
	l.admit()
}

// admit lets in a client that has passed every check, unless it must wait for a rejoin.
func (l *login) admit() {
	p := l.peer
	if earlier := earlierPlayer(p.host, p.origin.Key, l.request.Name); earlier != nil {
		p.state, l.rejoin = rejoining, startRejoin(earlier)
	} else {
		l.join()
	}
}

// tick ends a login that has taken too long, or a rejoin that is settled.
func (l *login) tick() {
	switch p := l.peer; {
	case p.state == rejoining:
		if !l.rejoin.settle() {
			return
		}
		earlier := l.rejoin.earlier.conn.peer
		p.operator, l.rejoin = earlier.state == gone && earlier.operator, rejoin{}
		if !l.kickIfRefused() {
			l.join()
		}
	case p.host.Now()-p.since > loginTime:
		p.Kick(fmt.Sprintf("The login took too long: the limit is %d seconds.", loginTime/second))
	}
}

// join lets the peer's player in.
func (l *login) join() {
	p, h := l.peer, l.peer.host
	name, explanation := h.names.choose(l.request.Name, p.origin)
	h.names.record(l.request.Name, name, p.origin)
	h.access.countJoin(p.address())
	p.id, p.name, p.chat.bucket = h.freeID(), name, h.access.chatUsed(p.origin)
	p.author = newAuthor(p)
	p.pinged, p.ponged, p.positionOwner = h.Now(), true, positionOwner(p.origin, name)
	savedAs, saved := h.access.operatorOnJoining(p)
	if p.savedAs = savedAs; explanation != "" {
		p.Tell(explanation)
	}
	if p.can.Has(msg.Extensions) {
		p.send(msg.Agreed(p.can))
	}

	player := world.Object{ID: p.id, Kind: world.KindPlayer, Flags: world.PlayerFlags, Health: world.FullHealth, Name: p.name, Look: l.request.Look}
	if p.origin.Scripted {
		player.Kind = world.KindScripted
	} else if p.operator = p.operator || p.origin.Owner || saved; p.operator {
		player.Flags |= world.Admin
		if err := h.config.Store.SaveError(); err != nil && len(h.chat.warnings) == 0 {
			p.Tell(fmt.Sprintf("The world still cannot be saved: %v.", err))
		}
	}
	if p.host, player.At = h.positions.start(p); p.host != h {
		h.peers = slices.DeleteFunc(h.peers, func(other *Peer) bool { return other == p })
		p.host.peers = append(p.host.peers, p)
		p.Tell(fmt.Sprintf("You are back in the world %s. /return goes to the main one.", p.host.name))
	}
	p.enter(player)
	p.host.log.Info("joined", "name", p.name, "addr", p.origin.Addr, "version", l.request.Version, "key", p.origin.Key)
}
