package op

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/px64/px64/world"
)

// A resolver looks up IDs in the interpreter's view, and keeps the first error.
type resolver struct {
	in  Interpreter
	err error
}

func (r *resolver) fail(err error) { r.err = cmp.Or(r.err, err) }

func (r *resolver) check(name string, err error) {
	if err != nil {
		r.fail(fmt.Errorf("%q: %w", name, err))
	}
}

// local returns an ID's parts, and fails unless it is on the bot's own server.
func (r *resolver) local(id ID) (name string, subs []string) {
	host, name, subs := id.Split()
	if host != "" && !strings.EqualFold(strings.Trim(host, "[]"), r.in.Host) {
		r.fail(fmt.Errorf("%.80q is on another server: this one is %q", id, r.in.Host))
	}
	return name, subs
}

func (r *resolver) typeNamed(id ID) (Ent, bool) {
	name, subs := r.local(id)
	if _, err := strconv.Atoi(name); err == nil || len(subs) > 0 {
		return Ent{}, false // a number is an object here, and not a block
	}
	if b, err := world.ParseBlock(name); err == nil {
		name = b.String()
	}
	return Type(ID(CanonicalName(name)))
}

// cell reads the ID of a cell, or of the whole world, which lies at (0, 0).
func (r *resolver) cell(id ID) (p world.Point, ok, whole bool) {
	name, subs := r.local(id)
	if ID(CanonicalName(name)) != World || len(subs) == 0 {
		return p, ID(CanonicalName(name)) == World, true
	}
	if len(subs) != 2 {
		r.fail(fmt.Errorf("%.80q is not a cell: write world#X#Y", id))
		return p, true, false
	}
	x, errX := Coordinate(String(subs[0]))
	y, errY := Coordinate(String(subs[1]))
	r.check(string(id), cmp.Or(errX, errY))
	return world.Pt(x, y), true, false
}

func (r *resolver) self() world.Object {
	o, _ := r.in.Object(world.Self)
	return o
}

// object reads the ID of an object: "self", a number, or a player's name.
func (r *resolver) object(id ID) world.Object {
	name, subs := r.local(id)
	if len(subs) > 0 {
		r.fail(fmt.Errorf("%.80q is not an object: only the world has parts", id))
	}
	for o := range r.in.Objects() {
		if visible(o) && ObjectID(o.ID) == ID(CanonicalName(name)) {
			return o
		}
	}
	return r.named(name)
}

func (r *resolver) named(name string) world.Object {
	o, ok := Named(r.in, name)
	if !ok {
		r.fail(AbsentError(name))
	}
	return o
}

// An AbsentError says that no object has a name. Unlike other errors of [Interpreter.Interpret],
// it need not be the program's mistake: the player may just have left.
type AbsentError string

func (name AbsentError) Error() string {
	return fmt.Sprintf("there is no %.40q in the world", string(name))
}

// Named returns the object with a name, ignoring case unless one matches exactly.
func Named(v world.View, name string) (found world.Object, ok bool) {
	for o := range v.Objects() {
		if name != "" && visible(o) && strings.EqualFold(o.Name, name) && (!ok || o.Name == name && found.Name != name) {
			found, ok = o, true
		}
	}
	return found, ok
}

// position returns where the entity with an ID is.
func (r *resolver) position(id ID) world.Point {
	if p, ok, _ := r.cell(id); ok {
		return p
	}
	return r.object(id).At
}
