package worldstream

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/px64/px64/net/entity"
	"github.com/px64/px64/world"
)

// A Sender turns views into verbs. The zero Sender has no subscriptions: it adds its
// types, and then sends nothing until [Sender.Subscribe] is called.
type Sender struct {
	wanted    [typeCount]subscription
	typesSent bool

	rules   sentEntities[int, string]
	objects sentEntities[world.ID, world.Object]
	chunks  sentEntities[world.ChunkPos, chunkState]
	loops   sentEntities[cellByte, loop]

	// Only a compact sender has these.
	finder *loopFinder
	chat   []world.Chat // to repeat after a restart

	lastID int64
	free   []int64 // IDs to use again, which keeps them short
	verbs  []entity.Verb
}

type subscription struct {
	on      bool
	fields  uint64 // a bit for each
	changed bool   // so the type's entities are removed and added again
}

// sentEntities is the entities of one type, as the receiver has them.
type sentEntities[K comparable, T any] map[K]sentEntity[T]

type sentEntity[T any] struct {
	id    int64
	state T
}

// NewCompactSender returns a sender for a stream that will be stored. It is subscribed
// to everything but replies. It sends a cell that keeps repeating itself once, as a
// loop, and it repeats recent chat after each [Sender.Restart]. A loop is timed by the
// views' ticks, so give each frame its view's tick as its time.
func NewCompactSender() *Sender {
	s := &Sender{finder: &loopFinder{chunks: map[world.ChunkPos]*watchedChunk{}, loops: map[cellByte]loop{}}}
	for typ := range s.wanted {
		s.wanted[typ] = subscription{on: true, fields: ^uint64(0), changed: true}
	}
	return s
}

// offers reports whether s has a type. Only a compact sender has loops, and only the
// other kind has replies.
func (s *Sender) offers(typ int64) bool {
	compact := s.finder != nil
	return worldType <= typ && typ < typeCount && (typ != loopType || compact) && (typ != replyType || !compact)
}

// Subscribe takes an [entity.Subscribe] or an [entity.Unsubscribe], which replaces
// what was asked of that type before. Fields that the type lacks are ignored.
func (s *Sender) Subscribe(v entity.Verb) error {
	if !s.offers(v.Type) {
		return fmt.Errorf("there is no type %d to subscribe to: use the number from its ADDENTITYTYPE", v.Type)
	}
	sub := subscription{on: v.Op == entity.Subscribe, changed: true}
	for _, field := range v.Fields {
		sub.fields |= 1 << uint(field)
	}
	s.wanted[v.Type] = sub
	return nil
}

// Restart makes the next call of [Sender.Verbs] send the types and the whole state
// again. Put those verbs in a frame marked [entity.Key].
func (s *Sender) Restart() { *s = Sender{wanted: s.wanted, finder: s.finder, chat: s.chat} }

// Verbs returns the verbs for a tick: what has changed since the previous view, then
// the events, then the replies. A nil event is left out. The slice is valid until the next call.
func (s *Sender) Verbs(v world.View, events []world.Event, replies ...Reply) []entity.Verb {
	s.verbs = s.verbs[:0]
	var earlier []world.Chat
	if !s.typesSent {
		s.addTypes()
		earlier = s.chat
	}
	objects, chunks := map[world.ID]world.Object{}, map[world.ChunkPos]chunkState{}
	for o := range v.Objects() {
		objects[o.ID] = o
	}
	if s.wanted[chunkType].on { // a live view does work for each chunk that it returns
		for pos := range v.Chunks() {
			chunks[pos] = chunkState{pos: pos, cells: v.Chunk(pos)}
		}
	}
	if f := s.finder; f != nil {
		if f.split(v.Tick(), chunks); f.changed || len(s.loops) != len(f.loops) {
			syncEntities(s, loopType, loopClass, s.loops, f.loops, cellByte.compare)
			f.changed = false
		}
	}
	syncEntities(s, worldType, worldClass, s.rules, map[int]string{0: v.Rules().String()}, cmp.Compare)
	syncEntities(s, chunkType, chunkClass, s.chunks, chunks, world.ChunkPos.Compare)
	syncEntities(s, objectType, objectClass, s.objects, objects, cmp.Compare)
	for _, line := range earlier {
		s.addEvent(chatLine{line, true, line.Speech()})
	}
	for _, e := range events {
		e, _ = world.NormalizeEvent(e) // one that is no event matches no type
		if line, ok := e.(world.Chat); ok {
			if e = (chatLine{Chat: line, speech: line.Speech()}); s.finder != nil {
				s.chat = appendChat(s.chat, line)
			}
		}
		s.addEvent(e)
	}
	for _, r := range replies {
		s.addPassing(replyType, replyClass.diff(new(Reply), &r))
	}
	return s.verbs
}

func (s *Sender) addTypes() {
	s.typesSent = true
	s.rules, s.objects = sentEntities[int, string]{}, sentEntities[world.ID, world.Object]{}
	s.chunks, s.loops = sentEntities[world.ChunkPos, chunkState]{}, sentEntities[cellByte, loop]{}
	for typ := range int64(typeCount) {
		if s.offers(typ) {
			s.verbs = append(s.verbs, entity.Verb{Op: entity.AddType, Type: typ, Schema: types[typ].schema})
		}
	}
}

// syncEntities brings the entities of one type up to date. It goes in a fixed order,
// so that equal ticks give equal bytes, which compress well.
func syncEntities[K, T comparable](s *Sender, typ int64, c *class[T], known sentEntities[K, T], now map[K]T, order func(a, b K) int) {
	sub := &s.wanted[typ]
	for _, key := range slices.SortedFunc(maps.Keys(known), order) {
		if _, there := now[key]; !there || sub.changed {
			s.verbs = append(s.verbs, entity.Verb{Op: entity.Remove, Type: typ, Entity: known[key].id})
			s.free = append(s.free, known[key].id)
			delete(known, key)
		}
	}
	if sub.changed = false; !sub.on {
		return
	}
	for _, key := range slices.SortedFunc(maps.Keys(now), order) {
		before, there := known[key]
		if there && before.state == now[key] {
			continue
		}
		after := sentEntity[T]{before.id, now[key]}
		verb := entity.Verb{Op: entity.Update, Type: typ, Values: sub.filter(c.diff(&before.state, &after.state))}
		if !there {
			verb.Op, after.id = entity.Add, s.newID()
		}
		if verb.Entity = after.id; !there || len(verb.Values) > 0 {
			s.verbs = append(s.verbs, verb)
		}
		known[key] = after
	}
}

func (sub subscription) filter(values []entity.Value) []entity.Value {
	return slices.DeleteFunc(values, func(v entity.Value) bool { return sub.fields>>v.Field&1 == 0 })
}

func (s *Sender) newID() int64 {
	if last := len(s.free) - 1; last >= 0 {
		id := s.free[last]
		s.free = s.free[:last]
		return id
	}
	s.lastID++
	return s.lastID
}

func (s *Sender) addEvent(e world.Event) {
	for typ, t := range types {
		if t.values == nil {
			continue
		}
		if values, ok := t.values(e); ok {
			s.addPassing(int64(typ), values)
		}
	}
}

func (s *Sender) addPassing(typ int64, values []entity.Value) {
	if sub := s.wanted[typ]; sub.on {
		s.verbs = append(s.verbs, entity.Verb{Op: entity.Add, Type: typ, Entity: entity.Passing, Values: sub.filter(values)})
	}
}
