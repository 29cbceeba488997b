package irmo

import (
	"fmt"
	"slices"
)

// maxEarly bounds the bytes of the atoms that wait for an earlier one. A sender
// that keeps to its window never reaches it.
const maxEarly = maxFlight + MaxAtom

// An inbox puts the other end's atoms in order, and keeps its objects.
type inbox struct {
	parser
	next       uint64 // the position of the first atom that has not arrived
	early      map[uint64]Atom
	earlyBytes int
	objects    map[uint16]remoteObject
}

// A remoteObject is a copy of one of the other end's objects.
type remoteObject struct {
	class  uint8
	values []Value
}

// hold keeps atoms that have come out of order. It reports how many were new, and
// keeps none if there is no room for them all.
func (in *inbox) hold(pos uint64, atoms []Atom) (added int, ok bool) {
	bytes := in.earlyBytes
	for i, a := range atoms {
		if _, held := in.early[pos+uint64(i)]; !held {
			added, bytes = added+1, bytes+a.size
		}
	}
	if bytes > maxEarly {
		return 0, false
	}
	for i, a := range atoms {
		if _, held := in.early[pos+uint64(i)]; !held {
			a.Values = slices.Clone(a.Values)
			in.early[pos+uint64(i)] = a
		}
	}
	in.earlyBytes = bytes
	return added, true
}

// deliver takes atoms that start at the next position. It applies them and any
// that were waiting for them, or if one is impossible, none.
func (in *inbox) deliver(atoms []Atom) ([]Atom, error) {
	for i := 0; len(in.early) > 0 && i <= len(atoms); i++ {
		pos := in.next + uint64(i)
		if a, held := in.early[pos]; held {
			delete(in.early, pos)
			in.earlyBytes -= a.size
			if i == len(atoms) {
				atoms = append(atoms, a)
			}
		}
	}
	if err := in.check(atoms); err != nil {
		return nil, err
	}
	in.next += uint64(len(atoms))
	for i := range atoms {
		in.apply(&atoms[i])
	}
	return slices.DeleteFunc(atoms, func(a Atom) bool { return a.Kind == null }), nil
}

// check returns an error if an atom contradicts the objects that exist by then. It applies none.
func (in *inbox) check(atoms []Atom) error {
	const absent = -1
	classes := map[uint16]int{} // of the objects that these atoms make or destroy
	for _, a := range atoms {
		if a.Kind == null || a.Kind == Call {
			continue
		}
		class, touched := classes[a.ID]
		if o, exists := in.objects[a.ID]; !touched && exists {
			class = int(o.class)
		} else if !touched {
			class = absent
		}
		switch {
		case a.Kind == New && class != absent:
			return fmt.Errorf("object %d is made twice", a.ID)
		case a.Kind == New:
			classes[a.ID] = int(a.Class)
		case class == absent:
			return fmt.Errorf("there is no object %d", a.ID)
		case a.Kind == Destroy:
			classes[a.ID] = absent
		case class != int(a.Class):
			return fmt.Errorf("object %d is of class %d, not %d", a.ID, class, a.Class)
		}
	}
	return nil
}

func (in *inbox) apply(a *Atom) {
	switch a.Kind {
	case New:
		in.objects[a.ID] = remoteObject{a.Class, make([]Value, len(in.Classes[a.Class].Vars))}
	case Destroy:
		delete(in.objects, a.ID)
	case Change:
		values := in.objects[a.ID].values
		for i := range values {
			if a.Changed>>i&1 != 0 {
				values[i] = a.Values[i]
			}
		}
		copy(a.Values, values)
	}
}
