package irmo

import (
	"bytes"
	"encoding/binary"
	"fmt"
)

// An outgoing is an atom on its way out.
type outgoing struct {
	kind   Kind
	urgent bool
	body   []byte  // a Change has none until it leaves the queue
	object *object // what a Change changes
}

// An object is one of this end's objects.
type object struct {
	id        uint16
	class     uint8
	queued    bool // the queue has a Change for it, into which any other merges
	destroyed bool // which nullifies its changes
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
	bytes    int
	scratch  []byte
}

func (q *queue) push(a outgoing) {
	q.atoms.push(a)
	q.bytes += a.cost()
}

func (a outgoing) cost() int {
	if a.kind == Change {
		return changeCost
	}
	return len(a.body)
}

func (q *queue) call(index uint8, args []Value) error {
	method := &q.universe.Methods[index]
	q.scratch = appendValues(append(q.scratch[:0], index), method.Args, args)
	if len(q.scratch) > MaxAtom {
		return fmt.Errorf("a call of %s takes %d bytes, and a datagram has room for %d", method.Name, len(q.scratch), MaxAtom)
	}
	q.push(outgoing{kind: Call, urgent: method.Urgent, body: bytes.Clone(q.scratch)})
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
		q.push(outgoing{kind: New, body: append(binary.BigEndian.AppendUint16(nil, id), index)})
	} else if bytes.Equal(o.state, q.scratch) {
		return nil
	}
	before, after := reader{rest: o.state}, reader{rest: q.scratch}
	for i, f := range class.Vars {
		if !bytes.Equal(before.field(f.Type), after.field(f.Type)) {
			o.changed |= 1 << i
		}
	}
	o.state = append(o.state[:0], q.scratch...)
	if !o.queued {
		o.queued = true
		q.push(outgoing{kind: Change, object: o})
	}
	return nil
}

func (q *queue) destroy(id uint16) {
	if o := q.objects[id]; o != nil {
		o.destroyed = true
		delete(q.objects, id)
		q.push(outgoing{kind: Destroy, body: binary.BigEndian.AppendUint16(nil, id)})
	}
}

func (a outgoing) nullified() bool { return a.kind == Change && a.object.destroyed }

// pop takes the next atom, passing over any that were nullified.
func (q *queue) pop() (outgoing, bool) {
	for len(q.atoms.all()) > 0 {
		a := q.atoms.all()[0]
		q.atoms.drop(1)
		q.bytes -= a.cost()
		if a.nullified() {
			continue
		}
		if a.kind == Change {
			a.body = a.object.takeChange(&q.universe.Classes[a.object.class])
		}
		return a, true
	}
	return outgoing{}, false
}

// takeChange returns the body of a Change that has everything since the last one.
func (o *object) takeChange(class *Class) []byte {
	b := binary.BigEndian.AppendUint16(append(make([]byte, 0, changeCost), o.class), o.id)
	for i := range class.bitfieldSize() {
		b = append(b, byte(o.changed>>(8*i)))
	}
	state := reader{rest: o.state}
	for i, f := range class.Vars {
		if field := state.field(f.Type); o.changed>>i&1 != 0 {
			b = append(b, field...)
		}
	}
	o.changed, o.queued = 0, false
	return b
}
