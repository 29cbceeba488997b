package worldstream

import (
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/px64/px64/net/entity"
	"github.com/px64/px64/world"
)

const (
	// maxChunks is far more than a client holds. It bounds a receiver's memory.
	maxChunks = 4096
	// ChatKept is how many lines of chat a [Receiver] remembers.
	ChatKept = 50
)

// A Receiver rebuilds a world from frames. The zero Receiver is ready for a key frame.
type Receiver struct {
	types    map[int64]func(entity.Verb) error // what to do with each type's verbs
	settings map[int64]*settings
	objects  map[int64]*world.Object
	chunks   map[int64]*land
	loops    map[int64]*loop
	chat     []world.Chat
	events   []world.Event
}

// Apply takes in a frame, and returns its events, which are valid until the next call.
func (r *Receiver) Apply(f entity.Frame) ([]world.Event, error) {
	if f.Flags&entity.Key != 0 || r.types == nil {
		*r = Receiver{
			types: map[int64]func(entity.Verb) error{}, settings: map[int64]*settings{},
			objects: map[int64]*world.Object{}, chunks: map[int64]*land{}, loops: map[int64]*loop{},
		}
	}
	r.events = r.events[:0]
	for _, v := range f.Verbs {
		if v.Op == entity.AddType {
			r.types[v.Type] = r.handler(v.Schema)
		} else if handle := r.types[v.Type]; handle != nil && v.Schema != nil {
			if err := handle(v); err != nil {
				return nil, err
			}
		}
		if len(r.chunks) > maxChunks {
			return nil, fmt.Errorf("the stream holds more than %d chunks at once", maxChunks)
		}
	}
	return r.events, nil
}

// handler returns what to do with the verbs of a type, or nil for an unknown one.
func (r *Receiver) handler(s *entity.Schema) func(entity.Verb) error {
	switch slices.IndexFunc(schemas[:], func(ours *entity.Schema) bool { return ours != nil && ours.Name == s.Name }) {
	case worldType:
		return keep(worldClass, s, r.settings)
	case objectType:
		return keep(objectClass, s, r.objects)
	case chunkType:
		return keep(chunkClass, s, r.chunks)
	case loopType:
		return keep(loopClass, s, r.loops)
	case chatType:
		return report(r, chatClass, s)
	case soundType:
		return report(r, soundClass, s)
	case placedType:
		return report(r, placedClass, s)
	case joinedType:
		return report(r, joinedClass, s)
	case leftType:
		return report(r, leftClass, s)
	case hurtType:
		return report(r, hurtClass, s)
	case refusedType:
		return report(r, refusedClass, s)
	case mapChangedType:
		return report(r, mapChangedClass, s)
	case missedType:
		return report(r, missedClass, s)
	}
	return nil
}

// keep handles a type whose entities last.
func keep[T any](c *class[T], theirs *entity.Schema, kept map[int64]*T) func(entity.Verb) error {
	b := c.bind(theirs)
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
}

// report handles a type whose entities are events.
func report[T world.Event](r *Receiver, c *class[T], theirs *entity.Schema) func(entity.Verb) error {
	b := c.bind(theirs)
	return func(v entity.Verb) error {
		if v.Op != entity.Add {
			return nil
		}
		var event T
		err := c.apply(&event, b, v.Values)
		r.happen(event)
		return err
	}
}

func (r *Receiver) happen(e world.Event) {
	line, isChat := e.(chatLine)
	if !isChat {
		r.events = append(r.events, e)
		return
	}
	// Whoever draws the line cuts it at its tints, so they must be sound.
	last := 0
	line.Tints = slices.DeleteFunc(line.Tints, func(t world.Tint) bool {
		if t.Offset < last || t.Offset >= len(line.Text) || !utf8.RuneStart(line.Text[t.Offset]) {
			return true
		}
		last = t.Offset
		return false
	})
	r.chat = Remember(r.chat, line.Chat)
	if !line.earlier {
		r.events = append(r.events, line.Chat)
	}
}

// Remember adds a line to a history of at most [ChatKept].
func Remember(history []world.Chat, line world.Chat) []world.Chat {
	return append(history[max(0, len(history)+1-ChatKept):], line)
}

// Chat returns the latest lines of chat, oldest first.
func (r *Receiver) Chat() []world.Chat { return slices.Clip(r.chat) }

// View returns the world at a tick, which no frame so far is later than.
// Rules that
// this version does not know are shown as the overhaul's.
func (r *Receiver) View(tick world.Tick) *world.Snapshot {
	view := &world.Snapshot{Time: tick, Land: map[world.ChunkPos]*world.Chunk{}, Cast: map[world.ID]world.Object{}}
	for _, s := range r.settings {
		view.RuleSet, _ = world.ParseRules(s.rules)
	}
	for _, l := range r.chunks {
		if l.lent = true; l.pos.Valid() {
			view.Land[l.pos] = l.chunk()
		}
	}
	for _, o := range r.objects {
		if o.At.Valid() {
			view.Cast[o.ID] = *o
		}
	}
	overlay(view, r.loops)
	return view
}
