package engine

import (
	"iter"
	"slices"
	"sort"

	"github.com/px64/px64/world"
)

// A cast is a world's objects.
type cast struct {
	objects []world.Object // in order of ID
	solid   int            // how many are solid; usually none, which spares a search
}

// find is slices.BinarySearchFunc, which would copy each object that it looked at.
func (c *cast) find(id world.ID) (int, bool) {
	i := sort.Search(len(c.objects), func(i int) bool { return c.objects[i].ID >= id })
	return i, i < len(c.objects) && c.objects[i].ID == id
}

func (c *cast) get(id world.ID) (world.Object, bool) {
	if i, ok := c.find(id); ok {
		return c.objects[i], true
	}
	return world.Object{}, false
}

func (c *cast) all() iter.Seq[world.Object] { return slices.Values(c.objects) }

// A slot is an ID and the object that has it, if there is one.
type slot struct {
	world.Object
	filled bool
}

// swap makes s so, and returns how its ID was before.
func (c *cast) swap(s slot) (was slot) {
	i, found := c.find(s.ID)
	was.ID = s.ID
	if found {
		was = slot{c.objects[i], true}
	}
	switch {
	case found && s.filled:
		c.objects[i] = s.Object
	case found:
		c.objects = slices.Delete(c.objects, i, i+1)
	case s.filled:
		c.objects = slices.Insert(c.objects, i, s.Object)
	}
	if was.Flags.Has(world.Solid) {
		c.solid--
	}
	if s.Flags.Has(world.Solid) {
		c.solid++
	}
	return was
}

// anyAt reports whether an object with the given flags stands at p.
func (c *cast) anyAt(p world.Point, flags world.Flags) bool {
	for i := range c.objects {
		if o := &c.objects[i]; o.At == p && o.Flags.Has(flags) {
			return true
		}
	}
	return false
}

func (w *World) put(o world.Object) { w.fill(slot{o, true}) }

func (w *World) remove(id world.ID) { w.fill(slot{Object: world.Object{ID: id}}) }

func (w *World) fill(s slot) {
	was := w.cast.swap(s)
	if w.undo != nil {
		w.undo.objects = append(w.undo.objects, was)
	}
}
