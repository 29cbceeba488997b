package path

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/px64/px64/world"
)

var wall = world.Cell{Block: world.Wall}

// held returns a view of the chunks that an area touches, all bare floor.
func held(area world.Rect) *world.Snapshot {
	s := &world.Snapshot{Land: map[world.ChunkPos]*world.Chunk{}, Cast: map[world.ID]world.Object{}}
	for pos := range area.Chunks() {
		s.Land[pos] = new(world.Chunk)
	}
	return s
}

func set(s *world.Snapshot, p world.Point, c world.Cell) { s.Land[p.Chunk()].Set(p, c) }

func end(from world.Point, route []world.Dir) world.Point {
	for _, d := range route {
		from = from.Step(d)
	}
	return from
}

func TestFind(t *testing.T) {
	cells := map[rune]world.Cell{
		'#': wall, 's': wall, 'g': wall,
		'D': {Block: world.Door},
		'O': {Block: world.Door, Param: 0x80},
		'p': {Pushium: world.Pushium.DefaultLook()},
	}
	const noWay = -1
	tests := []struct {
		name, rows    string
		within, steps int
	}{
		{"open ground", "S../..G", 0, 3},
		{"round a wall", "S#G", 0, 4},
		{"through an open door", "###/#SOG/###", 0, 2},
		{"not through a shut one", "###/#SDG/###", 0, noWay},
		{"round pushium", "SpG", 0, 4},
		{"round a solid object", "S@G", 0, 4},
		{"through a player", "S&G", 0, 2},
		{"out of a wall", "s.G", 0, 2},
		{"not into a wall", "S.g", 0, noWay},
		{"up to a wall", "S..g", 1, 2},
		{"near enough already", "S.G", 2, 0},
		{"a goal that is shut in", "..###/S.#G#/..###", 0, noWay},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			v := held(world.Around(world.Point{}, 10))
			from, goal := world.Point{}, Goal{Within: test.within}
			for y, row := range strings.Split(test.rows, "/") {
				for x, r := range row {
					p := world.Pt(x, y)
					set(v, p, cells[r])
					switch r {
					case 'S', 's':
						from = p
					case 'G', 'g':
						goal.At = p
					case '@':
						v.Cast[1] = world.Object{ID: 1, At: p, Flags: world.Solid}
					case '&':
						v.Cast[1] = world.Object{ID: 1, At: p, Flags: world.PlayerFlags}
					}
				}
			}
			route, err := Find(v, from, goal)
			if test.steps == noWay {
				if !errors.Is(err, ErrNoWay) {
					t.Fatalf("got %v, %v, want no way", route, err)
				}
				return
			}
			if err != nil || len(route) != test.steps || !goal.Met(end(from, route)) || !Clear(v, from, route) {
				t.Fatalf("got %v, %v, want %d clear steps to %v", route, err, test.steps, goal)
			}
		})
	}
}

func TestRouteToFarGoalLeavesTheHeldChunks(t *testing.T) {
	v := held(world.Area(0, 0, 64, 64))
	v.Land[world.ChunkPos{X: 1 << 20}] = new(world.Chunk) // out of reach, so it costs nothing
	route, err := Find(v, world.Pt(5, 5), Goal{At: world.Pt(math.MaxInt32, 20)})
	if got := end(world.Pt(5, 5), route); err != nil || got != world.Pt(64, 20) || len(route) != 74 {
		t.Fatalf("ends at %v after %d steps: %v", got, len(route), err)
	}
}

func TestRouteStaysInsideTheWorld(t *testing.T) {
	from := world.Pt(math.MaxInt32, 10)
	v := held(world.Around(from, 0))
	set(v, from.Step(world.South), wall)
	set(v, from.Add(world.Pt(-1, 1)), wall)
	route, err := Find(v, from, Goal{At: from.Add(world.Pt(0, 2))})
	if err != nil || len(route) != 6 {
		t.Fatalf("got %v, %v, want 6 steps round the west end", route, err)
	}
}

func TestClearSeesANewWall(t *testing.T) {
	v := held(world.Area(0, 0, 1, 1))
	set(v, world.Pt(2, 0), wall)
	if Clear(v, world.Point{}, []world.Dir{world.East, world.East, world.East}) {
		t.Fatal("a route through a wall is clear")
	}
}

// distances is a plain breadth-first search of an area.
func distances(v world.View, from world.Point, area world.Rect) map[world.Point]int {
	steps := map[world.Point]int{from: 0}
	for queue := []world.Point{from}; len(queue) > 0; queue = queue[1:] {
		for _, d := range world.Dirs() {
			p := queue[0].Step(d)
			if _, seen := steps[p]; !seen && area.Contains(p) && enterable(v, p, openNow) {
				steps[p] = steps[queue[0]] + 1
				queue = append(queue, p)
			}
		}
	}
	return steps
}

func TestRoutesAreShortest(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	area := world.Area(0, 0, 64, 64)
	anywhere := func() world.Point { return world.Pt(rng.IntN(64), rng.IntN(64)) }
	for range 10 {
		v := held(area)
		for range 1900 {
			set(v, anywhere(), wall)
		}
		from := anywhere()
		want := distances(v, from, area.Grow(3))
		for range 20 {
			to := anywhere()
			route, err := Find(v, from, Goal{At: to})
			steps, reachable := want[to]
			if reachable != (err == nil) || len(route) != steps || reachable && (end(from, route) != to || !Clear(v, from, route)) {
				t.Fatalf("%v to %v: got %d steps, %v; want %d, reachable %v", from, to, len(route), err, steps, reachable)
			}
		}
	}
}

// maze returns 3 by 3 chunks of corridors one cell wide, with one way between any two cells.
func maze() (*world.Snapshot, world.Rect) {
	area := world.Area(-64, -64, 192, 192)
	v := held(area)
	for p := range area.Points() {
		set(v, p, wall)
	}
	rng := rand.New(rand.NewPCG(3, 4))
	var dig func(world.Point)
	dig = func(p world.Point) {
		set(v, p, world.Cell{})
		for _, i := range rng.Perm(4) {
			between := p.Step(world.Dir(i))
			if next := between.Step(world.Dir(i)); area.Grow(-1).Contains(next) && !enterable(v, next, openNow) {
				set(v, between, world.Cell{})
				dig(next)
			}
		}
	}
	dig(world.Pt(31, 31))
	return v, area
}

func BenchmarkMaze(b *testing.B) {
	v, area := maze()
	from := world.Pt(1, 1)
	steps := distances(v, from, area)
	var near, farthest world.Point
	for p := range area.Points() {
		if steps[p] == 200 {
			near = p
		}
		if steps[p] > steps[farthest] {
			farthest = p
		}
	}
	for _, bench := range []struct {
		name string
		to   world.Point
	}{{"200 cells", near}, {"farthest cell", farthest}} {
		b.Run(bench.name, func(b *testing.B) {
			for b.Loop() {
				if route, err := Find(v, from, Goal{At: bench.to}); err != nil || len(route) != steps[bench.to] {
					b.Fatal(len(route), err)
				}
			}
			b.ReportMetric(float64(steps[bench.to]), "steps")
		})
	}
}
