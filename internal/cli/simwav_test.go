package cli

import (
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

// oneNoteWorld saves a world whose one meloder, far from the spawn, sounds once.
func oneNoteWorld(t *testing.T, note uint8) string {
	chunk := new(world.Chunk)
	chunk.Set(world.Pt(0, 0), world.Cell{Block: world.Wall, Face: world.Wall.DefaultLook()})
	chunk.Set(world.Pt(1, 0), world.Cell{Block: world.PNAND, Face: world.PNAND.DefaultLook()})
	chunk.Set(world.Pt(2, 0), world.Cell{Block: world.Meloder, Face: world.Look{Char: note, Color: 7}})
	dir := t.TempDir()
	if err := store.Write(dir, store.Settings{}, map[world.ChunkPos]*world.Chunk{{X: 9}: chunk}); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestSimWritesAWAVFileThatIsInTuneAndInTime(t *testing.T) {
	for _, c := range []struct {
		rules   string
		note    uint8
		hz      float64
		seconds int
	}{{"overhaul", 114, 440, 1}, {"overhaul", 115, 452.89, 1}, {"classic", 90, 220, 3}} {
		path := filepath.Join(t.TempDir(), "out.wav")
		if status, output := runSim(t.Context(), oneNoteWorld(t, c.note), "--ticks", "30", "--rules", c.rules, "--wav", path); status != exitDone {
			t.Fatal(output)
		}
		file, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		le := binary.LittleEndian
		rate, frame, pcm := int(le.Uint32(file[24:])), int(le.Uint16(file[32:])), file[44:]
		if string(file[8:16]) != "WAVEfmt " || int(le.Uint32(file[40:])) != len(pcm) || len(pcm) != c.seconds*rate*frame {
			t.Fatalf("%+v: %d bytes of sound after the header %q", c, len(pcm), file[:44])
		}
		var rises []int
		for i := 1; i < len(pcm)/frame; i++ {
			if int16(le.Uint16(pcm[(i-1)*frame:])) <= 500 && int16(le.Uint16(pcm[i*frame:])) > 500 {
				rises = append(rises, i)
			}
		}
		if len(rises) < 50 {
			t.Fatalf("%+v: next to nothing was played", c)
		}
		hz := 48 * float64(rate) / float64(rises[49]-rises[1])
		if secondStep := rate * c.seconds / 30; math.Abs(hz-c.hz) > 0.5 || rises[0]/100 != secondStep/100 {
			t.Errorf("%+v: %.2f Hz from frame %d", c, hz, rises[0])
		}
	}
}

func TestSimRefusesAWAVFileThatItCannotWrite(t *testing.T) {
	dir := oneNoteWorld(t, 0)
	for want, args := range map[string][]string{
		"never changes":      {"--ticks", "1", "--wav", filepath.Join(dir, "a.wav")},
		"too many for --wav": {"--ticks", "9000000000000000000", "--wav", filepath.Join(t.TempDir(), "a.wav")},
		"writing the sound":  {"--ticks", "1", "--wav", t.TempDir()},
	} {
		if status, output := runSim(t.Context(), append(args, dir)...); status == exitDone || !strings.Contains(output, want) {
			t.Errorf("%v: status %d, %q; want %q", args, status, output, want)
		}
	}
}
