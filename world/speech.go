package world

// A ChatKind says what sort of line a [Chat] is.
type ChatKind string

// The kinds of chat.
const (
	PublicChat  ChatKind = "public"  // said to everyone
	PrivateChat ChatKind = "private" // said to you alone, with /msg
	EmoteChat   ChatKind = "emote"   // what someone is doing, with /me
	ServerChat  ChatKind = "server"  // a notice, or the answer to a command
)

// Speech is who said what, without the words that a screen shows around it.
type Speech struct {
	Kind   ChatKind
	Sender string // a name; empty for [ServerChat]
	Text   string
}

// Speech returns the line's kind, its sender and the sender's own words. A px64 server
// states them, and no player can forge them. For other servers, including px64's first
// release, they are worked out from the line, which a player with a crafted name can fool.
func (c Chat) Speech() Speech {
	switch {
	case c.Relayed.Kind != "":
		return c.Relayed
	case c.From == System:
		return Speech{Kind: ServerChat, Text: c.Text}
	}
	return Speech{Kind: PublicChat, Sender: c.Name, Text: c.Text}
}
