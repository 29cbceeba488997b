package world

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"strings"
)

// A Point is the position of a cell.
type Point struct{ X, Y int }

// Pt is short for Point{x, y}.
func Pt(x, y int) Point { return Point{x, y} }

// Add returns p moved by q.
func (p Point) Add(q Point) Point { return Point{p.X + q.X, p.Y + q.Y} }

// Sub returns the offset from q to p.
func (p Point) Sub(q Point) Point { return Point{p.X - q.X, p.Y - q.Y} }

// Step returns the cell next to p in direction d.
func (p Point) Step(d Dir) Point { return p.Add(d.Offset()) }

// Steps returns how many steps lie between p and q on open ground.
func (p Point) Steps(q Point) int {
	return max(p.X-q.X, q.X-p.X) + max(p.Y-q.Y, q.Y-p.Y)
}

// Chunk returns the chunk that holds p.
func (p Point) Chunk() ChunkPos { return ChunkPos{p.X >> chunkShift, p.Y >> chunkShift} }

// InChunk returns p relative to the north-west corner of its chunk.
func (p Point) InChunk() Point { return Point{p.X & (ChunkSize - 1), p.Y & (ChunkSize - 1)} }

// Valid reports whether p exists: wires and files carry 32-bit coordinates.
func (p Point) Valid() bool {
	return min(p.X, p.Y) >= math.MinInt32 && max(p.X, p.Y) <= math.MaxInt32
}

// Compare orders points as text is read: by Y, then by X.
func (p Point) Compare(q Point) int {
	return cmp.Or(cmp.Compare(p.Y, q.Y), cmp.Compare(p.X, q.X))
}

func (p Point) String() string { return fmt.Sprintf("(%d, %d)", p.X, p.Y) }

// A ChunkPos is the position of a chunk, counted in chunks.
type ChunkPos struct{ X, Y int }

// Origin returns the chunk's north-west cell.
func (c ChunkPos) Origin() Point { return Point{c.X << chunkShift, c.Y << chunkShift} }

// Step returns the chunk next to c in direction d.
func (c ChunkPos) Step(d Dir) ChunkPos { return ChunkPos(Point(c).Step(d)) }

// Valid reports whether the chunk's cells exist.
func (c ChunkPos) Valid() bool { return Point(c).Valid() && c.Origin().Valid() }

// Compare orders chunks by Y, then by X.
func (c ChunkPos) Compare(d ChunkPos) int { return Point(c).Compare(Point(d)) }

func (c ChunkPos) String() string { return "chunk " + Point(c).String() }

// A Rect is the cells from Min up to, but not including, Max.
type Rect struct{ Min, Max Point }

// Area returns the w by h cells whose north-west corner is (x, y).
func Area(x, y, w, h int) Rect { return Rect{Point{x, y}, Point{x + w, y + h}} }

// Around returns the square that reaches r cells from p on every side.
func Around(p Point, r int) Rect { return Area(p.X, p.Y, 1, 1).Grow(r) }

// Size returns the width and the height.
func (r Rect) Size() Point { return r.Max.Sub(r.Min) }

// Empty reports whether r has no cell.
func (r Rect) Empty() bool { return r.Min.X >= r.Max.X || r.Min.Y >= r.Max.Y }

// Grow returns r with n more cells on every side.
func (r Rect) Grow(n int) Rect { return Rect{r.Min.Sub(Point{n, n}), r.Max.Add(Point{n, n})} }

// Clamp returns the cell of r that is nearest to p. r should not be empty.
func (r Rect) Clamp(p Point) Point {
	return Point{max(r.Min.X, min(p.X, r.Max.X-1)), max(r.Min.Y, min(p.Y, r.Max.Y-1))}
}

// Contains reports whether p is one of r's cells.
func (r Rect) Contains(p Point) bool {
	return r.Min.X <= p.X && p.X < r.Max.X && r.Min.Y <= p.Y && p.Y < r.Max.Y
}

// Points yields r's cells row by row.
func (r Rect) Points() iter.Seq[Point] {
	return func(yield func(Point) bool) {
		for y := r.Min.Y; y < r.Max.Y; y++ {
			for x := r.Min.X; x < r.Max.X; x++ {
				if !yield(Point{x, y}) {
					return
				}
			}
		}
	}
}

// Chunks yields the chunks that r touches, leaving out any beyond the edge of
// the world.
func (r Rect) Chunks() iter.Seq[ChunkPos] {
	return func(yield func(ChunkPos) bool) {
		if r.Empty() {
			return
		}
		first, last := Point(r.Min.Chunk()), Point(r.Max.Sub(Point{1, 1}).Chunk())
		for p := range (Rect{first, last.Add(Point{1, 1})}).Points() {
			if c := ChunkPos(p); c.Valid() && !yield(c) {
				return
			}
		}
	}
}

// A Dir is one of the four directions.
type Dir uint8

// The directions, numbered as on the wire.
const (
	West Dir = iota
	East
	North
	South
)

var dirs = [...]struct {
	name   string
	offset Point
}{
	West:  {"west", Point{-1, 0}},
	East:  {"east", Point{1, 0}},
	North: {"north", Point{0, -1}},
	South: {"south", Point{0, 1}},
}

// Dirs lists the directions in the order in which the rules try them.
func Dirs() [4]Dir { return [4]Dir{West, East, North, South} }

// ParseDir reads a direction's name, in any case.
func ParseDir(name string) (Dir, error) {
	for _, d := range Dirs() {
		if strings.EqualFold(strings.TrimSpace(name), d.String()) {
			return d, nil
		}
	}
	return 0, fmt.Errorf("unknown direction %q: use west, east, north or south", name)
}

// Offset returns one step in direction d.
func (d Dir) Offset() Point { return dirs[d&3].offset }

// Opposite returns the direction that faces d.
func (d Dir) Opposite() Dir { return d ^ 1 }

// Clockwise returns d turned a quarter to the right.
func (d Dir) Clockwise() Dir {
	return [...]Dir{West: North, North: East, East: South, South: West}[d&3]
}

func (d Dir) String() string { return dirs[d&3].name }
