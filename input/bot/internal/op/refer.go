package op

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/px64/px64/world"
)

// usualLook is how far a look reaches when it names no area.
const usualLook = 16

// local returns an ID's parts, given that it is on the bot's own server.
func (a *args) local(id ID) (name string, subs []string) {
	host, name, subs := id.Split()
	if host != "" && !strings.EqualFold(strings.Trim(host, "[]"), a.scene.Host) {
		a.fail(fmt.Errorf("%.80q is on another server: this one is %q", id, a.scene.Host))
	}
	return name, subs
}

func (a *args) typeNamed(id ID) (Ent, bool) {
	name, subs := a.local(id)
	if _, err := strconv.Atoi(name); err == nil || len(subs) > 0 {
		return Ent{}, false // a number is an object here, and not a block
	}
	if b, err := world.ParseBlock(name); err == nil {
		name = b.String()
	}
	return Type(ID(Key(name)))
}

// cell reads the ID of a cell, or of the whole world, which lies at (0, 0).
func (a *args) cell(id ID) (p world.Point, ok, whole bool) {
	name, subs := a.local(id)
	if ID(Key(name)) != World || len(subs) == 0 {
		return p, ID(Key(name)) == World, true
	}
	if len(subs) != 2 {
		a.fail(fmt.Errorf("%.80q is not a cell: write world#X#Y", id))
		return p, true, false
	}
	x, errX := Coordinate(String(subs[0]))
	y, errY := Coordinate(String(subs[1]))
	a.check(string(id), cmp.Or(errX, errY))
	return world.Pt(x, y), true, false
}

func (a *args) self() world.Object {
	o, _ := a.scene.Object(world.Self)
	return o
}

// object reads the ID of an object: "self", a number, or a player's name.
func (a *args) object(id ID) world.Object {
	name, subs := a.local(id)
	if len(subs) > 0 {
		a.fail(fmt.Errorf("%.80q is not an object: only the world has parts", id))
	}
	for o := range a.scene.Objects() {
		if visible(o) && ObjectID(o.ID) == ID(Key(name)) {
			return o
		}
	}
	return a.named(name)
}

func (a *args) named(name string) world.Object {
	o, ok := Named(a.scene, name)
	if !ok {
		a.fail(fmt.Errorf("there is no %.40q in the world", name))
	}
	return o
}

// Named returns the object with a name, in any case unless one matches exactly.
func Named(v world.View, name string) (found world.Object, ok bool) {
	for o := range v.Objects() {
		if name != "" && visible(o) && strings.EqualFold(o.Name, name) && (!ok || o.Name == name && found.Name != name) {
			found, ok = o, true
		}
	}
	return found, ok
}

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

// position returns where the entity with an ID is.
func (a *args) position(id ID) world.Point {
	if p, ok, _ := a.cell(id); ok {
		return p
	}
	return a.object(id).At
}

// location returns the point that the entity gives, in any one of the ways to give one.
func (a *args) location() (p world.Point, given bool) {
	var locs []Loc
	if a.ent.Loc != nil {
		locs = append(locs, *a.ent.Loc)
	}
	if a.has("x") || a.has("y") {
		for _, name := range []string{"x", "y"} {
			if !a.has(name) {
				a.missing(name)
			}
		}
		locs = append(locs, Loc{At: a.pair("x", "y")})
	}
	if a.has("dx") || a.has("dy") {
		locs = append(locs, Loc{At: a.pair("dx", "dy"), Vector: true})
	}
	if _, ok, whole := a.cell(a.ent.ID); ok && !whole && len(locs) == 0 {
		locs = append(locs, Loc{Ref: a.ent.ID})
	}
	if len(locs) == 0 {
		return p, false
	}
	if len(locs) > 1 {
		a.fail(errors.New("the place is given twice"))
	}
	loc, origin := locs[0], a.origin
	if loc.Ref != "" {
		origin = a.position(loc.Ref.Within(cmp.Or(a.ent.ID, World)))
	}
	if loc.Vector {
		origin = a.position(cmp.Or(a.to, Self))
	}
	if p = origin.Add(loc.At); !p.Valid() {
		a.fail(fmt.Errorf("%v is beyond the edge of the world", p))
	}
	return p, true
}

func (a *args) pair(x, y string) world.Point {
	return world.Pt(a.whole(x, math.MinInt32, math.MaxInt32, 0), a.whole(y, math.MinInt32, math.MaxInt32, 0))
}

// place returns a location that must be given.
func (a *args) place() world.Point {
	p, given := a.location()
	if !given {
		a.fail(errors.New(`the place is missing: give "x" and "y"`))
	}
	return p
}

// area returns the cells that a look covers.
func (a *args) area() world.Rect {
	xs, okX := a.ent.Get("x").(Range)
	ys, okY := a.ent.Get("y").(Range)
	if okX && okY {
		var edge [4]int
		for i, f := range []float64{xs.Start, ys.Start, xs.End, ys.End} {
			var err error
			edge[i], err = Coordinate(Float(f))
			a.fail(err)
		}
		return world.Rect{Min: world.Pt(edge[0], edge[1]), Max: world.Pt(edge[2]+1, edge[3]+1)}
	}
	if _, given := a.location(); !given && !a.has("w") && !a.has("h") {
		return InsideWorld(world.Around(a.self().At, usualLook))
	}
	p := a.place()
	return world.Area(p.X, p.Y, a.whole("w", 1, math.MaxInt32, 1), a.whole("h", 1, math.MaxInt32, 1))
}

// InsideWorld returns the part of r that exists.
func InsideWorld(r world.Rect) world.Rect {
	return world.Rect{
		Min: world.Pt(max(r.Min.X, math.MinInt32), max(r.Min.Y, math.MinInt32)),
		Max: world.Pt(min(r.Max.X-1, math.MaxInt32)+1, min(r.Max.Y-1, math.MaxInt32)+1),
	}
}
