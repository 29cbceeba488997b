package host

import (
	"fmt"
	"strings"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

// An inbox paces a player's packets. What comes too fast waits its turn, in
// order, so a flood costs the others nothing and a burst loses nothing.
type inbox struct {
	queue []letter
	spent int // of this tick's allowance
	// unsettled says that the world may not show all the player's commands yet.
	unsettled bool
}

// A letter is a packet with its stamp read.
type letter struct {
	body         msg.Body
	tick, posted world.Tick
}

func (p *Peer) post(t world.Tick, body msg.Body) {
	in, l := &p.inbox, letter{body, t, p.host.Now()}
	switch {
	case len(in.queue) == 0 && p.due(l):
		p.open(l)
	case len(in.queue) < maxInbox:
		in.queue = append(in.queue, l)
	default:
		p.Kick(fmt.Sprintf("Too many commands at once: more than %d were waiting.", maxInbox))
	}
}

// due reports whether a letter that is first in line can be opened now.
func (p *Peer) due(l letter) bool {
	if p.inbox.spent >= p.host.allowance {
		return false
	}
	do, _ := l.body.(msg.Do)
	say, spoken := do.Command.(world.Say)
	if spoken && l.tick > p.host.Now() { // other commands wait for their tick in the timeline
		return false
	}
	// A chat command may depend on where the commands before it leave the player.
	return !strings.HasPrefix(say.Text, "/") || !p.inbox.unsettled || p.host.Now()-l.posted > second
}

// drain opens the letters that a new tick has room for.
func (p *Peer) drain() {
	in := &p.inbox
	in.spent, in.unsettled = 0, p.last >= p.host.Now()
	p.speak()
	for len(in.queue) > 0 && p.state == playing && p.due(in.queue[0]) {
		p.openNext()
	}
}

func (p *Peer) openNext() {
	h, in := p.host, &p.inbox
	l := in.queue[0]
	if in.queue = in.queue[1:]; len(in.queue) == 0 {
		in.queue = nil
	}
	// Waiting must not cost a rewind. Only version 1 needs one, having no way to
	// hear that its command was moved.
	earliest := h.Now()
	if p.login.Version == msg.Version1 {
		earliest = h.timeline.Oldest() - 1
	}
	l.tick = max(l.tick, earliest)
	p.open(l)
}

func (p *Peer) open(l letter) {
	p.inbox.spent++
	switch m := l.body.(type) {
	case msg.Do:
		p.do(l.tick, m.Command)
	case msg.Resync:
		p.claim(l.tick, world.Point(m))
	case msg.Want:
		p.want(world.ChunkPos(m))
	case msg.Drop:
		p.drop(world.ChunkPos(m))
	case msg.Ping:
		p.pong()
	case msg.Pong: // noted as it came
	case msg.Sync:
		p.barrier(msg.Synced{})
	default:
		p.Kick("A login or a password came after the login was over.")
	}
}

// idle reports whether nothing that the player sent is still waiting.
func (p *Peer) idle() bool { return len(p.inbox.queue) == 0 && len(p.speech.unsaid) == 0 }
