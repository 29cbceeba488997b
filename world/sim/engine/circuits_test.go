package engine_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// Each folder in testdata/circuits is a one-chunk world, with what 64pixels 0.2.2
// did to it: a line for each cell whose look changed in a tick.
const recordedTicks = 80

func TestCircuitsMatchTheOriginal(t *testing.T) {
	dirs, _ := filepath.Glob("testdata/circuits/*")
	if len(dirs) == 0 {
		t.Fatal("no circuits found")
	}
	// The second place puts most circuits across the corner of four chunks.
	for _, origin := range []world.Point{{}, {X: -9, Y: -68}} {
		for _, dir := range dirs {
			t.Run(fmt.Sprint(filepath.Base(dir), origin), func(t *testing.T) {
				recording, err := os.ReadFile(filepath.Join(dir, "changes.txt"))
				if err != nil {
					t.Fatal(err)
				}
				want := strings.Split(strings.TrimSpace(strings.ReplaceAll(string(recording), "\r", "")), "\n")
				got := changesOf(chunkFile(t, filepath.Join(dir, "0", "chunk0.cnk")), origin)
				for i := range min(len(got), len(want)) {
					if got[i] != want[i] {
						t.Fatalf("change %d is %q, want %q", i+1, got[i], want[i])
					}
				}
				if len(got) != len(want) {
					t.Fatalf("%d changes, want %d", len(got), len(want))
				}
			})
		}
	}
}

// changesOf runs a circuit with its corner at origin, and lists what changes.
func changesOf(circuit *world.Chunk, origin world.Point) (lines []string) {
	w := engine.NewUnbounded(world.Classic, nil)
	for at, cell := range circuit.Cells() {
		w.Apply(engine.SetCell{At: origin.Add(at), Cell: cell})
	}
	circuit = circuit.Clone()
	for tick, was := 1, world.Freeze(w); tick <= recordedTicks; tick++ {
		w.Step()
		now, next := world.Freeze(w), circuit.Clone()
		for pos := range world.Area(origin.X, origin.Y, world.ChunkSize, world.ChunkSize).Chunks() {
			for at, cell := range orBlank(was.Land[pos]).Diff(orBlank(now.Land[pos])) {
				if at = pos.Origin().Add(at).Sub(origin); at.Chunk() == (world.ChunkPos{}) {
					next.Set(at, cell)
				}
			}
		}
		for at, cell := range circuit.Diff(next) {
			if look := recorded(cell); look != recorded(circuit.Cell(at)) {
				lines = append(lines, fmt.Sprint(tick, at.X, at.Y)+" "+strings.Trim(fmt.Sprint(look), "[]"))
			}
		}
		was, circuit = now, next
	}
	return lines
}

// recorded returns what a recording shows of a cell.
func recorded(c world.Cell) (look [7]uint8) {
	look = [7]uint8{uint8(c.Block), c.Look().Char, uint8(c.Look().Color), c.Pushium.Char, uint8(c.Pushium.Color), c.Bullet}
	if c.Open() {
		look[6] = 1
	}
	return look
}

func orBlank(c *world.Chunk) *world.Chunk {
	if c == nil {
		return new(world.Chunk)
	}
	return c
}

func chunkFile(t testing.TB, path string) *world.Chunk {
	t.Helper()
	f, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	chunk, err := world.ReadChunk(f)
	if err != nil {
		t.Fatal(err)
	}
	return chunk
}
