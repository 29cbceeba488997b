package entity

import "fmt"

// The bounds on what a stream can make its reader remember.
const (
	maxTypes    = 1 << 10
	maxURI      = 1 << 14
	maxEntities = 1 << 18
)

// A registry is the types and entities that a sender has introduced. Both ends
// keep one, because a value cannot be read or written without its schema.
type registry struct {
	types    map[int64]*Schema
	entities map[int64]int64 // the type of each
	time     int64
	undo     []func() // undoes the current frame
}

func (r *registry) begin(flags Flags) {
	r.undo = r.undo[:0]
	if flags&Key != 0 || r.types == nil {
		types, entities := r.types, r.entities
		r.types, r.entities = map[int64]*Schema{}, map[int64]int64{}
		r.undo = append(r.undo, func() { r.types, r.entities = types, entities })
	}
}

func (r *registry) rollBack() {
	for i := len(r.undo) - 1; i >= 0; i-- {
		r.undo[i]()
	}
}

// apply checks a verb against what came before, notes what it changes, and
// fills in its Type and Schema.
func (r *registry) apply(v *Verb) error {
	id, typ := v.Entity, v.Type
	switch v.Op {
	case AddType:
		if r.types[typ] != nil {
			return fmt.Errorf("type %d is added twice", typ)
		}
		if len(r.types) == maxTypes {
			return fmt.Errorf("there are more than %d types", maxTypes)
		}
		r.types[typ] = v.Schema
		r.undo = append(r.undo, func() { delete(r.types, typ) })
	case Add:
		if v.Schema = r.types[typ]; v.Schema == nil {
			return fmt.Errorf("entity %d has type %d, which was never added", id, typ)
		}
		if id == Passing {
			return nil
		}
		if _, there := r.entities[id]; there {
			return fmt.Errorf("entity %d is added twice", id)
		}
		if len(r.entities) == maxEntities {
			return fmt.Errorf("there are more than %d entities; remove the ones that are done with", maxEntities)
		}
		r.entities[id] = typ
		r.undo = append(r.undo, func() { delete(r.entities, id) })
	case Update, Remove:
		typ, there := r.entities[id]
		if !there {
			return fmt.Errorf("there is no entity %d to change", id)
		}
		v.Type, v.Schema = typ, r.types[typ]
		if v.Op == Remove {
			delete(r.entities, id)
			r.undo = append(r.undo, func() { r.entities[id] = typ })
		}
	}
	return nil
}

func checkURI(uri string) error {
	if len(uri) > maxURI {
		return fmt.Errorf("a schema takes %d bytes, and the limit is %d", len(uri), maxURI)
	}
	return nil
}
