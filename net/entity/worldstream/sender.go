package worldstream

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/px64/px64/net/entity"
	"github.com/px64/px64/world"
)

// A Sender turns views into verbs. The zero Sender has no subscriptions, and
// so describes its types and then says nothing.
type Sender struct {
	wanted    [typeCount]subscription
	described bool

	settings told[int, settings]
	objects  told[world.ID, world.Object]
	chunks   told[world.ChunkPos, land]
	loops    told[spot, loop]
	finder   *finder // nil unless loops are sought

	lastID int64
	free   []int64 // IDs to use again, which keeps them short
	verbs  []entity.Verb
}

type subscription struct {
	on     bool
	fields uint64 // a bit for each
	fresh  bool   // it has changed, so the type's entities start over
}

// told is the entities of one type, as the receiver knows them.
type told[K comparable, T any] map[K]tracked[T]

type tracked[T any] struct {
	id    int64
	state T
}

// NewCompactSender returns a sender of everything, in the fewest bytes: it tells
// what repeats as loops. Its views' ticks must be its frames' times.
func NewCompactSender() *Sender {
	s := &Sender{finder: &finder{chunks: map[world.ChunkPos]*watched{}, loops: map[spot]loop{}}}
	for typ := range s.wanted {
		s.wanted[typ] = subscription{on: true, fields: ^uint64(0), fresh: true}
	}
	return s
}

// offers reports whether s has a type. Loops are an archiver's, and replies a live sender's.
func (s *Sender) offers(typ int64) bool {
	archives := s.finder != nil
	return worldType <= typ && typ < typeCount && (typ != loopType || archives) && (typ != replyType || !archives)
}

// Subscribe takes an [entity.Subscribe] or an [entity.Unsubscribe], which replaces
// what was asked of that type before. Fields that the type lacks are ignored.
func (s *Sender) Subscribe(v entity.Verb) error {
	if !s.offers(v.Type) {
		return fmt.Errorf("there is no type %d to subscribe to: use the number from its ADDENTITYTYPE", v.Type)
	}
	sub := subscription{on: v.Op == entity.Subscribe, fresh: true}
	for _, field := range v.Fields {
		sub.fields |= 1 << uint(field)
	}
	s.wanted[v.Type] = sub
	return nil
}

// Restart makes the next verbs tell everything from the start. They belong in
// a frame marked [entity.Key].
func (s *Sender) Restart() { *s = Sender{wanted: s.wanted, finder: s.finder} }

// Verbs returns the verbs for a tick: what has changed since the last view,
// then the events, then the replies. They are valid until the next call.
func (s *Sender) Verbs(v world.View, events []world.Event, replies ...Reply) []entity.Verb {
	s.verbs = s.verbs[:0]
	if !s.described {
		s.describe()
	}
	objects, chunks := map[world.ID]world.Object{}, map[world.ChunkPos]land{}
	for o := range v.Objects() {
		objects[o.ID] = o
	}
	if s.wanted[chunkType].on { // a live view does work for each chunk that it hands out
		for pos := range v.Chunks() {
			chunks[pos] = land{pos: pos, cells: v.Chunk(pos)}
		}
	}
	if f := s.finder; f != nil {
		if f.split(v.Tick(), chunks); f.changed || len(s.loops) != len(f.loops) {
			sync(s, loopType, loopClass, s.loops, f.loops, spot.compare)
			f.changed = false
		}
	}
	sync(s, worldType, worldClass, s.settings, map[int]settings{0: {v.Rules().String()}}, cmp.Compare)
	sync(s, chunkType, chunkClass, s.chunks, chunks, world.ChunkPos.Compare)
	sync(s, objectType, objectClass, s.objects, objects, cmp.Compare)
	for _, e := range events {
		s.event(e)
	}
	for _, r := range replies {
		s.pass(replyType, replyClass.diff(new(Reply), &r))
	}
	return s.verbs
}

func (s *Sender) describe() {
	s.described = true
	s.settings, s.objects = told[int, settings]{}, told[world.ID, world.Object]{}
	s.chunks, s.loops = told[world.ChunkPos, land]{}, told[spot, loop]{}
	for typ := range int64(typeCount) {
		if s.offers(typ) {
			s.verbs = append(s.verbs, entity.Verb{Op: entity.AddType, Type: typ, Schema: types[typ].schema})
		}
	}
}

// Earlier marks a line of chat as said before, so that a [Receiver] takes it
// as history and not as an event.
func Earlier(line world.Chat) world.Event { return chatLine{line, true} }

// sync brings the entities of one type up to date. It goes in order, so that
// like ticks give like bytes.
func sync[K, T comparable](s *Sender, typ int64, c *class[T], known told[K, T], now map[K]T, order func(a, b K) int) {
	sub := &s.wanted[typ]
	for _, key := range slices.SortedFunc(maps.Keys(known), order) {
		if _, there := now[key]; !there || sub.fresh {
			s.verbs = append(s.verbs, entity.Verb{Op: entity.Remove, Entity: known[key].id})
			s.free = append(s.free, known[key].id)
			delete(known, key)
		}
	}
	if sub.fresh = false; !sub.on {
		return
	}
	for _, key := range slices.SortedFunc(maps.Keys(now), order) {
		before, there := known[key]
		if there && before.state == now[key] {
			continue
		}
		after := tracked[T]{before.id, now[key]}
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

func (s *Sender) event(e world.Event) {
	if line, ok := e.(world.Chat); ok {
		e = chatLine{Chat: line}
	}
	for typ, t := range types {
		if t.describe == nil {
			continue
		}
		if values, ok := t.describe(e); ok {
			s.pass(int64(typ), values)
		}
	}
}

func (s *Sender) pass(typ int64, values []entity.Value) {
	if sub := s.wanted[typ]; sub.on {
		s.verbs = append(s.verbs, entity.Verb{Op: entity.Add, Type: typ, Entity: entity.Passing, Values: sub.filter(values)})
	}
}
