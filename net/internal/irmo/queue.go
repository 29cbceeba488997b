package irmo

import (
	"bytes"
	"encoding/binary"
	"fmt"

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

// An object is one of this end's objects.
type object struct {
	id        uint16
	class     uint8
	queued    bool // the queue has a Change for it, into which any other merges
	destroyed bool // so that Change is not sent
	changed   uint64
	// state is all its variables as they are written: a server has a copy for
	// each client, and this is a fifth of the size of a []Value.
	state []byte
}

// changeCost stands for the size of a queued Change, which is not yet known.
const changeCost = 8

// A queue is the atoms that have no position in the stream yet.
type queue struct {
	universe *Universe
	objects  map[uint16]*object
	atoms    fifo[outgoing]
	bodies   fifo[byte]
	changes  fifo[*object] // one for each Change in atoms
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
	o := q.objects[id]
	if o == nil || o.class != index {
		q.destroy(id)
		o = &object{id: id, class: index, state: appendValues(nil, class.Vars, make([]Value, len(class.Vars)))}
		q.objects[id] = o
		q.push(outgoing{kind: New}, byte(id>>8), byte(id), index)
	} else if bytes.Equal(o.state, q.scratch) {
		return nil
	}
	before, after := binread.BigEndian(o.state), binread.BigEndian(q.scratch)
	for i, f := range class.Vars {
		if !bytes.Equal(readField(&before, f.Type), readField(&after, f.Type)) {
			o.changed |= 1 << i
		}
	}
	o.state = append(o.state[:0], q.scratch...)
	if !o.queued {
		o.queued = true
		q.push(outgoing{kind: Change})
		q.changes.push(o)
	}
	return nil
}

func (q *queue) destroy(id uint16) {
	if o := q.objects[id]; o != nil {
		o.destroyed = true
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
		o := q.changes.all()[0]
		if q.changes.drop(1); !o.destroyed {
			q.scratch = o.takeChange(q.scratch[:0], &q.universe.Classes[o.class])
			bodies.push(q.scratch...)
			return outgoing{kind: Change, size: uint16(len(q.scratch))}, true
		}
	}
	return outgoing{}, false
}

// takeChange appends the body of a Change that has everything since the last one.
func (o *object) takeChange(b []byte, class *Class) []byte {
	b = binary.BigEndian.AppendUint16(append(b, o.class), o.id)
	for i := range class.bitfieldSize() {
		b = append(b, byte(o.changed>>(8*i)))
	}
	state := binread.BigEndian(o.state)
	for i, f := range class.Vars {
		if field := readField(&state, f.Type); o.changed>>i&1 != 0 {
			b = append(b, field...)
		}
	}
	o.changed, o.queued = 0, false
	return b
}
