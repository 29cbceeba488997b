package replica

import (
	"strings"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

func (c *Client) receiveChat(m msg.Chat) {
	if len(c.presence.toCheck) > 0 { // the speaker may have only just arrived
		c.runTo(c.clock.latest)
	}
	line := ChatEvent(m, c.view)
	if m.From == world.System && !c.can.Has(msg.ChatKinds) {
		line.Relayed = GuessSpeech(line.Text, c.view)
	}
	c.reportChat(line)
}

// ChatEvent returns the event for a line of chat. v has the speaker.
func ChatEvent(m msg.Chat, v world.View) world.Chat {
	line := world.Chat{From: m.From, Text: text.Clean(m.Text)}
	switch o, known := v.Object(m.From); {
	case known && o.Flags.Has(world.NamedInChat):
		line.Name = o.Name
	case known:
		line.Relayed = world.Speech{Kind: world.PublicChat, Sender: o.Name, Text: line.Text}
	}
	return line
}

// RelayedEvent returns the event for words that the server passes on.
func RelayedEvent(m msg.Relayed) world.Chat {
	line := world.Chat{From: world.System, Text: text.Clean(m.Line)}
	switch kind := m.Speech.Kind; kind {
	case world.PublicChat, world.PrivateChat, world.EmoteChat:
		line.Relayed = world.Speech{Kind: kind, Sender: text.Clean(m.Speech.Sender), Text: text.Clean(m.Speech.Text)}
	}
	return line
}

func (c *Client) reportChat(line world.Chat) {
	c.answers.addLine(line.Text)
	c.report(line)
}

// A relayedForm is a way in which servers write someone's words in a line of their own:
// before, the sender's name, after, and then the words.
type relayedForm struct {
	kind          world.ChatKind
	before, after string
}

var relayedForms = [...]relayedForm{
	{world.PrivateChat, "From ", ": "},
	{world.PrivateChat, "[PM] >", ": "}, // the original game's
	{world.EmoteChat, "* ", " "},
	{world.PublicChat, "<", ", watching> "},
}

// SpeechBy returns the speech in a server's line if that passes on a given sender's
// words, or else the zero Speech.
func SpeechBy(line, sender string) world.Speech {
	for _, form := range relayedForms {
		if words, ok := strings.CutPrefix(line, form.before+sender+form.after); ok && sender != "" {
			return world.Speech{Kind: form.kind, Sender: sender, Text: words}
		}
	}
	return world.Speech{}
}

// SpeechByAnyone is [SpeechBy] for the shortest name that fits the line.
func SpeechByAnyone(line string) world.Speech {
	for _, form := range relayedForms {
		rest, opened := strings.CutPrefix(line, form.before)
		if sender, _, closed := strings.Cut(rest, form.after); opened && closed {
			return SpeechBy(line, sender)
		}
	}
	return world.Speech{}
}

// GuessSpeech is [SpeechBy] for the longest name in v that fits the line, since a name
// may have spaces. If none does, it is [SpeechByAnyone].
func GuessSpeech(line string, v world.View) (best world.Speech) {
	if best = SpeechByAnyone(line); best.Kind == "" {
		return best
	}
	for o := range v.Objects() {
		if s := SpeechBy(line, o.Name); len(s.Sender) > len(best.Sender) {
			best = s
		}
	}
	return best
}

// An Answer is a server's reply to a chat command.
type Answer struct {
	Lines  []string
	Failed bool
}

// An answerReader collects the answer to the one command that is awaited.
type answerReader struct {
	awaited   string
	answer    Answer
	linesLeft int
}

// AwaitAnswer returns where the answer to a chat command will be, once the command has
// been sent and a sync after it is answered. It replaces what was awaited before. It
// returns nil if the server does not mark its answers.
func (c *Client) AwaitAnswer(command string) *Answer {
	if !c.can.Has(msg.ChatKinds) {
		return nil
	}
	c.answers = answerReader{awaited: command}
	return &c.answers.answer
}

func (r *answerReader) begin(m msg.Outcome) {
	if r.linesLeft = 0; m.Command == r.awaited {
		r.answer, r.linesLeft = Answer{Failed: m.Failed}, int(m.Lines)
	}
}

func (r *answerReader) addLine(line string) {
	if r.linesLeft > 0 {
		r.answer.Lines = append(r.answer.Lines, line)
		r.linesLeft--
	}
}
