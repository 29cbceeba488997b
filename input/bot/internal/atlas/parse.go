package atlas

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"math"
	"strings"
	"unicode/utf8"

	"github.com/px64/px64/input/bot/internal/op"
	"github.com/px64/px64/world"
)

// An element is a node of XML, with its names in lower case.
type element struct {
	name     string
	attrs    map[string]string
	text     []byte
	children []*element
}

func newElement(start xml.StartElement) *element {
	e := &element{name: strings.ToLower(start.Name.Local), attrs: map[string]string{}}
	for _, attr := range start.Attr {
		e.attrs[strings.ToLower(attr.Name.Local)] = attr.Value
	}
	return e
}

func (e *element) word() string { return string(bytes.TrimSpace(e.text)) }

// parseTag reads a fragment's first tag.
func parseTag(p fragment) (*element, error) {
	token, err := xml.NewDecoder(bytes.NewReader(p.text)).Token()
	start, _ := token.(xml.StartElement)
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		err = fmt.Errorf("bad XML: %s", syntax.Msg)
	}
	return newElement(start), err
}

// parseOp reads a fragment that should be an op. Its error is an [*op.InputError], and
// even then the operation has its number if that much could be read.
func parseOp(p fragment) (op.Op, error) {
	o := op.Op{Line: p.line}
	if p.name == "op" {
		tag, _ := parseTag(p)
		o.No, o.Refno = strings.TrimSpace(tag.attrs["no"]), strings.TrimSpace(tag.attrs["refno"])
	}
	inputErr := &op.InputError{Line: p.line, No: o.No, Cause: p.err}
	if p.err == nil && !utf8.Valid(p.text) {
		inputErr.Cause = op.ErrNotUTF8
	}
	if inputErr.Cause != nil {
		return o, inputErr
	}
	root, err := parseTree(p.text)
	if err == nil {
		err = root.readOp(&o)
	} else if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		inputErr.Line += syntax.Line - 1
		err = fmt.Errorf("bad XML: %s", syntax.Msg)
	}
	if inputErr.Cause = err; err != nil {
		return o, inputErr
	}
	return o, nil
}

func parseTree(text []byte) (*element, error) {
	d := xml.NewDecoder(bytes.NewReader(text))
	document := new(element)
	for open := []*element{document}; len(open) > 1 || len(document.children) == 0; {
		token, err := d.Token()
		if err != nil {
			return nil, err
		}
		switch top := open[len(open)-1]; token := token.(type) {
		case xml.StartElement:
			child := newElement(token)
			top.children, open = append(top.children, child), append(open, child)
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			top.text = append(top.text, token...)
		}
	}
	return document.children[0], nil
}

// readOp reads an op. What follows its first id is its entity, with or without
// <ent> around it.
func (e *element) readOp(o *op.Op) (err error) {
	loose, named, ents := &element{name: "op", text: e.text}, false, 0
	for _, child := range e.children {
		switch {
		case child.name == "id" && !named:
			o.Name, named = child.word(), true
		case child.name == "from":
			o.From = op.ID(child.word())
		case child.name == "to":
			o.To = op.ID(child.word())
		case child.name == "time":
			err = cmp.Or(err, child.readTime(o))
		case child.name == "ent":
			ents++
			loose.children, loose.text = append(loose.children, child.children...), append(loose.text, child.text...)
		default:
			loose.children = append(loose.children, child)
		}
	}
	if ents > 1 {
		return errors.New("an op takes one <ent>: put several in its <contains>")
	}
	if err == nil {
		o.Ent, err = loose.ent()
	}
	return err
}

// readTime checks s, which only says when the op was sent, and reads sadd.
func (e *element) readTime(o *op.Op) (err error) {
	if s, given := e.attrs["s"]; given {
		if _, err := op.ParseFloat(s); err != nil {
			return fmt.Errorf("<time s>: %w", err)
		}
	}
	if sadd, given := e.attrs["sadd"]; given {
		o.Delay, err = op.ParseDelay(sadd)
	}
	return err
}

func (e *element) ent() (ent op.Ent, err error) {
	if e.word() != "" {
		return ent, fmt.Errorf("<%s> holds the loose text %.40q: put it in an <id> or an <attr>", e.name, e.word())
	}
	for _, child := range e.children {
		switch child.name {
		case "id":
			ent.ID = op.ID(child.word())
		case "type":
			ent.Types = append(ent.Types, child.ids()...)
		case "instance":
			ent.Instances = append(ent.Instances, child.ids()...)
		case "stamp":
			ent.Stamp = op.Stamp(child.word())
		case "loc":
			ent.Loc, err = child.loc()
		case "contains":
			ent.Contains, err = child.contents(ent.Contains)
		case "attr":
			var attr op.Attr
			attr, err = child.attr()
			ent.Attrs = append(ent.Attrs, attr)
		default:
			err = fmt.Errorf("<%.40s> does not belong in an entity: use id, type, instance, loc, contains, stamp or attr", child.name)
		}
		if err != nil {
			break
		}
	}
	return ent, err
}

// ids reads an element that is one ID or holds several.
func (e *element) ids() (ids []op.ID) {
	for _, part := range append([]*element{e}, e.children...) {
		if part.word() != "" {
			ids = append(ids, op.ID(part.word()))
		}
	}
	return ids
}

func (e *element) contents(all []op.Ent) ([]op.Ent, error) {
	for _, child := range e.children {
		switch child.name {
		case "id":
			all = append(all, op.Ent{ID: op.ID(child.word())})
		case "ent":
			ent, err := child.ent()
			if err != nil {
				return nil, err
			}
			all = append(all, ent)
		default:
			return nil, fmt.Errorf("<%.40s> does not belong in <contains>: use id or ent", child.name)
		}
	}
	return all, nil
}

func (e *element) loc() (loc *op.Loc, err error) {
	if len(e.children) == 0 {
		return nil, errors.New("<loc> needs <coords>, <vector> or <id>")
	}
	loc = new(op.Loc)
	for _, child := range e.children {
		switch child.name {
		case "id":
			loc.Ref = op.ID(child.word())
		case "coords", "vector":
			loc.Vector = child.name == "vector"
			if loc.At, err = parsePoint(child.word()); err != nil {
				return nil, fmt.Errorf("<%s>: %w", child.name, err)
			}
		default:
			return nil, fmt.Errorf("<%.40s> does not belong in <loc>: use id, coords or vector", child.name)
		}
	}
	return loc, nil
}

// parsePoint reads x,y or x,y,z as the nearest cell. The world is flat, so z is unused.
func parsePoint(text string) (world.Point, error) {
	parts := strings.Split(text, ",")
	if len(parts) != 2 && len(parts) != 3 {
		return world.Point{}, fmt.Errorf("%.40q is not x,y or x,y,z", text)
	}
	var whole [3]int
	for i, part := range parts {
		f, err := op.ParseFloat(part)
		if err == nil {
			whole[i], err = op.Coordinate(op.Float(math.Round(f)))
		}
		if err != nil {
			return world.Point{}, err
		}
	}
	return world.Pt(whole[0], whole[1]), nil
}

func (e *element) attr() (op.Attr, error) {
	attr := op.Attr{Name: e.attrs["name"], Value: op.Untyped(e.text)}
	typ := op.CanonicalName(e.attrs["type"])
	if typ == "" && len(e.children) > 0 {
		typ = "list"
	}
	if typ == "" {
		return attr, nil
	}
	var err error
	if attr.Value, err = e.value(typ); err != nil {
		err = fmt.Errorf("attr %.40q: %w", attr.Name, err)
	}
	return attr, err
}

// value reads e's content as a value of a type.
func (e *element) value(typ string) (op.Value, error) {
	item, uniform := op.ListItem(typ)
	if nested := typ == "list" || typ == "ent" || typ == "attr"; !nested && len(e.children) == 0 {
		return op.Parse(typ, string(e.text))
	} else if !nested && !uniform {
		return nil, fmt.Errorf("the type %.40q holds text, and not <%.40s>", typ, e.children[0].name)
	}
	if e.word() != "" {
		return nil, fmt.Errorf("the type %q holds elements, and not the text %.40q", typ, e.word())
	}
	if typ == "ent" || typ == "attr" {
		item, uniform = "attr", true
	}
	list := op.List{}
	for _, child := range e.children {
		var v op.Value
		var err error
		switch {
		case uniform && child.name != item:
			err = fmt.Errorf("the type %q holds <%s>, and not <%.40s>", typ, item, child.name)
		case child.name == "attr":
			v, err = child.attr()
		default:
			v, err = child.value(child.name)
		}
		if err != nil {
			return nil, err
		}
		list = append(list, v)
	}
	switch {
	case typ == "ent":
		attrs := op.Attrs{}
		for _, v := range list {
			attrs = append(attrs, v.(op.Attr))
		}
		return attrs, nil
	case typ == "attr" && len(list) != 1:
		return nil, errors.New(`the type "attr" holds one <attr>`)
	case typ == "attr":
		return list[0], nil
	}
	return list, nil
}
