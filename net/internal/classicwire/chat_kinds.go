package classicwire

import (
	"strings"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

// reportChat reports whole lines of chat. A player's line starts with the name in
// angle brackets; the server sends its own under the id of whoever caused them.
func (u *updater) reportChat(lines []chat) {
	for _, line := range lines {
		event := world.Chat{From: world.System}
		speaker, known := u.reported.Cast[world.ID(line.player)]
		if !known {
			speaker = u.reported.self()
		}
		words := text.Clean(line.text)
		if rest, ok := strings.CutPrefix(words, "<"+speaker.Name+"> "); ok {
			event.From, event.Name, words = speaker.ID, speaker.Name, rest
		} else if name, rest, ok := cutSpeaker(words); ok && !known { // on another map, or watching
			event.From, event.Name, words = world.ID(line.player), name, rest
		}
		event.Text, event.Tints = parseColors(words)
		if event.From == world.System {
			event.Relayed = relayedIn(words, speaker.Name, known)
			u.killed = u.killed || !known && event.Text == speaker.Name+" was killed!"
		} else if name, ok := strings.CutSuffix(event.Name, watching); ok && !known {
			event.Relayed = world.Speech{Kind: world.PublicChat, Sender: name, Text: event.Text}
		}
		u.report(event)
	}
}

// watching follows a spectator's name in chat.
const watching = ", watching"

// relayedIn returns the speech that a server's line passes on, if any. The line was sent
// under the id of the named player if that is known, and otherwise the name is the client's own.
func relayedIn(line, name string, known bool) world.Speech {
	// Only the original's own colour codes are removed, so that none in a name can make it another.
	if rest, ok := strings.CutPrefix(line, "&a[PM] >&f"); ok {
		line, known = "[PM] >"+rest, false // it comes under the id of either player
	}
	line = strings.TrimPrefix(line, "&5")
	speech := replica.SpeechBy(line, name)
	if speech.Kind == "" && !known {
		speech = replica.SpeechByAnyone(line)
	}
	speech.Text, _ = parseColors(speech.Text)
	return speech
}

// sendLine passes on a line of chat, in a form from which [updater.reportChat] gets the
// right kind and sender, whatever the names and the words are.
func (out *gatewayOutput) sendLine(line world.Chat) {
	speech := line.Speech()
	if speech.Kind == world.ServerChat {
		out.client.sendNotice(line.Text)
		return
	}
	id, name := out.speaker(speech.Sender)
	switch {
	case speech.Kind == world.PrivateChat:
		out.client.sendChat(id, "From "+name+": "+speech.Text)
	case speech.Kind == world.EmoteChat:
		out.client.sendChat(id, "* "+name+" "+speech.Text)
	case line.From == world.System:
		out.client.sendChat(id, "<"+name+watching+"> "+speech.Text)
	default:
		out.client.sendChat(id, "<"+name+"> "+speech.Text)
	}
}

// speaker returns the id and the name under which to send a sender's words. The wire's
// names are short and ASCII, so one that would pass for another player's gets a mark.
func (out *gatewayOutput) speaker(sender string) (id uint8, name string) {
	id, name = selfID, toName(sender)
	taken := func(name string) bool {
		for o := range out.link.Objects() {
			if o.Name != sender && strings.EqualFold(toName(o.Name), name) {
				return true
			}
		}
		return false
	}
	if name != "" && (name == sender || !taken(name)) {
		if sender == out.client.self.Name {
			return selfID, name
		}
		for id, o := range out.client.others {
			if o != nil && o.Name == sender {
				return uint8(id), name
			}
		}
	}
	// With no id to go by, the client reads the name up to the first of these.
	name = strings.NewReplacer(" ", "_", ":", "_", ">", "_", ",", "_").Replace(name)
	for name == "" || taken(name) {
		name += "?"
	}
	return selfID, name
}

// sendNotice sends a line from the server. It may start with a player's name, so it
// gets a space in front if it would pass for that player's words.
func (c *remoteClient) sendNotice(line string) {
	line = toASCII(line)
	if strings.HasPrefix(line, "<") || relayedIn(line, toName(c.self.Name), false).Kind != "" {
		line = " " + line
	}
	c.sendChat(selfID, line)
}

// sendChat sends a line in the pieces that the original has room for. No piece can pass
// for the start of another line, and no later line for the rest of this one.
func (c *remoteClient) sendChat(id uint8, line string) {
	var sent string
	for rest := toASCII(line); rest != ""; {
		piece := text.Cut(rest, pieceSize)
		if sent != "" && !isContinuation(chat{id, sent}, chat{id, piece}) {
			rest = " " + rest
			continue
		}
		c.send(&chat{id, piece})
		sent, rest = sent+piece, rest[len(piece):]
	}
	if len(sent)%pieceSize == 0 {
		c.send(&pvp{bit(c.pvp)}) // any other packet ends the line, and this one changes nothing
	}
}
