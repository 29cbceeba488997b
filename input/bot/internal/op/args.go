package op

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/world"
)

// args reads an operation's arguments. It keeps the first error, and after one
// its methods return values that must not be used.
type args struct {
	resolver
	kind   operation
	to     ID
	origin world.Point // what coordinates are relative to
	ent    Ent
	// building says that the location is one to build at.
	building bool
}

func newArgs(in Interpreter, kind operation, o Op) *args {
	a := (&args{resolver: resolver{in: in}, kind: kind, to: o.To}).inside(o.Ent, world.Point{})
	if o.From != "" && a.object(o.From).ID != world.Self {
		a.fail(errors.New(`a bot acts only as "self"`))
	}
	if o.To != "" {
		a.position(o.To)
	}
	return a
}

// inside returns the arguments in e, which a's entity contains.
func (a *args) inside(e Ent, origin world.Point) *args {
	inner := &args{resolver: resolver{in: a.in}, kind: a.kind, to: a.to, origin: origin, ent: e}
	inner.ent.ID, inner.ent.Attrs = e.ID.Within(cmp.Or(a.ent.ID, World)), nil
	for _, attr := range e.Attrs {
		name, value := CanonicalName(attr.Name), attr.Value
		declared := a.kind.attrs.Get(name)
		if declared == nil {
			inner.fail(fmt.Errorf("unknown argument %.40q: it takes %s", attr.Name, a.kind.argumentNames()))
			break
		}
		if inner.ent.Attrs.Get(name) != nil {
			inner.fail(fmt.Errorf("%q is given twice", name))
			break
		}
		if text, ok := value.(Untyped); ok {
			var err error
			if value, err = Parse(declared.Type(), string(text)); err != nil {
				value = String(text) // a character, or a wrong value that the method that reads it reports
			}
		}
		inner.ent.Attrs = append(inner.ent.Attrs, Attr{name, value})
	}
	return inner
}

func (o operation) argumentNames() string {
	var names []string
	for _, attr := range o.attrs {
		names = append(names, attr.Name)
	}
	return cmp.Or(strings.Join(names, ", "), "none")
}

func (a *args) missing(name string) { a.fail(fmt.Errorf("%q is missing", name)) }

// has reports whether an argument is given, as opposed to inherited.
func (a *args) has(name string) bool { return Ent{Attrs: a.ent.Attrs}.Get(name) != nil }

func (a *args) text(name string) string {
	if !a.has(name) {
		a.missing(name)
		return ""
	}
	s, err := Text(a.ent.Get(name))
	a.check(name, err)
	return s
}

// optionalText returns "" for an argument that is not given. One that is may not be empty.
func (a *args) optionalText(name string) string {
	if !a.has(name) {
		return ""
	}
	s := strings.TrimSpace(a.text(name))
	if s == "" {
		a.fail(fmt.Errorf("%q is empty", name))
	}
	return s
}

// flag reads an argument that is on or off, and off unless it is given.
func (a *args) flag(name string) bool {
	if !a.has(name) {
		return false
	}
	on, err := parseFlag(a.ent.Get(name))
	a.check(name, err)
	return on
}

func (a *args) words(name string) (words []string) {
	list, ok := a.ent.Get(name).(List)
	if !ok {
		return strings.Fields(strings.ReplaceAll(a.text(name), ",", " "))
	}
	for _, item := range list {
		word, err := Text(item)
		a.check(name, err)
		words = append(words, word)
	}
	return words
}

func (a *args) intBetween(name string, low, high, otherwise int) int {
	v := a.ent.Get(name)
	if v == nil {
		return otherwise
	}
	n, err := IntBetween(v, low, high)
	a.check(name, err)
	return n
}

func (a *args) dir() world.Dir {
	d, err := world.ParseDir(a.text("dir"))
	a.fail(err)
	return d
}

// block returns the block that is named, and makes it the entity's parent so that
// its look is inherited.
func (a *args) block() (b world.Block, given bool) {
	names := slices.Clone(a.ent.Types)
	if a.has("block") {
		names = append(names, ID(a.text("block")))
	}
	if len(names) == 0 {
		return 0, false
	}
	if len(names) > 1 {
		a.fail(errors.New("name one block, not several"))
	}
	name, _ := a.local(names[0])
	b, err := world.ParseBlock(name)
	a.fail(err)
	a.ent.Types = []ID{ID(b.String())}
	return b, true
}

// char reads a CP437 code, or a string that is the character itself.
func (a *args) char() uint8 {
	s, _ := a.ent.Get("char").(String)
	runes := []rune(s)
	if len(runes) != 1 {
		return uint8(a.intBetween("char", 0, math.MaxUint8, 0))
	}
	char, ok := assets.Char(runes[0])
	if !ok {
		a.fail(fmt.Errorf(`"char": code page 437 has no %q`, s))
	}
	return char
}

func (a *args) color() world.Color { return world.Color(a.intBetween("color", 0, math.MaxUint8, 0)) }

// player returns the object that the entity names, by "name" or by its ID.
func (a *args) player() (o world.Object, given bool) {
	switch {
	case a.has("name"):
		return a.named(strings.TrimSpace(a.text("name"))), true
	case a.ent.ID != "":
		return a.object(a.ent.ID), true
	}
	return o, false
}
