package worldstream

import (
	"github.com/px64/px64/net/entity"
	"github.com/px64/px64/world"
)

// The numbers of the types. Programs subscribe by them, so new ones go last.
const (
	worldType = iota + 1
	objectType
	chunkType
	chatType
	soundType
	placedType
	joinedType
	leftType
	hurtType
	refusedType
	mapChangedType
	missedType
	loopType
	replyType
	disconnectedType
	typeCount
)

var types = [typeCount]entityType{
	worldType:        stateType(worldClass, func(r *Receiver) map[int64]*string { return r.rules }),
	objectType:       stateType(objectClass, func(r *Receiver) map[int64]*world.Object { return r.objects }),
	chunkType:        stateType(chunkClass, func(r *Receiver) map[int64]*chunkState { return r.chunks }),
	loopType:         stateType(loopClass, func(r *Receiver) map[int64]*loop { return r.loops }),
	chatType:         eventType(chatClass),
	soundType:        eventType(soundClass),
	placedType:       eventType(placedClass),
	joinedType:       eventType(joinedClass),
	leftType:         eventType(leftClass),
	hurtType:         eventType(hurtClass),
	refusedType:      eventType(refusedClass),
	mapChangedType:   eventType(mapChangedClass),
	missedType:       eventType(missedClass),
	disconnectedType: eventType(disconnectedClass),
	replyType:        {schema: &replyClass.schema},
}

// An entityType is a class without its type parameter, so that all fit in one table.
type entityType struct {
	schema *entity.Schema
	// values returns an event's values, if the event is of this type.
	values func(world.Event) ([]entity.Value, bool)
	// receive returns what a receiver does with this type, as a stream describes it.
	receive func(r *Receiver, theirs *entity.Schema) handler
}

// A handler applies a verb that adds, updates or removes an entity.
type handler func(entity.Verb) error

// stateType makes a type whose entities a receiver keeps.
func stateType[T any](c *class[T], where func(*Receiver) map[int64]*T) entityType {
	return entityType{schema: &c.schema, receive: func(r *Receiver, theirs *entity.Schema) handler {
		kept, b := where(r), c.bind(theirs)
		return func(v entity.Verb) error {
			if v.Op == entity.Remove || v.Entity == entity.Passing {
				delete(kept, v.Entity)
				return nil
			}
			if kept[v.Entity] == nil {
				kept[v.Entity] = new(T)
			}
			return c.apply(kept[v.Entity], b, v.Values)
		}
	}}
}

// eventType makes a type whose entities are events.
func eventType[T world.Event](c *class[T]) entityType {
	t := entityType{schema: &c.schema}
	t.values = func(e world.Event) ([]entity.Value, bool) {
		if event, ok := e.(T); ok {
			return c.diff(new(T), &event), true
		}
		return nil, false
	}
	t.receive = func(r *Receiver, theirs *entity.Schema) handler {
		b := c.bind(theirs)
		return func(v entity.Verb) error {
			if v.Op != entity.Add {
				return nil
			}
			var event T
			err := c.apply(&event, b, v.Values)
			r.addEvent(event)
			return err
		}
	}
	return t
}
