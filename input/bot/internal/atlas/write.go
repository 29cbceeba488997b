package atlas

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"

	"github.com/px64/px64/input/bot/internal/op"
	"github.com/px64/px64/world"
)

// A writer builds XML on one line.
type writer struct{ bytes.Buffer }

// escape also replaces the characters that XML cannot hold at all.
func (w *writer) escape(s string) { _ = xml.EscapeText(w, []byte(s)) } // writing to a buffer cannot fail

// start writes a start tag, with an attribute for each pair of name and value whose value is not empty.
func (w *writer) start(name string, pairs ...string) {
	w.WriteString("<" + name)
	for ; len(pairs) > 0; pairs = pairs[2:] {
		if pairs[1] != "" {
			w.WriteString(" " + pairs[0] + `="`)
			w.escape(pairs[1])
			w.WriteByte('"')
		}
	}
	w.WriteByte('>')
}

func (w *writer) end(name string) { w.WriteString("</" + name + ">") }

// leaf writes an element that holds text, unless there is none.
func leaf[T ~string](w *writer, name string, text T) {
	if text != "" {
		w.start(name)
		w.escape(string(text))
		w.end(name)
	}
}

func (w *writer) op(o op.Op, unixMilli int64) {
	w.start("op", "no", o.No, "refno", o.Refno)
	leaf(w, "from", cmp.Or(o.From, op.World))
	leaf(w, "to", cmp.Or(o.To, op.Self))
	fmt.Fprintf(w, `<time s="%d.%03d"/>`, unixMilli/1000, unixMilli%1000)
	leaf(w, "id", o.Name)
	if o.Sight != nil {
		w.sight(o.Sight)
	} else if e := o.Ent; e.ID != "" || e.Loc != nil || len(e.Attrs) > 0 {
		w.ent(e)
	}
	w.end("op")
}

// ent writes an entity that contains no other.
func (w *writer) ent(e op.Ent) {
	w.start("ent")
	leaf(w, "id", e.ID)
	for _, id := range e.Types {
		leaf(w, "type", id)
	}
	if len(e.Instances) > 0 {
		w.start("instance")
		for _, id := range e.Instances {
			leaf(w, "id", id)
		}
		w.end("instance")
	}
	if e.Loc != nil {
		fmt.Fprintf(w, "<loc><id>%s</id><coords>%d,%d</coords></loc>", op.World, e.Loc.At.X, e.Loc.At.Y)
	}
	leaf(w, "stamp", e.Stamp)
	w.content(e.Attrs)
	w.end("ent")
}

// sight writes the world, as far as it was seen.
func (w *writer) sight(s *op.Sight) {
	w.start("ent")
	leaf(w, "id", op.World)
	leaf(w, "stamp", s.Stamp)
	w.start("contains")
	w.ent(op.ObjectEnt(s.Self))
	for _, c := range s.Cells {
		w.ent(op.CellEnt(c))
	}
	for _, o := range s.Objects {
		w.ent(op.ObjectEnt(o))
	}
	w.end("contains")
	if s.Partial {
		w.content(op.Attrs{{Name: "since", Value: op.String(s.Since)}, {Name: "gone", Value: idList(s.Gone)}})
	}
	w.end("ent")
}

func idList(ids []world.ID) (list op.List) {
	for _, id := range ids {
		list = append(list, op.ObjectID(id))
	}
	return list
}

// content writes what is between a value's tags.
func (w *writer) content(v op.Value) {
	switch v := v.(type) {
	case op.Delete:
	case op.Attr:
		w.start("attr", "name", v.Name, "type", v.Value.Type())
		w.content(v.Value)
		w.end("attr")
	case op.Attrs:
		for _, attr := range v {
			w.content(attr)
		}
	case op.List:
		for _, item := range v {
			if _, named := item.(op.Attr); named {
				w.content(item)
				continue
			}
			w.start(item.Type())
			w.content(item)
			w.end(item.Type())
		}
	default:
		w.escape(fmt.Sprint(v))
	}
}
