package jsonl

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strconv"

	"github.com/px64/px64/input/bot/internal/op"
	"github.com/px64/px64/world"
)

// Write sends an operation as one line.
func (c *Codec) Write(o op.Op) error {
	var w writer
	w.object(func() {
		if o.Refno != "" {
			w.key("refno")
			w.WriteString(o.Refno)
		}
		w.attr("op", op.String(o.Name))
		if o.Sight != nil {
			w.sight(o.Sight)
		} else {
			w.ent(o.Ent)
		}
	})
	w.WriteByte('\n')
	_, err := c.out.Write(w.Bytes())
	return err
}

// Close does nothing, since JSON lines have no end marker.
func (c *Codec) Close() error { return nil }

// A writer builds JSON whose keys keep their order.
type writer struct{ bytes.Buffer }

func (w *writer) comma() {
	if last := w.Bytes()[w.Len()-1]; last != '{' && last != '[' {
		w.WriteByte(',')
	}
}

// key starts a member. The names are this program's own, and need no escapes.
func (w *writer) key(name string) {
	w.comma()
	w.WriteString(`"` + name + `":`)
}

func (w *writer) attr(name string, v op.Value) {
	w.key(name)
	w.value(v)
}

func (w *writer) object(members func()) {
	w.WriteByte('{')
	members()
	w.WriteByte('}')
}

func list[T any](w *writer, items []T, each func(T)) {
	w.WriteByte('[')
	for _, item := range items {
		w.comma()
		each(item)
	}
	w.WriteByte(']')
}

func (w *writer) value(v op.Value) {
	switch v := v.(type) {
	case op.Int, op.Float:
		fmt.Fprint(w, v)
	case op.ID:
		w.id(v)
	case op.List:
		list(w, v, w.value)
	case op.Attrs:
		w.object(func() { w.ent(op.Ent{Attrs: v}) })
	case op.Delete:
		w.WriteString("null")
	default:
		e := json.NewEncoder(w)
		e.SetEscapeHTML(false)
		_ = e.Encode(fmt.Sprint(v)) // a string always encodes
		w.Truncate(w.Len() - len("\n"))
	}
}

// id writes an object's ID as a number, and any other as a string.
func (w *writer) id(id op.ID) {
	if n, err := strconv.Atoi(string(id)); err == nil {
		w.value(op.Int(n))
	} else {
		w.value(op.String(id))
	}
}

func (w *writer) point(p world.Point) {
	w.attr("x", op.Int(p.X))
	w.attr("y", op.Int(p.Y))
}

func (w *writer) ent(e op.Ent) {
	if e.ID != "" {
		w.attr("id", e.ID)
	}
	if e.Loc != nil {
		w.point(e.Loc.At)
	}
	if _, isType := op.Type(e.ID); isType {
		w.key("type")
		list(w, e.Types, w.id)
		w.key("instance")
		list(w, e.Instances, w.id)
	} else if len(e.Types) > 0 && e.ID == "" { // only blocks go without an ID
		w.attr("block", op.String(e.Types[0]))
	} else if len(e.Types) > 0 {
		w.attr("type", e.Types[0])
	}
	if e.Stamp != "" {
		w.attr("stamp", op.ID(e.Stamp))
	}
	for _, attr := range e.Attrs {
		w.attr(attr.Name, attr.Value)
	}
}

func (w *writer) sight(s *op.Sight) {
	w.key("self")
	w.object(func() { w.point(s.Self.At) })
	w.key("cells")
	list(w, s.Cells, func(c op.Cell) {
		e := op.CellEnt(c)
		e.ID = ""
		w.object(func() { w.ent(e) })
	})
	w.key("objects")
	list(w, s.Objects, func(o op.Object) {
		w.object(func() {
			w.attr("id", op.Int(o.ID))
			w.attr("name", op.String(o.Name))
			w.point(o.At)
		})
	})
	if s.Since != "" && s.Stamp != "" {
		w.attr("stamp", op.ID(s.Stamp))
	}
	if s.Partial {
		w.attr("since", op.ID(s.Since))
		w.key("gone")
		list(w, s.Gone, func(id world.ID) { w.value(op.Int(id)) })
	}
}
