package host

import (
	"fmt"
	"slices"
	"strings"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// A chatQueue limits the rate of a player's chat, changes of name and server
// commands. It is separate from the inbox so that walking and building never wait for them.
type chatQueue struct {
	peer    *Peer
	queue   []world.Command
	bucket  bucket
	handled int  // how many have left the queue
	running bool // a server command has yet to answer, and the queue waits for it
}

func (q *chatQueue) add(command world.Command) {
	if len(q.queue) >= maxQueuedChat {
		q.peer.Kick(fmt.Sprintf("Too much chat at once: more than %d lines were waiting.", maxQueuedChat))
		return
	}
	q.queue = append(q.queue, command)
	q.drain()
}

// drain handles as many commands as the rate allows. Operators have no limit.
func (q *chatQueue) drain() {
	p := q.peer
	for len(q.queue) > 0 && !q.running && !p.travel.pending() && (p.operator || p.host.access.takeChat(&q.bucket, p.origin)) {
		next := q.queue[0]
		q.queue, q.handled = q.queue[1:], q.handled+1
		switch c := next.(type) {
		case world.Say:
			q.say(c.Text)
		case world.Dress:
			q.dress(c)
		case world.Pause, world.Step, world.Speed:
			runTyped(p, c, changePace)
		}
	}
}

func (q *chatQueue) say(words string) {
	p := q.peer
	if words = text.Clean(words); strings.TrimSpace(words) == "" {
		return
	}
	// A space typed before "/id" must not show everyone the operators' password.
	if trimmed := strings.TrimSpace(words); words[0] == '/' || strings.HasPrefix(strings.ToLower(trimmed), "/id ") {
		q.runCommand(trimmed)
		return
	}
	p.host.log.Info("chat", "name", p.name, "text", words)
	p.host.chat.add(chatLine{from: p.id, text: words, speaker: p})
}

// runCommand runs a chat command. Its answer is the chat that it adds for the player.
func (q *chatQueue) runCommand(line string) {
	p, out := q.peer, &q.peer.host.chat
	first, late := len(out.lines), false
	q.running = true
	runLine(p.host, p, line, func(replies []string, err error) {
		if q.running = false; late {
			first = len(out.lines)
		}
		for _, reply := range replies {
			p.Tell(reply)
		}
		outcome := &msg.Outcome{Command: line, Failed: err != nil}
		for _, l := range out.lines[first:] {
			if l.reaches(p) {
				outcome.Lines++
			}
		}
		out.lines = slices.Insert(out.lines, first, chatLine{from: world.System, to: p, outcome: outcome})
	})
	late = true
}

// dress changes a player's name and look.
func (q *chatQueue) dress(c world.Dress) {
	p, h := q.peer, q.peer.host
	c.Name = cleanName(c.Name)
	renamed := c.Name != p.name
	if refusal := p.rename(c.Name); refusal != "" {
		p.Tell(refusal)
		p.model.markForCheck(h.Now()).resendPlayer = true
		return
	}
	if renamed {
		p.positionOwner = positionOwner(p.origin, p.name)
	}
	p.commands.add(h.Now(), engine.Act{Actor: p.id, Command: c})
}

// rename gives a peer a clean name, or returns the refusal. Being an operator goes with
// the connection or the key, so a new name neither gives it nor takes it away.
func (p *Peer) rename(name string) (refusal string) {
	h := p.host
	switch {
	case name == "":
		return "A name cannot be empty."
	case p.origin.Scripted && name != p.name:
		return "A script keeps its name."
	case !p.operator && h.access.checkBans(p.origin.identity(name)) != "":
		return fmt.Sprintf("The name %q is not free.", name)
	case name == p.name:
		return ""
	}
	if refusal = h.names.refusal(name, h.names.taken(p.origin, p)); refusal == "" {
		h.log.Info("renamed", "from", p.name, "to", name)
		h.names.record(name, name, p.origin)
		p.name = name
	}
	return refusal
}

// A chatOutbox holds chat until the end of the tick, by when every client knows the speaker.
type chatOutbox struct {
	host     *Host
	lines    []chatLine
	warnings []string // kept until an operator is here
}

type chatLine struct {
	from    world.ID
	text    string
	to      *Peer // nil for everyone
	except  *Peer
	in      *Host // nil for every world
	speaker *Peer // nil unless from is a player

	relayed world.Speech // set if the server passes on someone's words
	outcome *msg.Outcome // if set, this is sent and there is no text
}

func (l chatLine) reaches(p *Peer) bool {
	return (l.to == nil || l.to.conn == p.conn) && (l.except == nil || l.except.conn != p.conn) && (l.in == nil || l.in == p.host)
}

// fromAfar returns a player's line as the server's, for clients in other worlds, which do not know the speaker.
func (l chatLine) fromAfar() []chatLine {
	return relayedLines("<"+l.speaker.name+"> ", world.Speech{Kind: world.PublicChat, Sender: l.speaker.name, Text: l.text})
}

// sendTo sends the line in the form that a client understands.
func (l chatLine) sendTo(p *Peer) {
	switch marked := p.can.Has(msg.ChatKinds); {
	case l.outcome != nil && marked:
		p.send(*l.outcome)
	case l.outcome != nil:
	case l.speaker != nil && l.speaker.host != p.host && l.from != p.id:
		for _, part := range l.fromAfar() {
			part.sendTo(p)
		}
	case l.relayed.Kind != "" && marked:
		p.send(msg.Relayed{Line: l.text, Speech: l.relayed})
	default:
		p.send(msg.Chat{From: p.localID(l.from), Text: l.text})
	}
}

// Announce sends everyone a line from the server.
func (h *Host) Announce(words string) { h.chat.add(chatLine{from: world.System, text: words}) }

// add queues a line, cut into as many as its length needs.
func (o *chatOutbox) add(l chatLine) {
	for _, l.text = range text.Split(text.Clean(l.text), msg.MaxText) {
		if o.lines = append(o.lines, l); l.to == nil {
			for _, h := range o.host.worlds.open {
				h.spectators.addChat(l)
			}
		}
	}
}

func (o *chatOutbox) hasLineFrom(id world.ID) bool {
	return slices.ContainsFunc(o.lines, func(l chatLine) bool { return l.from == id })
}

// warn tells the operators of something wrong. If none is here, it waits for one.
func (o *chatOutbox) warn(words string) {
	const kept = 20
	o.warnings = append(o.warnings[max(0, len(o.warnings)+1-kept):], words)
}

// flush sends the lines, and the warnings to any operator.
func (o *chatOutbox) flush(players []*Peer) {
	for _, h := range o.host.worlds.open {
		for _, notice := range h.config.Store.Notices() {
			h.Warn(notice)
		}
	}
	warnings := o.warnings
	for _, p := range players {
		if p.operator {
			for _, words := range warnings {
				p.Tell(words)
			}
			o.warnings = nil
		}
	}
	for _, l := range o.lines {
		recipients := players
		if l.to != nil {
			recipients = []*Peer{l.to.conn.peer}
		}
		for _, p := range recipients {
			if l.reaches(p) {
				l.sendTo(p)
			}
		}
	}
	o.lines = nil
}

// relay passes on someone's words, to one player or to everyone if that is nil.
func (o *chatOutbox) relay(to *Peer, prefix string, speech world.Speech) {
	for _, l := range relayedLines(prefix, speech) {
		l.to = to
		o.add(l)
	}
}

// relayedLines returns someone's words as lines from the server. Each starts with prefix,
// which names the sender, so that none looks like the server's own.
func relayedLines(prefix string, speech world.Speech) (lines []chatLine) {
	for _, speech.Text = range text.Split(speech.Text, msg.MaxText-len(prefix)) {
		l := chatLine{from: world.System, text: prefix + speech.Text}
		if speech.Kind != world.ServerChat {
			l.relayed = speech
		}
		lines = append(lines, l)
	}
	return lines
}
