package worldstream

import (
	"github.com/px64/px64/internal/binread"
	"github.com/px64/px64/net/entity"
	"github.com/px64/px64/world"
)

// The one entity of type "world" holds the name of the rules.
var worldClass = newClass("world", textProperty("rules", func(name *string) *string { return name }))

var objectClass = newClass("object", objectProperties(func(o *world.Object) *world.Object { return o })...)

func objectProperties[T any](o func(*T) *world.Object) []property[T] {
	return []property[T]{
		intProperty("x", func(t *T) *int { return &o(t).At.X }),
		intProperty("y", func(t *T) *int { return &o(t).At.Y }),
		intProperty("id", func(t *T) *world.ID { return &o(t).ID }),
		textProperty("name", func(t *T) *string { return &o(t).Name }),
		intProperty("char", func(t *T) *uint8 { return &o(t).Look.Char }),
		intProperty("color", func(t *T) *world.Color { return &o(t).Look.Color }),
		intProperty("kind", func(t *T) *world.Kind { return &o(t).Kind }),
		intProperty("team", func(t *T) *uint8 { return &o(t).Team }),
		intProperty("flags", func(t *T) *world.Flags { return &o(t).Flags }),
		intProperty("health", func(t *T) *uint8 { return &o(t).Health }),
	}
}

// A chatLine is a line of chat. An earlier one is history that a key frame repeats,
// and not an event.
type chatLine struct {
	world.Chat
	earlier bool
	speech  world.Speech
}

var chatClass = newClass("chat",
	intProperty("from", func(c *chatLine) *world.ID { return &c.From }),
	textProperty("name", func(c *chatLine) *string { return &c.Name }),
	textProperty("text", func(c *chatLine) *string { return &c.Text }),
	property[chatLine]{entity.Field{Name: "tints", Kind: entity.Bytes}, packTints, unpackTints},
	boolProperty("earlier", func(c *chatLine) *bool { return &c.earlier }),
	textProperty("kind", func(c *chatLine) *world.ChatKind { return &c.speech.Kind }),
	textProperty("sender", func(c *chatLine) *string { return &c.speech.Sender }),
	textProperty("words", func(c *chatLine) *string { return &c.speech.Text }),
)

func packTints(c *chatLine) entity.Value {
	var b []byte
	for _, t := range c.Tints {
		b = append(b, byte(t.Offset>>8), byte(t.Offset), t.Color)
	}
	return entity.Value{Text: string(b)}
}

func unpackTints(c *chatLine, v entity.Value) {
	c.Tints = nil
	for r := binread.BigEndian([]byte(v.Text)); r.Len() >= 3; {
		c.Tints = append(c.Tints, world.Tint{Offset: int(r.U16()), Color: r.U8() & 15})
	}
}

var (
	soundClass = newClass("sound",
		intProperty("x", func(s *world.Sound) *int { return &s.At.X }),
		intProperty("y", func(s *world.Sound) *int { return &s.At.Y }),
		intProperty("block", func(s *world.Sound) *world.Block { return &s.Block }),
		intProperty("note", func(s *world.Sound) *uint8 { return &s.Note }),
		boolProperty("on", func(s *world.Sound) *bool { return &s.On }),
	)
	placedClass = newClass("placed",
		intProperty("x", func(p *world.Placed) *int { return &p.At.X }),
		intProperty("y", func(p *world.Placed) *int { return &p.At.Y }),
		intProperty("block", func(p *world.Placed) *world.Block { return &p.Block }),
		intProperty("char", func(p *world.Placed) *uint8 { return &p.Look.Char }),
		intProperty("color", func(p *world.Placed) *world.Color { return &p.Look.Color }),
		intProperty("by", func(p *world.Placed) *world.ID { return &p.By }),
	)
	joinedClass       = newClass("joined", objectProperties(func(j *world.Joined) *world.Object { return &j.Object })...)
	leftClass         = newClass("left", objectProperties(func(l *world.Left) *world.Object { return &l.Object })...)
	hurtClass         = newClass("hurt", intProperty("health", func(h *world.Hurt) *uint8 { return &h.Health }))
	refusedClass      = newClass("refused", textProperty("reason", func(r *world.Refused) *string { return &r.Reason }))
	mapChangedClass   = newClass[world.MapChanged]("mapchanged")
	disconnectedClass = newClass("disconnected", textProperty("reason", func(d *world.Disconnected) *string { return &d.Reason }))
	missedClass       = newClass("missed", intProperty("count", func(m *world.Missed) *int { return &m.Count }))
)

// A Reply tells a bot's controlling program how one of its operations went.
type Reply struct {
	Refno int64       // the number of the operation
	Error string      // empty if it went well
	At    world.Point // where a walk ended, or the first of the cells
	Cells int         // how many a look or a search found
	// Answer is the server's answer to a command, and Guessed says that the link does not mark answers.
	Answer  string
	Guessed bool
	// Size and Blueprint are those of an area that was copied, or looked at in a copy of
	// the world. Blueprint is a .6cf file in base64.
	Size      world.Point
	Blueprint string
}

var replyClass = newClass("reply",
	intProperty("refno", func(r *Reply) *int64 { return &r.Refno }),
	textProperty("error", func(r *Reply) *string { return &r.Error }),
	intProperty("x", func(r *Reply) *int { return &r.At.X }),
	intProperty("y", func(r *Reply) *int { return &r.At.Y }),
	intProperty("cells", func(r *Reply) *int { return &r.Cells }),
	textProperty("answer", func(r *Reply) *string { return &r.Answer }),
	boolProperty("guessed", func(r *Reply) *bool { return &r.Guessed }),
	intProperty("w", func(r *Reply) *int { return &r.Size.X }),
	intProperty("h", func(r *Reply) *int { return &r.Size.Y }),
	textProperty("blueprint", func(r *Reply) *string { return &r.Blueprint }),
)
