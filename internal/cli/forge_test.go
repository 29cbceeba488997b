package cli

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

func runForge(t *testing.T, args ...string) (status int, output string) {
	var out bytes.Buffer
	status = run(t.Context(), append([]string{"forge"}, args...), nil, &out, &out)
	return status, out.String()
}

func readWorld(t *testing.T, dir string) *world.Snapshot {
	t.Helper()
	folder, err := store.Read(dir)
	if err != nil {
		t.Fatal(err)
	}
	chunks, err := folder.Chunks()
	if err != nil {
		t.Fatal(err)
	}
	return &world.Snapshot{Land: chunks}
}

func TestForgedWorldDoesWhatItsJSONSays(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "adder")
	status, output := runForge(t, "s = a ^ b; c = a & b", "--out", dir, "--json")
	var part struct {
		Inputs, Outputs       map[string][2]int
		Settle, Width, Height int
	}
	if err := json.Unmarshal([]byte(output), &part); err != nil || status != exitDone || part.Width*part.Height == 0 {
		t.Fatalf("status %d, output %q", status, output)
	}
	for sum := range 3 {
		for _, rules := range []string{"overhaul", "classic"} {
			chunks, before, after := readWorld(t, dir).Land, t.TempDir(), t.TempDir()
			for _, name := range []string{"a", "b"}[:sum] {
				p := world.Pt(part.Inputs[name][0], part.Inputs[name][1])
				chunks[p.Chunk()].Set(p, world.Cell{Block: world.Wall})
			}
			if err := store.Write(before, store.Settings{}, chunks); err != nil {
				t.Fatal(err)
			}
			runSim(t.Context(), before, "--ticks", strconv.Itoa(part.Settle), "--rules", rules, "--out", after)
			for bit, name := range []string{"s", "c"} {
				cell, _ := readWorld(t, after).Cell(world.Pt(part.Outputs[name][0], part.Outputs[name][1]))
				if cell.Block != world.Wirium || (cell.Param&15 != 0) != (sum>>bit&1 != 0) {
					t.Errorf("with %d inputs on under the %s rules, %s is %+v", sum, rules, name, cell)
				}
			}
		}
	}
	if status, output := runForge(t, "y = a", "--out", dir); status != exitFailed || !strings.Contains(output, "is not empty") {
		t.Errorf("a second world in the folder: status %d, output %q", status, output)
	}
}

func TestForgeWritesABlueprintOrNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("bad.blif", []byte(".inputs a\n.names a y\n2 1\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	for source, want := range map[string]string{"bad.blif": "bad.blif:3: ", "missing.v": "missing.v", "y = a &": "expression:1: "} {
		status, output := runForge(t, source, "--out", "part.6cf")
		if _, err := os.Stat("part.6cf"); err == nil || status != exitFailed || !strings.Contains(output, want) {
			t.Errorf("%s: status %d, output %q", source, status, output)
		}
	}
	if status, output := runForge(t, "y = ~a"); status != exitUsage {
		t.Errorf("with no --out: status %d, output %q", status, output)
	}
	_, output := runForge(t, "y = ~a", "--out", "part.6cf")
	data, _ := os.ReadFile("part.6cf")
	if _, err := world.ReadBlueprint(bytes.NewReader(data)); err != nil || !strings.HasPrefix(output, "1 gate in ") {
		t.Errorf("%v, output %q", err, output)
	}
}
