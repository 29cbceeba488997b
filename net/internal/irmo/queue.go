package irmo

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"unique"

	"github.com/px64/px64/internal/binread"
)

// An outgoing is an atom to be sent. The bodies of all such atoms share one buffer, so
// that an atom costs no allocation: a server sends millions a minute.
type outgoing struct {
	kind   Kind
	urgent bool
	batch  bool
	size   uint16 // of its body, which a Change lacks until it leaves the queue
}

// An object is one of this end's objects. A server has every object once for each client, so it is small.
type object struct {
	// state is all its variables as they are written, which most of those clients share.
	state   unique.Handle[string]
	changed uint64
	serial  uint32 // tells it from earlier objects with its ID
	class   uint8
	queued  bool // the queue has a Change for it, into which any other merges
}

// A queuedChange names the object of a Change, which may have been destroyed since.
type queuedChange struct {
	id     uint16
	serial uint32
}

// changeCost stands for the size of a queued Change, which is not yet known.
const changeCost = 8

// A queue is the atoms that have no position in the stream yet.
type queue struct {
	universe *Universe
	objects  map[uint16]object
	atoms    fifo[outgoing]
	bodies   fifo[byte]
	changes  fifo[queuedChange] // one for each Change in atoms
	made     uint32             // how many objects there have been
	scratch  []byte
}

func (q *queue) bytes() int { return q.bodies.len() + changeCost*q.changes.len() }

func (q *queue) push(a outgoing, body ...byte) {
	a.size = uint16(len(body))
	q.atoms.push(a)
	q.bodies.push(body...)
}

func (q *queue) call(index uint8, args []Value) error {
	method := &q.universe.Methods[index]
	q.scratch = appendValues(append(q.scratch[:0], index), method.Args, args)
	if len(q.scratch) > MaxAtom {
		return fmt.Errorf("a call of %s takes %d bytes, and a datagram has room for %d", method.Name, len(q.scratch), MaxAtom)
	}
	q.push(outgoing{kind: Call, urgent: method.Urgent, batch: method.Batch}, q.scratch...)
	return nil
}

func (q *queue) put(id uint16, index uint8, values []Value) error {
	class := &q.universe.Classes[index]
	q.scratch = appendValues(q.scratch[:0], class.Vars, values)
	if size := 3 + class.bitfieldSize() + len(q.scratch); size > MaxAtom {
		return fmt.Errorf("%s %d takes %d bytes, and a datagram has room for %d", class.Name, id, size, MaxAtom)
	}
	o, exists := q.objects[id]
	var room [64]byte
	was := room[:0]
	if !exists || o.class != index {
		q.destroy(id)
		q.made++
		o, was = object{class: index, serial: q.made}, appendValues(was, class.Vars, make([]Value, len(class.Vars)))
		q.push(outgoing{kind: New}, byte(id>>8), byte(id), index)
	} else if was = append(was, o.state.Value()...); bytes.Equal(was, q.scratch) {
		return nil
	}
	before, after := binread.BigEndian(was), binread.BigEndian(q.scratch)
	for i, f := range class.Vars {
		if !bytes.Equal(readField(&before, f.Type), readField(&after, f.Type)) {
			o.changed |= 1 << i
		}
	}
	if !o.queued {
		q.push(outgoing{kind: Change})
		q.changes.push(queuedChange{id, o.serial})
	}
	o.state, o.queued = unique.Make(string(q.scratch)), true
	q.objects[id] = o
	return nil
}

func (q *queue) destroy(id uint16) {
	if _, exists := q.objects[id]; exists {
		delete(q.objects, id)
		q.push(outgoing{kind: Destroy}, byte(id>>8), byte(id))
	}
}

// pop takes the next atom and pushes its body onto another fifo. It passes over
// changes to destroyed objects.
func (q *queue) pop(bodies *fifo[byte]) (outgoing, bool) {
	for q.atoms.len() > 0 {
		a := q.atoms.all()[0]
		q.atoms.drop(1)
		if a.kind != Change {
			bodies.push(q.bodies.all()[:a.size]...)
			q.bodies.drop(int(a.size))
			return a, true
		}
		change := q.changes.all()[0]
		q.changes.drop(1)
		if o := q.objects[change.id]; o.serial == change.serial {
			q.scratch = o.takeChange(q.scratch[:0], change.id, &q.universe.Classes[o.class])
			q.objects[change.id] = o
			bodies.push(q.scratch...)
			return outgoing{kind: Change, size: uint16(len(q.scratch))}, true
		}
	}
	return outgoing{}, false
}

// takeChange appends the body of a Change that has everything since the last one.
func (o *object) takeChange(b []byte, id uint16, class *Class) []byte {
	b = binary.BigEndian.AppendUint16(append(b, o.class), id)
	for i := range class.bitfieldSize() {
		b = append(b, byte(o.changed>>(8*i)))
	}
	state := binread.BigEndian([]byte(o.state.Value()))
	for i, f := range class.Vars {
		if field := readField(&state, f.Type); o.changed>>i&1 != 0 {
			b = append(b, field...)
		}
	}
	o.changed, o.queued = 0, false
	return b
}
