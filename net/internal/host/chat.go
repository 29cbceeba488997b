package host

import (
	"fmt"
	"strings"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

// A line is chat waiting for the end of the tick, by when every client knows the speaker.
type line struct {
	msg.Chat
	to *Peer // nil for everyone
}

// speech paces a player's lines and changes of name. It is apart from the inbox so
// that walking and building never wait for talk.
type speech struct {
	unsaid []world.Command
	bucket bucket
	said   int // how many have had their turn
}

func (p *Peer) queueSpeech(command world.Command) {
	if len(p.speech.unsaid) >= maxUnsaid {
		p.Kick(fmt.Sprintf("Too much chat at once: more than %d lines were waiting.", maxUnsaid))
		return
	}
	p.speech.unsaid = append(p.speech.unsaid, command)
	p.speak()
}

// speak takes as much of the player's speech as the rate allows. Operators have no rate.
func (p *Peer) speak() {
	s := &p.speech
	for len(s.unsaid) > 0 && (p.operator || chatRate.take(&s.bucket, p.host.Now())) {
		next := s.unsaid[0]
		s.unsaid, s.said = s.unsaid[1:], s.said+1
		switch c := next.(type) {
		case world.Say:
			p.say(c.Text)
		case world.Dress:
			p.dress(c)
		}
	}
}

func (p *Peer) say(words string) {
	if words = text.Clean(words); strings.TrimSpace(words) == "" {
		return
	}
	// A slip of the hand must not tell everyone the operators' password.
	if trimmed := strings.TrimSpace(words); words[0] == '/' || strings.HasPrefix(strings.ToLower(trimmed), "/id ") {
		for _, reply := range p.host.command(p, trimmed) {
			p.Tell(reply)
		}
		return
	}
	p.host.log.Info("chat", "name", p.name, "text", words)
	p.host.queueChat(p.id, nil, words)
}

// Tell sends the peer a line from the server.
func (p *Peer) Tell(words string) { p.host.queueChat(world.System, p, words) }

// Announce sends everyone a line from the server.
func (h *Host) Announce(words string) { h.queueChat(world.System, nil, words) }

// quote cuts someone's words into lines that all start with who said them, so that
// none passes for the server's own.
func quote(speaker, words string) []string {
	pieces := text.Split(words, msg.MaxText-len(speaker))
	for i := range pieces {
		pieces[i] = speaker + pieces[i]
	}
	return pieces
}

func (h *Host) queueChat(from world.ID, to *Peer, words string) {
	for _, piece := range text.Split(text.Clean(words), msg.MaxText) {
		l := line{msg.Chat{From: from, Text: piece}, to}
		h.chat = append(h.chat, l)
		h.overhear(l)
	}
}

func (h *Host) sendChat(players []*Peer) {
	for _, l := range h.chat {
		hearers := players
		if l.to != nil {
			hearers = []*Peer{l.to}
		}
		for _, p := range hearers {
			p.send(msg.Chat{From: p.localID(l.From), Text: l.Text})
		}
	}
	h.chat = nil
}
