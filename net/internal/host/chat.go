package host

import (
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

func (p *Peer) say(words string) {
	if words = text.Clean(words); strings.TrimSpace(words) == "" {
		return
	}
	p.host.log.Info("chat", "name", p.name, "text", words)
	p.host.queueChat(p.id, nil, words)
}

// Tell sends the peer a line from the server.
func (p *Peer) Tell(words string) { p.host.queueChat(world.System, p, words) }

// Announce sends everyone a line from the server.
func (h *Host) Announce(words string) { h.queueChat(world.System, nil, words) }

func (h *Host) queueChat(from world.ID, to *Peer, words string) {
	for _, piece := range text.Split(words, msg.MaxText) {
		h.chat = append(h.chat, line{msg.Chat{From: from, Text: piece}, to})
	}
}

func (h *Host) sendChat(players []*Peer) {
	for _, l := range h.chat {
		for _, p := range players {
			if l.to == nil || l.to == p {
				p.send(msg.Chat{From: p.localID(l.From), Text: l.Text})
			}
		}
	}
	h.chat = nil
}
