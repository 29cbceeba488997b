package path_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/path"
	"github.com/px64/px64/world/sim"
	"github.com/px64/px64/world/sketch"
)

// A wiredWorld is a simulation that wires are routed in.
type wiredWorld struct {
	*sim.World
	t      testing.TB
	within world.Rect
}

// drawCircuit builds a sketch, in which b is a blue wire.
func drawCircuit(t testing.TB, rules world.Rules, rows ...string) *wiredWorld {
	var r sketch.Reader
	w := &wiredWorld{t: t}
	w.check(r.ReadLine("key b wirium 01"))
	for _, row := range rows {
		w.check(r.ReadLine("|" + row))
	}
	var err error
	w.World, err = sim.New(rules)
	w.check(err)
	w.check(w.Build(r.Take()...))
	return w
}

func (w *wiredWorld) check(err error) {
	w.t.Helper()
	if err != nil {
		w.t.Fatal(err)
	}
}

func (w *wiredWorld) route(from, to world.Point) ([]world.Place, error) {
	return path.Wire{From: from, To: to, Color: 6, Within: w.within}.Route(w)
}

// wire builds a route, and returns how many of each block it has.
func (w *wiredWorld) wire(from, to world.Point) map[world.Block]int {
	w.t.Helper()
	places, err := w.route(from, to)
	w.check(err)
	return w.build(places)
}

// build returns how many of each block it has placed.
func (w *wiredWorld) build(places []world.Place) map[world.Block]int {
	w.t.Helper()
	w.check(w.Build(places...))
	blocks := map[world.Block]int{}
	for _, p := range places {
		blocks[p.Block]++
	}
	return blocks
}

// carries checks that each switch turns on the output of the same index, and no other.
func (w *wiredWorld) carries(steps int, switches, outputs []world.Point) {
	w.t.Helper()
	for on := range len(switches) + 1 { // the last round has all off
		for i, at := range switches {
			w.check(w.Build(world.Place{At: at, Block: map[bool]world.Block{true: world.Wall, false: world.Plate}[i == on], Look: world.Plate.DefaultLook()}))
		}
		w.Step(steps)
		for i, at := range outputs {
			if charged := w.Charge(at) > 0; charged != (i == on) {
				w.t.Fatalf("under the %v rules with switch %d on, output %d at %v is %v", w.Rules(), on, i, at, charged)
			}
		}
	}
}

func underBothRules(t *testing.T, test func(*testing.T, world.Rules)) {
	for _, rules := range []world.Rules{world.Overhaul, world.Classic} {
		t.Run(rules.String(), func(t *testing.T) { test(t, rules) })
	}
}

func points(xy ...int) (list []world.Point) {
	for p := range slices.Chunk(xy, 2) {
		list = append(list, world.Pt(p[0], p[1]))
	}
	return list
}

func TestAWireOfAnyLengthCarriesItsSignal(t *testing.T) {
	underBothRules(t, func(t *testing.T, rules world.Rules) {
		for _, length := range []int{2, 3, 15, 16, 17, 18, 31, 32, 33, 200} {
			for _, end := range []world.Block{world.Door, world.PNAND, world.Floor} {
				w, to := drawCircuit(t, rules, "_"), world.Pt(length, 0)
				w.check(w.Place(to, end))
				if gates := w.wire(world.Point{}, to)[world.PNAND]; gates > 1+length/15 {
					t.Errorf("%d cells have %d gates", length, gates)
				}
				w.carries(2*length+30, points(0, 0), []world.Point{to})
			}
		}
	})
}

func TestOnTheOriginalServerNoWireFallsToItsColour(t *testing.T) {
	for length := 8; length < 30; length++ {
		w, to := drawCircuit(t, world.Classic, "_"+strings.Repeat(" ", length-1)+"--D"), world.Pt(length+2, 0)
		places, err := path.Wire{To: to, Color: 6, OriginalServer: true}.Route(w)
		w.check(errors.Join(err, w.Build(places...), w.Place(world.Point{}, world.Wall)))
		w.Step(60)
		for p := range world.Area(0, 0, to.X, 1).Points() {
			if c, _ := w.Cell(p); c.Block == world.Wirium && w.Charge(p) <= 6 {
				t.Fatalf("in %d cells, the wire at %v has the charge %d", length, p, w.Charge(p))
			}
		}
	}
}

func TestWiresInSketches(t *testing.T) {
	long := func(s string, n int) string { return strings.Repeat(s, n) }
	for name, test := range map[string]struct {
		rows                    []string
		ends, switches, outputs []world.Point
		crossuhs                int
	}{
		"crosses a wire that it cannot go round": {
			[]string{"     _", "     v", "     |", "_    |   D", "     |", "     |", "     D"},
			points(0, 3, 9, 3), points(0, 3, 5, 0), points(9, 3, 5, 6), 1},
		"from a door back to a switch": {[]string{"D    _"}, points(0, 0, 5, 0), points(5, 0), points(0, 0), 0},
		"leaves a gate by its front and enters one from behind": {
			[]string{"", "", "  <_   ", "", "      D<"}, points(2, 2, 7, 4), points(3, 2), points(6, 4), 0},
		"from the weak end of a wire": {
			[]string{"_>" + long("-", 14) + "      D"}, points(15, 0, 22, 0), points(0, 0), points(22, 0), 0},
		"into a long wire": {
			[]string{"_          " + long("-", 14) + "D"}, points(0, 0, 11, 0), points(0, 0), points(25, 0), 0},
		"between two colours":           {[]string{"_>--      bbbD"}, points(3, 0, 10, 0), points(0, 0), points(13, 0), 0},
		"replaces the switch of a part": {[]string{"_>     _>--D"}, points(0, 0, 7, 0), points(0, 0), points(11, 0), 0},
		"along a passage one cell wide": {
			[]string{long("#", 44), "#_>" + long(" ", 39) + "D#", long("#", 44)}, points(2, 1, 42, 1), points(1, 1), points(42, 1), 0},
	} {
		t.Run(name, func(t *testing.T) {
			underBothRules(t, func(t *testing.T, rules world.Rules) {
				w := drawCircuit(t, rules, test.rows...)
				if test.crossuhs > 0 {
					w.within = world.Area(0, 0, 10, 7)
				}
				if strings.HasPrefix(name, "along") { // the Walls beside the first gate make it a NOT
					w.check(errors.Join(w.Place(world.Pt(2, 0), world.Floor), w.Place(world.Pt(2, 2), world.Floor)))
				}
				if got := w.wire(test.ends[0], test.ends[1])[world.Crossuh]; got != test.crossuhs {
					t.Errorf("the route has %d Crossuhs", got)
				}
				w.carries(150, test.switches, test.outputs)
			})
		})
	}
}

func TestAWireThroughAMaze(t *testing.T) {
	const rooms = 8
	underBothRules(t, func(t *testing.T, rules world.Rules) {
		for seed := range uint64(5) {
			w, random := drawCircuit(t, rules), rand.New(rand.NewPCG(seed, 1))
			w.within = world.Area(0, 0, 2*rooms+1, 2*rooms+1)
			for p := range w.within.Points() {
				w.check(w.Place(p, world.Wall))
			}
			var dig func(world.Point)
			dig = func(p world.Point) {
				w.check(w.Place(p, world.Floor))
				for _, d := range random.Perm(4) {
					door := p.Step(world.Dir(d))
					if c, _ := w.Cell(door.Step(world.Dir(d))); c.Block == world.Wall && w.within.Grow(-1).Contains(door) {
						w.check(w.Place(door, world.Floor))
						dig(door.Step(world.Dir(d)))
					}
				}
			}
			dig(world.Pt(1, 1))
			to := world.Pt(2*rooms-1, 2*rooms-1)
			w.check(errors.Join(w.Place(world.Pt(-2, 1), world.Plate), w.Place(world.Pt(-1, 1), world.PNAND),
				w.Place(world.Pt(0, 1), world.Floor), w.Place(to, world.Door)))
			w.wire(world.Pt(-2, 1), to)
			w.carries(400, points(-2, 1), []world.Point{to})
		}
	})
}

func TestManyWiresInOneAreaNeverShort(t *testing.T) {
	underBothRules(t, func(t *testing.T, rules world.Rules) {
		routed, crossuhs := 0, 0
		for seed := range uint64(6) {
			w, random := drawCircuit(t, rules), rand.New(rand.NewPCG(seed, 2))
			w.within = world.Area(-20, -20, 40, 40)
			var spots, switches, doors []world.Point
			for _, n := range random.Perm(100)[:60] {
				spots = append(spots, world.Pt(n%10*4-18, n/10*4-18))
			}
			for i, p := range spots {
				w.check(w.Place(p, []world.Block{world.Plate, world.Door, world.Wall, world.Meloder, world.Pushium}[i%5]))
			}
			for i := 0; i < len(spots); i += 5 {
				if places, err := w.route(spots[i], spots[i+1]); err == nil {
					crossuhs += w.build(places)[world.Crossuh]
					switches, doors, routed = append(switches, spots[i]), append(doors, spots[i+1]), routed+min(len(places), 1)
				}
			}
			w.carries(200, switches, doors)
		}
		if routed < 68 || crossuhs < 25 {
			t.Errorf("only %d of 72 wires were routed, with %d Crossuhs", routed, crossuhs)
		}
	})
}

func TestWiresThatCannotBeBuilt(t *testing.T) {
	w := drawCircuit(t, world.Overhaul,
		"_>-D  ###  -  ",
		"      #D# -D- ",
		"X D   ###  -  ")
	for _, test := range []struct {
		ends []world.Point
		want string
	}{
		{points(1, 0, 7, 1), "no way"},
		{points(1, 0, 11, 1), "no way"},
		{points(1, 0, 3, 0), "joined already"},
		{points(1, 0, 1, 0), "different ends"},
		{points(1, 0, 6, 0), "cannot end at a Wall"},
		{points(0, 2, 2, 2), "Crossuh"},
		{points(3, 0, 2, 2), "only take charge"},
		{points(1, 0, 1, 300), "at most 256"},
	} {
		places, err := w.route(test.ends[0], test.ends[1])
		if !strings.Contains(fmt.Sprint(err), test.want) || errors.Is(err, path.ErrNoWay) != (test.want == "no way") {
			t.Errorf("from %v to %v: got %v, %v; want %q", test.ends[0], test.ends[1], places, err, test.want)
		}
	}
}

func BenchmarkWire(b *testing.B) {
	w := drawCircuit(b, world.Overhaul, "_", "", "", "          -", "         -D-", "          -")
	for name, to := range map[string]world.Point{"screen": {X: 35, Y: 18}, "longest": {X: 256, Y: 256}, "no way": {X: 10, Y: 4}} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_, _ = w.route(world.Point{}, to)
			}
		})
	}
}
