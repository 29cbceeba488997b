package engine

import (
	"iter"
	"slices"

	"github.com/px64/px64/world"
)

// An objectList is a world's objects.
type objectList struct {
	list  []world.Object // in order of ID
	solid int            // how many are solid; usually none, so a search can be skipped
}

// find does not use slices.BinarySearchFunc, which would copy each object that it compared.
func (l *objectList) find(id world.ID) (int, bool) {
	i := 0
	for end := len(l.list); i < end; {
		if middle := int(uint(i+end) / 2); l.list[middle].ID < id {
			i = middle + 1
		} else {
			end = middle
		}
	}
	return i, i < len(l.list) && l.list[i].ID == id
}

func (l *objectList) get(id world.ID) (world.Object, bool) {
	if i, ok := l.find(id); ok {
		return l.list[i], true
	}
	return world.Object{}, false
}

func (l *objectList) all() iter.Seq[world.Object] { return slices.Values(l.list) }

// A slot is an ID and the object that has it, if there is one.
type slot struct {
	world.Object
	filled bool
}

// swap stores or deletes the object of s, and returns the slot as it was.
func (l *objectList) swap(s slot) (was slot) {
	i, found := l.find(s.ID)
	was.ID = s.ID
	if found {
		was = slot{l.list[i], true}
	}
	switch {
	case found && s.filled:
		l.list[i] = s.Object
	case found:
		l.list = slices.Delete(l.list, i, i+1)
	case s.filled:
		l.list = slices.Insert(l.list, i, s.Object)
	}
	if was.Flags.Has(world.Solid) {
		l.solid--
	}
	if s.Flags.Has(world.Solid) {
		l.solid++
	}
	return was
}

func (w *World) put(o world.Object) { w.fill(slot{o, true}) }

func (w *World) remove(id world.ID) { w.fill(slot{Object: world.Object{ID: id}}) }

func (w *World) fill(s slot) {
	was := w.objects.swap(s)
	if w.undo != nil {
		w.undo.objects = append(w.undo.objects, was)
	}
}
