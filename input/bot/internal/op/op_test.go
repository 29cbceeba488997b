package op

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/px64/px64/world"
)

// newInterpreter returns an interpreter whose world has one chunk, the bot at (10, 10), ann at (3, 4) and someone invisible.
func newInterpreter() (Interpreter, *world.Snapshot) {
	s := &world.Snapshot{
		Land: map[world.ChunkPos]*world.Chunk{{}: {}},
		Cast: map[world.ID]world.Object{
			world.Self: {ID: world.Self, Name: "bot", Kind: world.KindPlayer, At: world.Pt(10, 10)},
			2:          {ID: 2, Name: "ann", Kind: world.KindPlayer, Flags: world.PlayerFlags, At: world.Pt(3, 4)},
			3:          {ID: 3, Name: "ghost", Kind: world.KindPlayer},
		},
	}
	return Interpreter{View: s, Host: "example.org"}, s
}

// call makes an operation from a name and untyped arguments such as "x=1".
func call(line string) Op {
	words := strings.Fields(line)
	o := Op{Name: words[0]}
	for _, word := range words[1:] {
		switch name, value, _ := strings.Cut(word, "="); name {
		case "id":
			o.Ent.ID = ID(value)
		case "from":
			o.From = ID(value)
		case "to":
			o.To = ID(value)
		default:
			o.Ent.Attrs = append(o.Ent.Attrs, Attr{name, Untyped(value)})
		}
	}
	return o
}

func build(x, y int, b world.Block, char uint8, color world.Color) Build {
	return Build{[]world.Place{{At: world.Pt(x, y), Block: b, Look: world.Look{Char: char, Color: color}}}}
}

func TestInterpret(t *testing.T) {
	wall := []ID{"wall"}
	tests := []struct {
		op   Op
		want Action
	}{
		{call("Move dir=East"), Do{world.Move{Dir: world.East}}},
		{call("move id=self dy=-1"), Do{world.Move{Dir: world.North}}},
		{call("move x=0 y=0"), Goto{}},
		{call("goto x=-4 y=1.0 within=2"), Goto{world.Pt(-4, 1), 2}},
		{call("goto to=ann dx=1"), Goto{At: world.Pt(4, 4)}},
		{call("goto id=example.org:world#5#-2"), Goto{At: world.Pt(5, -2)}},
		{Op{Name: "goto", Ent: Ent{Loc: &Loc{Ref: "2", At: world.Pt(0, 1)}}}, Goto{At: world.Pt(3, 5)}},
		{call("follow name=ANN"), Follow{2, 1}},
		{call("follow"), StopFollowing{}},
		{call("place x=5 y=0 block=wall"), build(5, 0, world.Wall, 219, 7)},
		{call("place x=5 y=0 block=P-NAND dir=north Colour=0x1F"), build(5, 0, world.PNAND, 24, 0x1F)},
		{call("place x=5 y=0 block=wall char=7"), build(5, 0, world.Wall, 7, 7)},
		{call("place x=5 y=0 block=wall char=☺"), build(5, 0, world.Wall, 1, 7)},
		{Op{Name: "place", Ent: Ent{Types: wall, Loc: &Loc{}, Attrs: Attrs{{"char", String("7")}, {"color", Delete{}}}}}, build(0, 0, world.Wall, '7', 0)},
		{Op{Name: "place", Ent: Ent{Loc: &Loc{At: world.Pt(5, 5)}, Contains: []Ent{{Types: wall, Loc: &Loc{At: world.Pt(1, 0)}}}}}, build(6, 5, world.Wall, 219, 7)},
		{Op{Name: "place", Ent: Ent{ID: World, Contains: []Ent{{ID: "#8#1", Types: wall}}}}, build(8, 1, world.Wall, 219, 7)},
		{call("talk from=self to=world say=hi\x1b"), Do{world.Say{Text: "hi"}}},
		{call("talk to=2 say=hi"), Do{world.Say{Text: "/msg ann hi"}}},
		{call("look x=0 y=0 w=8 h=4"), Look{Area: world.Area(0, 0, 8, 4)}},
		{call("look id=world#1#2"), Look{Area: world.Area(1, 2, 1, 1)}},
		{call("look"), Look{Area: world.Around(world.Pt(10, 10), 16)}},
		{Op{Name: "look", Ent: Ent{Stamp: "3", Attrs: Attrs{{"x", Range{-2, -1}}, {"y", Range{0, 0}}}}}, Look{world.Area(-2, 0, 2, 1), "3"}},
		{call("look id=2"), Inspect{ID: 2}},
		{call("listen events=Talk,sound"), Listen{[]string{"sound", "talk"}}},
	}
	s, _ := newInterpreter()
	for _, test := range tests {
		if got, err := s.Interpret(test.op); err != nil || !reflect.DeepEqual(got, test.want) {
			t.Errorf("%+v: got %+v, %v, want %+v", test.op, got, err, test.want)
		}
	}
}

func TestInterpretNamesTheCause(t *testing.T) {
	s, _ := newInterpreter()
	for line, cause := range map[string]string{
		"dance":                              `unknown operation "dance"`,
		"move":                               `"dir" is missing`,
		"move dir=up":                        `unknown direction "up"`,
		"move id=2 dir=east":                 `only "self"`,
		"sync from=ann":                      `only as "self"`,
		"goto x=1":                           `"y" is missing`,
		"goto x=1.5 y=0":                     `"x": "1.5" is not a whole number`,
		"goto x=2147483648 y=0":              "is not from -2147483648 to 2147483647",
		"goto dx=2147483647":                 "edge of the world",
		"goto x=1 y=1 dx=1":                  "given twice",
		"place x=0 y=0":                      `"block" is missing`,
		"place x=0 y=0 block=lava":           `unknown block "lava"`,
		"place x=0 y=0 block=wall colr=1":    `unknown argument "colr"`,
		"place x=0 y=0 block=wall color=256": "not from 0 to 255",
		"place x=0 y=0 block=wall char=€":    "code page 437 has no",
		"place x=0 y=0 block=wall dir=east":  "faces nowhere",
		"place x=0 y=0 color=1 colour=2":     "given twice",
		"talk say=":                          "is empty",
		"wait ticks=-1":                      "not from 0 to",
		"follow name=ghost":                  `no "ghost"`,
		"follow id=self":                     "itself",
		"look x=0 y=0 w=513 h=512":           "limit is 262144 cells",
		"look x=0 y=0 w=2147483647 h=1":      "2048 on a side",
		"look x=0 y=0 w=0":                   "not from 1 to",
		"look x=2147483647 y=0 w=2":          "edge of the world",
		"look id=other.org:2":                "another server",
		"look id=world#1":                    "not a cell",
		"look id=2#arm":                      "only the world has parts",
		"find":                               "say what to find",
		"find block=wall radius=1000":        "not from 0 to 255",
		"listen events=rain":                 `unknown event "rain"`,
	} {
		if got, err := s.Interpret(call(line)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %+v, %v, want %q", line, got, err, cause)
		}
	}
}

func TestLookAroundTheBotStopsAtTheEdgeOfTheWorld(t *testing.T) {
	s, snapshot := newInterpreter()
	snapshot.Cast[world.Self] = world.Object{ID: world.Self, At: world.Pt(math.MaxInt32, math.MinInt32)}
	action, err := s.Interpret(call("look"))
	want := world.Area(math.MaxInt32-defaultLookRadius, math.MinInt32, defaultLookRadius+1, defaultLookRadius+1)
	if look, _ := action.(Look); err != nil || look.Area != want {
		t.Errorf("got %+v, %v, want %v", action, err, want)
	}
}

func TestTypes(t *testing.T) {
	s, _ := newInterpreter()
	describe := func(id string) Ent {
		action, err := s.Interpret(call("look id=" + id))
		if err != nil {
			t.Fatal(err)
		}
		return action.(Describe).Type
	}
	if gate := describe("P-NAND"); !slices.Equal(gate.Types, []ID{"block", "solid"}) || gate.Get("char") != Int(26) || gate.Get("param") != Int(0) {
		t.Errorf("pnand is %+v", gate)
	}
	if param := describe("pushium").Get("param"); param != nil {
		t.Errorf("pushium inherits the param %v, which it deletes", param)
	}
	for id, want := range map[string][]ID{"entity": {"block", "solid", "object", "operation"}, "player": {"2", Self}} {
		if got := describe(id).Instances; !slices.Equal(got, want) {
			t.Errorf("the instances of %s are %v, want %v", id, got, want)
		}
	}
}

func TestLookWithStampGetsOnlyChanges(t *testing.T) {
	var m History
	_, v := newInterpreter()
	set := func(x int, c world.Cell) {
		chunk := v.Land[world.ChunkPos{}].Clone()
		chunk.Set(world.Pt(x, 0), c)
		v.Land[world.ChunkPos{}] = chunk
	}
	look := func(since Stamp) *Sight { return m.Look(v, Look{world.Area(0, 0, 8, 8), since}).Sight }
	wall := world.Cell{Block: world.Wall}
	set(0, wall)
	set(1, wall)
	first := look("")
	if len(first.Cells) != 2 || len(first.Objects) != 1 || first.Partial {
		t.Fatalf("at first: %+v", first)
	}
	if same := look(first.Stamp); same.Stamp != first.Stamp || !same.Partial || len(same.Cells)+len(same.Objects)+len(same.Gone) > 0 {
		t.Fatalf("with no change: %+v", same)
	}

	set(1, world.Cell{})
	set(2, wall)
	ann := v.Cast[2]
	ann.At.X = 20
	v.Cast[2] = ann
	next := look(first.Stamp)
	if !slices.Equal(next.Cells, []Cell{{At: world.Pt(1, 0)}, {world.Pt(2, 0), wall}}) || !slices.Equal(next.Gone, []world.ID{2}) {
		t.Fatalf("after changes: %+v", next)
	}
	want := Ent{ID: "2", Stamp: next.Stamp, Loc: &Loc{At: ann.At}, Attrs: Attrs{}}
	if got := m.Inspect(v, Inspect{2, first.Objects[0].Stamp}).Ent; !reflect.DeepEqual(got, want) {
		t.Fatalf("ann has changed by %+v", got)
	}

	for i := range maxStamps {
		set(9, world.Cell{Block: world.Wall, Param: uint8(i)})
		look("")
	}
	if late := look(next.Stamp); late.Partial || len(late.Cells) != 2 || len(m.states) != maxStamps {
		t.Fatalf("with a forgotten stamp: %+v", late)
	}
	if got := m.Inspect(v, Inspect{2, next.Stamp}).Ent; got.Stamp != next.Stamp || got.Loc != nil || len(got.Attrs) > 0 {
		t.Fatalf("ann stood still, and changed by %+v", got)
	}
}

func TestEvent(t *testing.T) {
	for _, test := range []struct {
		event world.Event
		names []string
		want  bool
	}{
		{world.Chat{From: 2}, DefaultEvents(), true},
		{world.Chat{From: world.Self}, DefaultEvents(), false},
		{world.Sound{}, DefaultEvents(), false},
		{world.Sound{}, eventNames, true},
		{world.Missed{Count: 1}, nil, true},
	} {
		if got := len(Events([]world.Event{test.event}, test.names)) == 1; got != test.want {
			t.Errorf("%#v with %v: reported is %v", test.event, test.names, got)
		}
	}
}
