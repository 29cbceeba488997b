//go:build unix

package e2e

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/internal/termtest"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

// A protocol is a terminal that has it, and the most bytes that a step may cost there.
type protocol struct {
	name      string
	model     termtest.Model
	stepBytes int
}

func protocols() []protocol {
	return []protocol{{"kitty", termtest.Kitty(), 10_000}, {"sixel", termtest.Xterm(), 60_000}}
}

// launchOn starts px64 at 100 by 30 on a model of a terminal. Nothing reads its output yet.
func launchOn(t testing.TB, model termtest.Model, home string, args ...string) *player {
	p := launch(t, command(t, home, args...), 100, 30)
	p.SetModel(model, func(reply string) { _, _ = p.keyboard.WriteString(reply) }) // it fails once the game has ended
	must(t, pty.Setsize(p.keyboard, &pty.Winsize{Cols: 100, Rows: 30, X: uint16(100 * model.Char.X), Y: uint16(30 * model.Char.Y)}))
	return p
}

// starterHome returns a home with the starter world in its folder "w".
func starterHome(t testing.TB) string {
	home := t.TempDir()
	chunks, _ := assets.Starter()
	must(t, store.Write(filepath.Join(home, "w"), store.Settings{}, chunks))
	return home
}

// shows waits until the screen's first rows are what px64 shot draws around a player. It
// leaves out the cells next to the player, where the cursor is.
func (p *player) shows(home string, player world.Point, rows, zoom int) {
	p.t.Helper()
	side, size := 8*zoom, image.Pt(800, 16*rows)
	w, h := (size.X+side-1)/side, (size.Y+side-1)/side
	area, file := world.Area(player.X-w/2, player.Y-h/2, w, h), filepath.Join(p.t.TempDir(), "shot.png")
	region := fmt.Sprintf("--region=%d,%d,%d,%d", area.Min.X, area.Min.Y, w, h)
	if out, err := command(p.t, home, "shot", "w", region, "--scale", fmt.Sprint(zoom), "--out", file).CombinedOutput(); err != nil {
		p.t.Fatalf("px64 shot: %v: %s", err, out)
	}
	data, err := os.ReadFile(file)
	must(p.t, err)
	shot, err := png.Decode(bytes.NewReader(data))
	must(p.t, err)
	p.Until(p.t, fmt.Sprintf("the picture around %v at zoom %d", player, zoom), func() bool {
		pixels := p.Pixels()
		for at := range world.Area(0, 0, size.X, size.Y).Points() {
			nearPlayer := world.Around(player, 2).Contains(area.Min.Add(world.Pt(at.X/side, at.Y/side)))
			if !nearPlayer && !termtest.SameColor(pixels.RGBAAt(at.X, at.Y), color.RGBAModel.Convert(shot.At(at.X, at.Y)).(color.RGBA)) {
				return false
			}
		}
		return true
	})
}

func (p *player) expectNoImages() {
	p.t.Helper()
	p.Until(p.t, "the images to go", func() bool { return p.Restored() && !p.HasImages() })
}

func TestPicturesEqualShots(t *testing.T) {
	for _, protocol := range protocols() {
		t.Run(protocol.name, func(t *testing.T) {
			t.Parallel()
			home := starterHome(t)
			p := launchOn(t, protocol.model, home, "--world", "w", "--record", "game.px64")
			go io.Copy(p.Screen, p.keyboard)
			p.shows(home, world.Point{}, 28, 2)

			// Down the path and along the road, past signs and trees.
			var at world.Point
			most := 0
			for i := range 24 {
				key, d := "s", world.South
				if i >= 6 {
					key, d = "d", world.East
				}
				before := p.Written()
				at = at.Step(d)
				p.press(key)
				p.sees(fmt.Sprintf("\n %d, %d ", at.X, at.Y))
				most = max(most, p.Written()-before)
			}
			if t.Logf("a step cost at most %d bytes", most); most >= protocol.stepBytes {
				t.Errorf("a step cost %d bytes, want under %d", most, protocol.stepBytes)
			}
			p.shows(home, at, 28, 2)

			p.press("q")
			p.sees("Back to the game")
			if under := p.Pixels().RGBAAt(400, 224); under.A != 0 {
				t.Error("the picture is drawn where the menu is")
			}
			p.press("\x1b[27u")
			p.shows(home, at, 28, 2)

			p.press("V")
			p.sees("Walk the keys to")
			if p.HasImages() {
				t.Error("images are left under the text")
			}
			p.press("V")
			p.shows(home, at, 28, 2)
			p.press("}")
			p.sees("Zoom 3")
			p.shows(home, at, 28, 3)
			p.quit()
			p.expectNoImages()

			replay := launchOn(t, protocol.model, home, "replay", "game.px64", "--graphics", protocol.name)
			go io.Copy(replay.Screen, replay.keyboard)
			replay.Until(t, "a picture", replay.HasImages)
			must(t, replay.cmd.Process.Signal(syscall.SIGTERM))
			replay.expectNoImages()
		})
	}
}

// At zoom 3 every third row of text lies across two cells.
func TestTheMouseLandsOnTheCellInAPicture(t *testing.T) {
	t.Parallel()
	p := launchOn(t, termtest.Kitty(), t.TempDir(), "--world", "empty")
	go io.Copy(p.Screen, p.keyboard)
	p.Until(t, "a picture", p.HasImages)
	p.press("}z")
	p.sees("Zoom 3")
	// The view is 34 by 19 cells, so the player's starts at the pixel (17*24, 9*24).
	for pixel, cell := range map[image.Point]string{{5*24 - 1, 4*24 - 1}: " -13, -6 ", {5 * 24, 5*24 + 1}: " -12, -4 "} {
		p.press(p.Click(pixel))
		p.sees(cell)
	}
}

func TestTheMapIsAPicture(t *testing.T) {
	t.Parallel()
	p := launchOn(t, termtest.Kitty(), starterHome(t), "--world", "w")
	go io.Copy(p.Screen, p.keyboard)
	p.Until(t, "a picture", p.HasImages)
	p.press("m")
	p.sees("Map 1:2")
	// Four pixels to a cell. The sign "PLATE AND DOOR" is on magenta, from (-18, -4) to (-3, -4).
	magenta := assets.CGA()[5]
	p.Until(t, "the sign", func() bool {
		pixels, y := p.Pixels(), (56-4)*4
		return pixels.RGBAAt((100-18)*4, y) == magenta && pixels.RGBAAt((100-3)*4+3, y+3) == magenta &&
			pixels.RGBAAt((100-18)*4-1, y) != magenta && pixels.RGBAAt((100-3)*4+4, y) != magenta
	})
}

// BenchmarkPictureStep walks up and down the starter world's road at 100 by 30, with
// characters of 8 by 16. It times from writing a key to reading the last byte of its
// frame. Run it with -benchtime 300x or so.
func BenchmarkPictureStep(b *testing.B) {
	for _, protocol := range protocols() {
		b.Run(protocol.name, func(b *testing.B) {
			p := launchOn(b, protocol.model, starterHome(b), "--world", "w")
			buffer := make([]byte, 64<<10)
			// await reads frames until one shows a text, and returns when that one ended.
			await := func(text string) (at time.Time, size int) {
				for frame := []byte{}; !bytes.Contains([]byte(p.String()), []byte(text)) || !p.HasImages(); frame = frame[:0] {
					for !bytes.Contains(frame, []byte(frameEnd)) {
						n, err := p.keyboard.Read(buffer)
						must(b, err)
						frame = append(frame, buffer[:n]...)
					}
					at, size = time.Now(), size+len(frame)
					_, _ = p.Write(frame)
				}
				return at, size
			}
			step := func(key string, to world.Point) (time.Duration, int) {
				time.Sleep(35 * time.Millisecond) // a key's repeat
				began := time.Now()
				p.press(key)
				ended, size := await(fmt.Sprintf("\n %d, %d ", to.X, to.Y))
				return ended.Sub(began), size
			}
			await("\n 0, 0 ")
			for y := range 6 {
				step("s", world.Pt(0, y+1))
			}
			var times []time.Duration
			var sizes []int
			for x := 0; b.Loop(); {
				key := "d"
				if x++; (len(times)+40)/80%2 == 1 {
					key, x = "a", x-2
				}
				took, size := step(key, world.Pt(x, 6))
				times, sizes = append(times, took), append(sizes, size)
			}
			go io.Copy(p.Screen, p.keyboard)
			p.quit()
			cpu := p.cmd.ProcessState.UserTime() + p.cmd.ProcessState.SystemTime()
			b.ReportMetric(milliseconds(cpu)/float64(len(times)), "cpu-ms/step") // all that the process did
			slices.Sort(times)
			slices.Sort(sizes)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(milliseconds(times[len(times)/2]), "ms-median")
			b.ReportMetric(milliseconds(times[len(times)*99/100]), "ms-p99")
			b.ReportMetric(float64(sizes[len(sizes)/2]), "bytes-median")
			b.ReportMetric(float64(sizes[len(sizes)-1]), "bytes-most")
		})
	}
}
