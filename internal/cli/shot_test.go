package cli

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/internal/shareddata"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

func runShot(t *testing.T, settings string, args ...string) (path string, status int, output string) {
	home := t.TempDir()
	t.Setenv("PX64_HOME", home)
	if err := os.WriteFile(filepath.Join(home, "settings.toml"), []byte(settings), 0o666); err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	path = filepath.Join(home, "shot.png")
	status = run(t.Context(), append([]string{"shot", "--out", path}, args...), nil, &out, &out)
	return path, status, out.String()
}

func readPNG(t *testing.T, path string) image.Image {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	img, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	return img
}

// colorsIn returns the CGA colours in one cell of a picture at scale 2, a bit for each.
func colorsIn(img image.Image, cell world.Point) (set uint16) {
	var cga color.Palette
	for _, c := range assets.CGA() {
		cga = append(cga, c)
	}
	for p := range world.Area(cell.X*16, cell.Y*16, 16, 16).Points() {
		set |= 1 << cga.Index(img.At(p.X, p.Y))
	}
	return set
}

// The fonts differ, so the test compares which colours each cell has.
func TestShotMatchesTheOriginalGamesPicture(t *testing.T) {
	original := readPNG(t, shareddata.Path(t, "data/world-2011.png"))
	path, status, output := runShot(t, "", shareddata.Path(t, "data/world-2011"), "--region", "-15,-12,32,24")
	if status != exitDone {
		t.Fatal(output)
	}
	ours, player := readPNG(t, path), world.Pt(15, 12)
	for cell := range world.Area(0, 0, 32, 24).Points() {
		if got, want := colorsIn(ours, cell), colorsIn(original, cell); got != want && cell != player {
			t.Errorf("cell %v has the colours %016b, want %016b", cell.Sub(player), got, want)
		}
	}
}

func TestShotDrawsAroundTheSpawnInThePlayersPalette(t *testing.T) {
	palette := "palette = [" + strings.Repeat("'#000000', ", 7) + strings.Repeat("'#123456', ", 9) + "]"
	path, status, output := runShot(t, palette, wireWorld(t), "--scale", "1")
	if status != exitDone {
		t.Fatal(output)
	}
	if img := readPNG(t, path); img.Bounds().Max != image.Pt(512, 384) || img.At(256, 192) != (color.RGBA{0x12, 0x34, 0x56, 0xFF}) {
		t.Errorf("the picture is %v, with %v in the middle", img.Bounds(), img.At(256, 192))
	}
}

func TestShotOfAServerEqualsThatOfItsFolder(t *testing.T) {
	dir := t.TempDir()
	chunks := map[world.ChunkPos]*world.Chunk{{}: {}, {X: 17}: {}}
	for pos, chunk := range chunks {
		chunk.Set(world.Pt(1, 1), world.Cell{Block: world.Wall, Face: world.Look{Char: uint8('a' + pos.X), Color: 7}})
	}
	if err := store.Write(dir, store.Settings{}, chunks); err != nil {
		t.Fatal(err)
	}
	_, address := livetest.Serve(t, server.Config{Dir: dir, Password: "secret"})
	t.Setenv(passwordVariable, "secret")
	var pictures []image.Image
	for _, source := range []string{dir, address} {
		path, status, output := runShot(t, "", source, "--region", "0,0,1100,2", "--scale", "1")
		if status != exitDone {
			t.Fatal(output)
		}
		pictures = append(pictures, readPNG(t, path))
	}
	if !reflect.DeepEqual(pictures[0], pictures[1]) {
		t.Error("the pictures differ")
	}
}

func TestShotSaysWhatIsWrong(t *testing.T) {
	dir := wireWorld(t)
	for _, c := range []struct {
		args   []string
		status int
		want   string
	}{
		{[]string{dir, "--region", "1,2,3"}, exitUsage, "four whole numbers"},
		{[]string{dir, "--region", "1,2,0,4"}, exitUsage, "above 0"},
		{[]string{dir, "--region", "0,0,99999,99999"}, exitUsage, "smaller region"},
		{[]string{dir, "--scale", "0"}, exitUsage, "scale of at least 1"},
		{[]string{dir, "--out", t.TempDir()}, exitFailed, "writing the picture"},
		{[]string{"ftp://localhost"}, exitUsage, "no address"},
		{[]string{filepath.Join(dir, "absent")}, exitFailed, "absent"},
	} {
		if _, status, output := runShot(t, "", c.args...); status != c.status || !strings.Contains(output, c.want) {
			t.Errorf("%v: status %d, %q; want %d, %q", c.args, status, output, c.status, c.want)
		}
	}
}
