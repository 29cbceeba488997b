package msg

import "github.com/px64/px64/world"

// The messages of the [ChatKinds] capability, which a server sends.
type (
	// Relayed is a [Chat] from [world.System] that passes on someone's words.
	Relayed struct {
		Line   string
		Speech world.Speech
	}
	// Outcome says how a chat command went. The next Lines lines of chat are its answer.
	Outcome struct {
		Command string // as it was sent, without the space around it
		Failed  bool
		Lines   uint16
	}
)

func (Relayed) body() {}
func (Outcome) body() {}

var chatMessages = []extension{
	message("relayed", FromServer,
		func(f *Fields, m Relayed) {
			f.Text(m.Line).Text(string(m.Speech.Kind)).Text(m.Speech.Sender).Text(m.Speech.Text)
		},
		func(r *Reader) Relayed {
			return Relayed{r.Text(), world.Speech{Kind: world.ChatKind(r.Text()), Sender: r.Text(), Text: r.Text()}}
		}),
	message("outcome", FromServer,
		func(f *Fields, m Outcome) { f.Text(m.Command).Bool(m.Failed).U16(m.Lines) },
		func(r *Reader) Outcome { return Outcome{r.Text(), r.U8() != 0, r.U16()} }),
}
