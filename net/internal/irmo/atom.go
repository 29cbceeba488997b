package irmo

import (
	"errors"
	"fmt"

	"github.com/px64/px64/internal/binread"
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

// A run of atoms starts with a byte whose top three bits are their kind,
// and whose other bits are their count minus one.
const (
	runBits = 5
	maxRun  = 1 << runBits
)

// MaxAtom is the size of the largest atom, which fills a datagram.
const MaxAtom = MaxDatagram - headerSize - 1 - checksumSize

var errTruncated = errors.New("it ends in the middle of an atom")

// A parser reads atoms into memory that it reuses for the next packet.
type parser struct {
	*Universe
	atoms  []Atom
	values []Value
}

// keptValues bounds the memory that a parser keeps, since a server has one for each client.
const keptValues = 128

// parseRuns reads the atoms of a packet. It gives up after limit of them.
// With an error it returns those that it had read.
func (u *parser) parseRuns(b []byte, limit int) (atoms []Atom, err error) {
	if max(cap(u.atoms), cap(u.values)) > keptValues {
		u.atoms, u.values = nil, nil
	}
	atoms, u.values = u.atoms[:0], u.values[:0]
	defer func() { u.atoms = atoms }()
	for r := binread.BigEndian(b); r.Len() > 0; {
		run := r.U8()
		for range run%maxRun + 1 {
			a, err := u.parseAtom(&r, Kind(run>>runBits))
			switch {
			case r.Err() != nil:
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

func (u *parser) newValues(n int) []Value {
	u.values = append(u.values, make([]Value, n)...)
	return u.values[len(u.values)-n:]
}

func (u *parser) parseAtom(r *binread.Reader, kind Kind) (a Atom, err error) {
	before := r.Len()
	a.Kind = kind
	switch kind {
	case null:
	case New:
		a.ID, a.Class = r.U16(), r.U8()
		_, err = u.class(a.Class)
	case Change:
		a.Class, a.ID = r.U8(), r.U16()
		err = u.parseChange(r, &a)
	case Destroy:
		a.ID = r.U16()
	case Call:
		a.Method = r.U8()
		err = u.parseArgs(r, &a)
	default:
		err = fmt.Errorf("there is no atom type %d", kind)
	}
	a.size = before - r.Len()
	return a, err
}

func (u *Universe) class(index uint8) (*Class, error) {
	if int(index) >= len(u.Classes) {
		return nil, fmt.Errorf("there is no class %d", index)
	}
	return &u.Classes[index], nil
}

func (c *Class) bitfieldSize() int { return (len(c.Vars) + 7) / 8 }

func (u *parser) parseChange(r *binread.Reader, a *Atom) error {
	class, err := u.class(a.Class)
	if err != nil {
		return err
	}
	for i, b := range r.Bytes(class.bitfieldSize()) {
		a.Changed |= uint64(b) << (8 * i)
	}
	if a.Changed>>len(class.Vars) != 0 {
		return fmt.Errorf("class %s has only %d variables", class.Name, len(class.Vars))
	}
	a.Values = u.newValues(len(class.Vars))
	for i, f := range class.Vars {
		if a.Changed>>i&1 != 0 {
			a.Values[i] = readValue(r, f.Type)
		}
	}
	return nil
}

func (u *parser) parseArgs(r *binread.Reader, a *Atom) error {
	if int(a.Method) >= len(u.Methods) {
		return fmt.Errorf("there is no method %d", a.Method)
	}
	args := u.Methods[a.Method].Args
	a.Values = u.newValues(len(args))
	for i, f := range args {
		a.Values[i] = readValue(r, f.Type)
	}
	return nil
}
