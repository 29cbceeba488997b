package worldstream

import (
	"github.com/px64/px64/net/entity"
	"github.com/px64/px64/world"
)

// settings is the state of the one entity of type "world".
type settings struct{ rules string }

var worldClass = newClass("world", words("rules", func(s *settings) *string { return &s.rules }))

var objectClass = newClass("object", objectProperties(func(o *world.Object) *world.Object { return o })...)

func objectProperties[T any](o func(*T) *world.Object) []property[T] {
	return []property[T]{
		number("x", func(t *T) *int { return &o(t).At.X }),
		number("y", func(t *T) *int { return &o(t).At.Y }),
		number("id", func(t *T) *world.ID { return &o(t).ID }),
		words("name", func(t *T) *string { return &o(t).Name }),
		number("char", func(t *T) *uint8 { return &o(t).Look.Char }),
		number("color", func(t *T) *world.Color { return &o(t).Look.Color }),
		number("kind", func(t *T) *world.Kind { return &o(t).Kind }),
		number("team", func(t *T) *uint8 { return &o(t).Team }),
		number("flags", func(t *T) *world.Flags { return &o(t).Flags }),
		number("health", func(t *T) *uint8 { return &o(t).Health }),
	}
}

// A chatLine is a line of chat, which may be one that was said earlier and is
// repeated for whoever starts to listen here.
type chatLine struct {
	world.Chat
	earlier bool
}

var chatClass = newClass("chat",
	number("from", func(c *chatLine) *world.ID { return &c.From }),
	words("name", func(c *chatLine) *string { return &c.Name }),
	words("text", func(c *chatLine) *string { return &c.Text }),
	property[chatLine]{entity.Field{Name: "tints", Kind: entity.Bytes}, packTints, unpackTints},
	flag("earlier", func(c *chatLine) *bool { return &c.earlier }),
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
	for b := v.Text; len(b) >= 3; b = b[3:] {
		c.Tints = append(c.Tints, world.Tint{Offset: int(b[0])<<8 | int(b[1]), Color: b[2] & 15})
	}
}

var (
	soundClass = newClass("sound",
		number("x", func(s *world.Sound) *int { return &s.At.X }),
		number("y", func(s *world.Sound) *int { return &s.At.Y }),
		number("block", func(s *world.Sound) *world.Block { return &s.Block }),
		number("note", func(s *world.Sound) *uint8 { return &s.Note }),
		flag("on", func(s *world.Sound) *bool { return &s.On }),
	)
	placedClass = newClass("placed",
		number("x", func(p *world.Placed) *int { return &p.At.X }),
		number("y", func(p *world.Placed) *int { return &p.At.Y }),
		number("block", func(p *world.Placed) *world.Block { return &p.Block }),
		number("char", func(p *world.Placed) *uint8 { return &p.Look.Char }),
		number("color", func(p *world.Placed) *world.Color { return &p.Look.Color }),
		number("by", func(p *world.Placed) *world.ID { return &p.By }),
	)
	joinedClass     = newClass("joined", objectProperties(func(j *world.Joined) *world.Object { return &j.Object })...)
	leftClass       = newClass("left", objectProperties(func(l *world.Left) *world.Object { return &l.Object })...)
	hurtClass       = newClass("hurt", number("health", func(h *world.Hurt) *uint8 { return &h.Health }))
	refusedClass    = newClass("refused", words("reason", func(r *world.Refused) *string { return &r.Reason }))
	mapChangedClass = newClass[world.MapChanged]("mapchanged")
	missedClass     = newClass("missed", number("count", func(m *world.Missed) *int { return &m.Count }))
)

// A Reply tells a program how one of its operations went.
type Reply struct {
	Refno int64
	Error string      // empty if it went well
	At    world.Point // where a walk ended, or the first of the cells
	Cells int         // how many a look or a search found
}

var replyClass = newClass("reply",
	number("refno", func(r *Reply) *int64 { return &r.Refno }),
	words("error", func(r *Reply) *string { return &r.Error }),
	number("x", func(r *Reply) *int { return &r.At.X }),
	number("y", func(r *Reply) *int { return &r.At.Y }),
	number("cells", func(r *Reply) *int { return &r.Cells }),
)
