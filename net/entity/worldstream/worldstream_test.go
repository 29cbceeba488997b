package worldstream

import (
	"bytes"
	"io"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/px64/px64/internal/gametest"
	"github.com/px64/px64/net/entity"
	"github.com/px64/px64/world"
)

// A pipe carries verbs through their bytes to a receiver.
type pipe struct {
	t testing.TB
	Receiver
	wire bytes.Buffer
	out  *entity.Encoder
	in   *entity.Decoder

	frames int
	verbs  []entity.Verb
}

func newPipe(t testing.TB) *pipe {
	p := &pipe{t: t}
	p.out, p.in = entity.NewEncoder(&p.wire), entity.NewDecoder(&p.wire)
	return p
}

func (p *pipe) carry(verbs []entity.Verb) (events []world.Event) {
	p.t.Helper()
	for _, f := range Split(entity.Frame{Verbs: verbs}) {
		if err := p.out.Encode(f); err != nil {
			p.t.Fatal(err)
		}
		f, err := p.in.Decode()
		if err != nil {
			p.t.Fatal(err)
		}
		more, err := p.Apply(f)
		if err != nil {
			p.t.Fatal(err)
		}
		p.frames, p.verbs, events = p.frames+1, append(p.verbs, f.Verbs...), append(events, more...)
	}
	return events
}

func TestEveryEvent(t *testing.T) {
	ann := world.Object{ID: 3, Kind: 2, Team: 1, Flags: 0x1FF, Look: world.Look{Char: 1, Color: 2}, Health: 4, At: world.Pt(-9, 1<<30), Name: "änn"}
	events := []world.Event{
		world.Chat{From: world.System, Name: "n", Text: "hello", Tints: []world.Tint{{Offset: 0, Color: 3}, {Offset: 4, Color: 15}}},
		world.Joined{Object: ann}, world.Left{Object: ann},
		world.Placed{By: 3, Place: world.Place{At: ann.At, Block: world.Pushium, Look: ann.Look}},
		world.Sound{At: ann.At, Block: world.Meloder, Note: 114, On: true},
		world.Hurt{Health: 2}, world.Refused{Reason: "locked"}, world.MapChanged{}, world.Missed{Count: 300},
	}
	if got := newPipe(t).carry(NewCompactSender().Verbs(&world.Snapshot{}, events)); !reflect.DeepEqual(got, events) {
		t.Errorf("got  %v\nwant %v", got, events)
	}
}

func TestChatIsMadeSafe(t *testing.T) {
	hostile := world.Chat{Text: "é\x1b[2J", Tints: []world.Tint{{Offset: 1}, {Offset: 3}, {Offset: 2}, {Offset: 99}}}
	got := newPipe(t).carry(NewCompactSender().Verbs(&world.Snapshot{}, []world.Event{hostile}))
	if want := (world.Chat{Text: "é[2J", Tints: []world.Tint{{Offset: 3}}}); !reflect.DeepEqual(got[0], want) {
		t.Errorf("got %v, want %v", got[0], want)
	}
}

func TestEveryByteOfLargeViews(t *testing.T) {
	noise := rand.NewChaCha8([32]byte{})
	view := &world.Snapshot{RuleSet: world.Classic, Land: map[world.ChunkPos]*world.Chunk{}}
	for x := range 8 {
		chunk := new(world.Chunk)
		for at := range world.Area(0, 0, world.ChunkSize, world.ChunkSize).Points() {
			var cell [10]byte
			noise.Read(cell[:])
			chunk.Set(at, world.CellFromBytes(cell))
		}
		view.Land[world.ChunkPos{X: -x}] = chunk
	}
	p := newPipe(t)
	p.carry(NewCompactSender().Verbs(view, nil))
	if err := gametest.Differ(p.View(0), view); err != nil || p.frames != 2 {
		t.Errorf("in %d frames: %v", p.frames, err)
	}
}

func TestASubscriberGetsOnlyWhatItAskedFor(t *testing.T) {
	game, p := gametest.New(3, 4, 2), newPipe(t)
	game.Activity = 20
	var s Sender
	// received subscribes, plays for a while, and lists the fields that came.
	received := func(op entity.Op, typ int64, fields ...int) []string {
		if err := s.Subscribe(entity.Verb{Op: op, Type: typ, Fields: fields}); err != nil {
			t.Fatal(err)
		}
		p.verbs = nil
		for range 50 {
			p.carry(s.Verbs(game, game.Play()))
		}
		names := map[string]bool{}
		for _, v := range p.verbs {
			for _, value := range v.Values {
				names[v.Schema.Name+"."+v.Schema.Fields[value.Field].Name] = true
			}
		}
		return slices.Sorted(maps.Keys(names))
	}
	if got := received(entity.Subscribe, objectType, 0, 1, 500, -1); !slices.Equal(got, []string{"object.x", "object.y"}) {
		t.Errorf("a subscriber to positions got %v", got)
	}
	if got := received(entity.Subscribe, objectType, 3); !slices.Equal(got, []string{"object.name"}) {
		t.Errorf("after changing to names it got %v", got)
	}
	if got := received(entity.Unsubscribe, objectType); got != nil || len(p.objects) != 0 {
		t.Errorf("after unsubscribing it got %v, and holds %d objects", got, len(p.objects))
	}
	if err := s.Subscribe(entity.Verb{Op: entity.Subscribe, Type: loopType}); err == nil {
		t.Error("subscribed to a type that was never offered")
	}
}

func TestAStreamFromALaterVersion(t *testing.T) {
	add := func(typ int64, name string, fields []entity.Field, values ...entity.Value) []entity.Verb {
		return []entity.Verb{
			{Op: entity.AddType, Type: typ, Schema: &entity.Schema{Name: name, Fields: fields}},
			{Op: entity.Add, Type: typ, Entity: typ, Values: values},
		}
	}
	p := newPipe(t)
	p.carry(slices.Concat(
		add(1, "weather", []entity.Field{{Name: "x", Kind: entity.Float32}}, entity.Value{Float: 1}),
		add(2, "world", []entity.Field{{Name: "rules", Kind: entity.String}}, entity.Value{Text: "hexagonal"}),
		add(3, "object",
			[]entity.Field{{Name: "hat", Kind: "mesh"}, {Name: "y", Kind: entity.Int}, {Name: "id", Kind: entity.Int}},
			entity.Value{Text: "tall"}, entity.Value{Field: 1, Int: -4}, entity.Value{Field: 2, Int: 9}),
	))
	want := &world.Snapshot{Cast: map[world.ID]world.Object{9: {ID: 9, At: world.Pt(0, -4)}}}
	if err := gametest.Differ(p.View(0), want); err != nil {
		t.Error(err)
	}
}

func FuzzReceiver(f *testing.F) {
	var seed bytes.Buffer
	out, s := entity.NewEncoder(&seed), NewCompactSender()
	for tick := range world.Tick(16) {
		chunk := new(world.Chunk)
		chunk.Set(world.Pt(1, 1), world.Cell{Param: uint8(tick % 2)})
		view := &world.Snapshot{Time: tick, Land: map[world.ChunkPos]*world.Chunk{{}: chunk}, Cast: map[world.ID]world.Object{1: {ID: 1}}}
		said := []world.Event{world.Chat{Text: "hi", Tints: []world.Tint{{Offset: 1}}}}
		if err := out.Encode(entity.Frame{Time: int64(tick), Verbs: s.Verbs(view, said)}); err != nil {
			f.Fatal(err)
		}
	}
	f.Add(seed.Bytes())
	f.Fuzz(func(t *testing.T, data []byte) {
		var r Receiver
		for in := entity.NewDecoder(bytes.NewReader(data)); ; {
			frame, err := in.Decode()
			if err != nil {
				return
			}
			if _, err := r.Apply(frame); err != nil {
				return
			}
			// Whatever was understood can be sent again.
			again := entity.Frame{Verbs: NewCompactSender().Verbs(r.View(world.Tick(frame.Time)), nil)}
			if err := entity.NewEncoder(io.Discard).Encode(Split(again)[0]); err != nil {
				t.Fatal(err)
			}
		}
	})
}

func TestVerbsNeedNoEncodingToBeApplied(t *testing.T) {
	s, r := NewCompactSender(), new(Receiver)
	for _, objects := range []map[world.ID]world.Object{{1: {ID: 1}, 2: {ID: 2}}, {2: {ID: 2, Name: "bob"}}} {
		view := &world.Snapshot{Cast: objects}
		events, err := r.Apply(entity.Frame{Verbs: s.Verbs(view, []world.Event{&world.Hurt{Health: 2}, nil})})
		if err != nil || !slices.Equal(events, []world.Event{world.Hurt{Health: 2}}) {
			t.Fatalf("got the events %v and the error %v", events, err)
		}
		if err := gametest.Differ(r.View(0), view); err != nil {
			t.Error(err)
		}
	}
	bad := entity.Verb{Op: entity.Add, Type: objectType, Entity: 9, Values: []entity.Value{{Field: 99}}}
	if _, err := r.Apply(entity.Frame{Verbs: []entity.Verb{{Op: entity.AddType}, bad}}); err == nil {
		t.Error("a value outside the schema gave no error")
	}
}

func TestRecentChatIsRepeatedAsHistory(t *testing.T) {
	s, view := NewCompactSender(), new(world.Snapshot)
	for i := range maxChatHistory + 10 {
		s.Verbs(view, []world.Event{world.Chat{From: world.ID(i)}})
	}
	s.Restart()
	p := newPipe(t)
	if events := p.carry(s.Verbs(view, nil)); len(events) > 0 || len(p.Chat()) != maxChatHistory || p.Chat()[0].From != 10 {
		t.Errorf("got the events %v and the history %v", events, p.Chat())
	}
}
