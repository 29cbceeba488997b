package irmo

import (
	"errors"
	"fmt"
)

// A Kind is an atom's type.
type Kind uint8

// The kinds of atom, numbered as on the wire.
const (
	null Kind = iota // a change that no longer matters, or a keep-alive
	New
	Change
	Destroy
	Call
)

// An Atom is one thing that the other end did.
type Atom struct {
	Kind   Kind
	Class  uint8  // of the object, for New and Change
	Method uint8  // for Call
	ID     uint16 // of the object
	// Changed has bit i set if a Change sets variable i.
	Changed uint64
	// Values is a Call's arguments, or all of an object's variables after a Change.
	Values []Value

	size int // on the wire
}

// A run of atoms starts with a byte that has their kind above their number less one.
const (
	runBits = 5
	maxRun  = 1 << runBits
)

// MaxAtom is the size of the largest atom, which fills a datagram.
const MaxAtom = MaxDatagram - headerSize - 1 - sealSize

var errTruncated = errors.New("it ends in the middle of an atom")

// parseRuns reads the atoms of a packet. It gives up after limit of them.
// With an error it returns those that it had read.
func (u *Universe) parseRuns(b []byte, limit int) ([]Atom, error) {
	var atoms []Atom
	for r := (reader{rest: b}); len(r.rest) > 0; {
		run := r.uint(1)
		for range run%maxRun + 1 {
			a, err := u.parseAtom(&r, Kind(run>>runBits))
			switch {
			case r.short:
				return atoms, errTruncated
			case err != nil:
				return atoms, err
			case len(atoms) == limit:
				return atoms, fmt.Errorf("it has more than %d atoms", limit)
			}
			atoms = append(atoms, a)
		}
	}
	return atoms, nil
}

func (u *Universe) parseAtom(r *reader, kind Kind) (a Atom, err error) {
	before := len(r.rest)
	a.Kind = kind
	switch kind {
	case null:
	case New:
		a.ID, a.Class = uint16(r.uint(2)), uint8(r.uint(1))
		_, err = u.class(a.Class)
	case Change:
		a.Class, a.ID = uint8(r.uint(1)), uint16(r.uint(2))
		err = u.parseChange(r, &a)
	case Destroy:
		a.ID = uint16(r.uint(2))
	case Call:
		a.Method = uint8(r.uint(1))
		err = u.parseArgs(r, &a)
	default:
		err = fmt.Errorf("there is no atom type %d", kind)
	}
	a.size = before - len(r.rest)
	return a, err
}

func (u *Universe) class(index uint8) (*Class, error) {
	if int(index) >= len(u.Classes) {
		return nil, fmt.Errorf("there is no class %d", index)
	}
	return &u.Classes[index], nil
}

func (c *Class) bitfieldSize() int { return (len(c.Vars) + 7) / 8 }

func (u *Universe) parseChange(r *reader, a *Atom) error {
	class, err := u.class(a.Class)
	if err != nil {
		return err
	}
	for i, b := range r.take(class.bitfieldSize()) {
		a.Changed |= uint64(b) << (8 * i)
	}
	if a.Changed>>len(class.Vars) != 0 {
		return fmt.Errorf("class %s has only %d variables", class.Name, len(class.Vars))
	}
	a.Values = make([]Value, len(class.Vars))
	for i, f := range class.Vars {
		if a.Changed>>i&1 != 0 {
			a.Values[i] = r.value(f.Type)
		}
	}
	return nil
}

func (u *Universe) parseArgs(r *reader, a *Atom) error {
	if int(a.Method) >= len(u.Methods) {
		return fmt.Errorf("there is no method %d", a.Method)
	}
	args := u.Methods[a.Method].Args
	a.Values = make([]Value, len(args))
	for i, f := range args {
		a.Values[i] = r.value(f.Type)
	}
	return nil
}
