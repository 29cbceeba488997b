package op

import (
	"slices"

	"github.com/px64/px64/world"
)

var eventNames = []string{"talk", "join", "leave", "hurt", "refused", "map", "disconnect", "place", "sound"}

// EventNames lists the events that a program can listen to.
func EventNames() []string { return slices.Clone(eventNames) }

// DefaultEvents lists the events that a program gets until it sends a listen. The
// others can come by the hundred.
func DefaultEvents() []string {
	return []string{"talk", "join", "leave", "hurt", "refused", "map", "disconnect"}
}

// Events returns the operations that report those of the events whose names are
// listed. It always reports missed events, and never the bot's own chat.
func Events(events []world.Event, names []string) (ops []Op) {
	for _, e := range events {
		if o := eventOp(e); o.Name == "missed" || o.From != Self && slices.Contains(names, o.Name) {
			ops = append(ops, o)
		}
	}
	return ops
}

func eventOp(e world.Event) Op {
	var o Op
	switch e := e.(type) {
	case world.Chat:
		speech := e.Speech()
		o = event("talk", e.From, Ent{Attrs: Attrs{
			{"from", String(e.Name)}, {"say", String(e.Text)},
			{"kind", String(speech.Kind)}, {"sender", String(speech.Sender)}, {"text", String(speech.Text)},
		}})
	case world.Joined:
		o = event("join", e.Object.ID, ObjectEnt(Object{Object: e.Object}))
	case world.Left:
		o = event("leave", e.Object.ID, ObjectEnt(Object{Object: e.Object}))
	case world.Placed:
		o = event("place", e.By, blockEnt(e.At, e.Block, append(lookAttrs(e.Look), Attr{"by", ObjectID(e.By)})))
	case world.Sound:
		on := Int(0)
		if e.On {
			on = 1
		}
		o = event("sound", world.System, blockEnt(e.At, e.Block, Attrs{{"note", Int(e.Note)}, {"on", on}}))
	case world.Hurt:
		o = event("hurt", world.System, Ent{Attrs: Attrs{{"health", Int(e.Health)}}})
	case world.Refused:
		o = event("refused", world.System, Ent{})
		if p, ok := e.Command.(world.Place); ok {
			o.Ent = blockEnt(p.At, p.Block, nil)
		}
		o.Ent.Attrs = Attrs{{"message", String(e.Reason)}}
	case world.MapChanged:
		o = event("map", world.System, Ent{})
	case world.Disconnected:
		o = event("disconnect", world.System, Ent{Attrs: Attrs{{"reason", String(e.Reason)}}})
	case world.Missed:
		o = event("missed", world.System, Ent{Attrs: Attrs{{"count", Int(e.Count)}}})
	}
	return o
}

func event(name string, from world.ID, e Ent) Op { return Op{Name: name, From: ObjectID(from), Ent: e} }

func blockEnt(at world.Point, b world.Block, attrs Attrs) Ent {
	return Ent{Types: []ID{ID(b.String())}, Loc: &Loc{At: at}, Attrs: attrs}
}
