package term

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/internal/termtest"
	"github.com/px64/px64/world"
)

// A modelTerminal is a Terminal on a model of a real one. Use it inside synctest.
type modelTerminal struct {
	*Terminal
	t   *testing.T
	tty *termtest.Tty

	mu   sync.Mutex
	sent bytes.Buffer
}

func openModel(t *testing.T, model termtest.Model, profile Profile) *modelTerminal {
	m := &modelTerminal{t: t, tty: termtest.NewTty(30, 9)}
	m.tty.SetModel(model)
	m.tty.Output = writerFunc(func(data []byte) (int, error) {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.sent.Write(data)
		return m.tty.Screen.Write(data)
	})
	var err error
	if m.Terminal, err = New(suspendableTty{m.tty, m.expectNoImages}, profile); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(m.Close)
	m.settle()
	return m
}

// settle waits for all that is on its way, and returns what was sent since the last call.
func (m *modelTerminal) settle() string {
	m.t.Helper()
	synctest.Wait()
	m.tty.Until(m.t, "nothing", func() bool { return true })
	for len(m.Events()) > 0 {
		<-m.Events()
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	defer m.sent.Reset()
	return m.sent.String()
}

func (m *modelTerminal) expectNoImages() {
	m.t.Helper()
	if m.tty.HasImages() || !m.tty.Restored() {
		m.t.Errorf("images are left: %v; modes are restored: %v", m.tty.HasImages(), m.tty.Restored())
	}
}

// pattern is a scene in all the colours, with some tiles that are alike. seed changes part of it.
func pattern(x, y, seed int) Color {
	if y>>6&1 == 0 {
		return Color(x >> 3 & 1)
	}
	return Color(uint(x>>1*7+y*y+x>>4&1*seed) % uint(colorCount))
}

// show draws the pattern above the last row, with text over it, and checks every pixel of the screen.
func (m *modelTerminal) show(corner image.Point, zoom, seed int, texts ...world.Rect) (sent string) {
	m.t.Helper()
	c := m.Canvas()
	w, h := c.Size()
	img, char := c.Sub(1, 1, w-1, h-2).Picture(corner, zoom), c.CharSize()
	for y := img.Rect.Min.Y; y < img.Rect.Max.Y; y++ {
		for x := img.Rect.Min.X; x < img.Rect.Max.X; x++ {
			img.SetColorIndex(x, y, uint8(pattern(x, y, seed)))
		}
	}
	for _, r := range texts {
		c.Sub(r.Min.X, r.Min.Y, r.Size().X, r.Size().Y).Fill(Black)
		c.Print(r.Min.X, r.Min.Y, "a世", Style{White, Blue})
	}
	m.Show()
	sent = m.settle()
	if got, want := m.tty.String(), m.frame.String(); got != want {
		m.t.Fatalf("the screen shows\n%swant\n%s", got, want)
	}
	pixels, palette := m.tty.Pixels(), assets.CGA()
	for p := range world.Area(0, 0, w*char.X, h*char.Y).Points() {
		var want color.RGBA
		if c.At(p.X/char.X, p.Y/char.Y).kind == inPicture {
			index := pattern(corner.X+(p.X-char.X)/zoom, corner.Y+(p.Y-char.Y)/zoom, seed)
			if m.frame.display.registers == 16 && index > White {
				index = uiColors[index].substitute
			}
			want = index.rgb(palette)
			want.A = 0xFF
		}
		if got := pixels.RGBAAt(p.X, p.Y); !termtest.SameColor(got, want) {
			m.t.Fatalf("at zoom %d from %v, the pixel %v is %v, want %v", zoom, corner, p, got, want)
		}
	}
	return sent
}

func eachModel(t *testing.T, test func(t *testing.T, m *modelTerminal, model termtest.Model)) {
	small := termtest.Xterm()
	small.Registers, small.MaxImage, small.Char = 16, image.Pt(100, 50), image.Pt(7, 13)
	for name, model := range map[string]termtest.Model{
		"kitty": termtest.Kitty(), "konsole": termtest.Konsole(), "xterm": termtest.Xterm(), "small sixels": small,
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) { test(t, openModel(t, model, Profile{}), model) })
		})
	}
}

func TestTheScreenEqualsEachPicture(t *testing.T) {
	eachModel(t, func(t *testing.T, m *modelTerminal, _ termtest.Model) {
		random := rand.New(rand.NewPCG(1, 2))
		corner, zoom, seed, frames := image.Pt(-40, 30), 2, 0, 30
		if testing.Short() {
			frames = 6
		}
		var texts []world.Rect
		for range frames {
			switch random.IntN(6) {
			case 0:
				zoom = 1 + random.IntN(5)
			case 1:
				seed++
			case 2:
				texts = append(texts, world.Area(random.IntN(30), random.IntN(9), random.IntN(12), random.IntN(4)))
			case 3:
				texts = texts[min(1, len(texts)):]
			default:
				corner = corner.Add(image.Pt(random.IntN(41)-20, random.IntN(41)-20))
			}
			m.show(corner, zoom, seed, texts...)
		}
		if sent := m.show(corner, zoom, seed, texts...); sent != "" {
			t.Errorf("the same frame again sent %d bytes", len(sent))
		}
	})
}

func TestNoImageIsLeftBehind(t *testing.T) {
	eachModel(t, func(t *testing.T, m *modelTerminal, model termtest.Model) {
		show := func() { m.show(image.Pt(0, 40), 2, 0) }
		show()
		m.tty.Resize(20, 6)
		m.settle()
		show()
		model.Char = image.Pt(6, 12)
		m.tty.SetModel(model)
		if m.settle(); m.Canvas().CharSize() != model.Char {
			t.Errorf("after a change of font a character is %v", m.Canvas().CharSize())
		}
		show()
		if err := m.Suspend(); err != nil {
			t.Fatal(err)
		}
		m.settle()
		show()

		m.SetGraphics(TextOnly)
		showNumber(m.Terminal, 1)
		if m.settle(); m.tty.HasImages() {
			t.Error("images are left under text")
		}
		m.SetGraphics(AutoGraphics)
		show()
		m.readers.Go(func() { panic("on purpose") })
		if m.settle(); crash.Catch(m.Close) == nil {
			t.Error("the panic was lost")
		}
		m.expectNoImages()
	})
}

func TestKittySendsATileOnceAndHoldsABoundedNumber(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := openModel(t, termtest.Kitty(), Profile{})
		m.show(image.Pt(0, 60), 2, 0)
		m.show(image.Pt(200, 60), 2, 0)
		if sent := m.show(image.Pt(1, 61), 2, 0); strings.Contains(sent, "a=t") {
			t.Error("sent tiles again")
		}
		for n := range 400 {
			img := m.Canvas().Sub(0, 0, 1, 1).Picture(image.Point{}, 16)
			img.Pix[n%50] = uint8(1 + n/50)
			m.Show()
			if sent := m.settle(); strings.Contains(sent, "i=300") {
				t.Fatal("the terminal holds 300 tiles")
			}
		}
		m.show(image.Pt(0, 60), 2, 0)
	})
}

func TestSixelsAreDrawnAgainWhenTheWindowGetsTheFocus(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := openModel(t, termtest.Xterm(), Profile{})
		m.show(image.Point{}, 2, 0)
		_, _ = m.tty.Screen.Write([]byte("\x1b[2J")) // they are lost
		m.tty.Type("\x1b[I")
		m.settle()
		m.show(image.Point{}, 2, 0)
	})
}

func TestGraphicsAreChosenByAsking(t *testing.T) {
	with := func(m termtest.Model, change func(*termtest.Model)) termtest.Model { change(&m); return m }
	tmux := with(termtest.Xterm(), func(m *termtest.Model) { m.Identity = 'T' })
	for name, c := range map[string]struct {
		model   termtest.Model
		profile Profile
		want    Graphics
		err     error
	}{
		"both":             {termtest.Konsole(), Profile{}, Kitty, nil},
		"sixel by choice":  {termtest.Konsole(), Profile{Graphics: Sixel}, Sixel, nil},
		"text by choice":   {termtest.Kitty(), Profile{Graphics: TextOnly}, 0, nil},
		"silence":          {termtest.Model{}, Profile{}, 0, errNoGraphics},
		"forced on silent": {termtest.Model{}, Profile{Graphics: Kitty}, Kitty, nil},
		"tmux with sixel":  {tmux, Profile{}, 0, errMultiplexer},
		"forced on tmux":   {tmux, Profile{Graphics: Sixel}, 0, errMultiplexer},
		"stale TMUX":       {termtest.Kitty(), Profile{multiplexer: true}, Kitty, nil},
		"TERM=vt340":       {termtest.Xterm(), Profile{Depth: NoColor, console: true}, Sixel, nil},
		"NO_COLOR":         {termtest.Kitty(), Profile{Depth: NoColor, FixedDepth: true}, 0, errNoColor},
		"four colours":     {with(termtest.Xterm(), func(m *termtest.Model) { m.Registers = 4 }), Profile{}, 0, errNoGraphics},
		"no size":          {with(termtest.Kitty(), func(m *termtest.Model) { m.Char = image.Point{} }), Profile{}, 0, errNoCharSize},
	} {
		synctest.Test(t, func(t *testing.T) {
			if d, err := openModel(t, c.model, c.profile).display(); d.graphics != c.want || err != c.err {
				t.Errorf("%s: got %v and %v, want %v and %v", name, d.graphics, err, c.want, c.err)
			}
		})
	}
}

func TestAMultiplexerIsSentNoControlString(t *testing.T) {
	terminal := &Terminal{profile: Profile{Depth: Colors256}}
	terminal.features.features.multiplexer = true
	if queries := terminal.firstQueries(); strings.Contains(queries, "\x1b\\") {
		t.Errorf("sent %q", queries)
	}
}

func TestTheTerminalCorrectsTheDepth(t *testing.T) {
	for name, c := range map[string]struct {
		model   termtest.Model
		profile Profile
		want    string
	}{
		"says true colour": {termtest.Xterm(), Profile{Depth: Colors16}, "38;2;0;0;170"},
		"theme's colours":  {termtest.Xterm(), Profile{Depth: Colors16, FixedDepth: true}, "34"},
		"GNU screen":       {termtest.Model{Identity: 'S'}, Profile{Depth: TrueColor}, "38;5;19"},
	} {
		synctest.Test(t, func(t *testing.T) {
			m := openModel(t, c.model, c.profile)
			showNumber(m.Terminal, 0)
			m.settle()
			if _, fg, _ := m.tty.At(0, 0); fg != c.want {
				t.Errorf("%s: blue is %s, want %s", name, fg, c.want)
			}
		})
	}
}

func TestRowsKeepTheirColumnsWhereAmbiguousCharactersAreWide(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := openModel(t, termtest.Model{Identity: 19, WideAmbiguous: true}, Profile{})
		c, style := m.Canvas(), Style{White, Black}
		c.SetSquare(0, 0, '┌', '─', style)
		c.SetSquare(2, 0, '○', ' ', style)
		c.SetSquare(4, 0, '○', ' ', style)
		c.Print(5, 0, "]", style)
		c.Print(0, 1, "┌─█·┐|", style)
		c.Print(0, 2, "да!", style)
		for y := range 3 {
			c.Print(6, y, "|", style)
		}
		m.Show()
		m.settle()
		if got, want := strings.TrimSpace(m.tty.String()), "┌○o]|\n+- .+||\nда! |"; got != want {
			t.Errorf("the screen shows\n%s\nwant\n%s", got, want)
		}
	})
}

func TestTheMouseIsInCharactersAndPixels(t *testing.T) {
	for _, c := range []struct {
		model termtest.Model
		want  image.Point
	}{{termtest.Kitty(), image.Pt(21, 19)}, {termtest.Konsole(), image.Pt(20, 25)}} {
		synctest.Test(t, func(t *testing.T) {
			m := openModel(t, c.model, Profile{})
			for _, graphics := range []Graphics{AutoGraphics, TextOnly} {
				m.SetGraphics(graphics)
				canvas := m.Canvas().Sub(1, 1, 9, 5)
				m.settle()
				m.tty.Type(m.tty.Click(image.Pt(29, 35)))
				event := (<-m.Events()).(*tcell.EventMouse)
				if x, y := event.Position(); x != 3 || y != 2 || graphics != TextOnly && canvas.MousePixel(event) != c.want {
					t.Errorf("%v: the mouse is on %d, %d, pixel %v; want 3, 2 and %v", graphics, x, y, canvas.MousePixel(event), c.want)
				}
			}
		})
	}
}

// The link takes every write at once, as SSH does, and delivers it late.
func TestOnlyASlowLinkFallsBackToText(t *testing.T) {
	for name, c := range map[string]struct {
		bytesPerSecond int
		delay, stall   time.Duration
		want           error
	}{
		"slow":      {bytesPerSecond: 20_000, want: ErrSlowLink},
		"far":       {bytesPerSecond: 2_000_000, delay: 600 * time.Millisecond},
		"one stall": {bytesPerSecond: 2_000_000, stall: 5 * time.Second},
	} {
		synctest.Test(t, func(t *testing.T) {
			tty := termtest.NewTty(30, 9)
			tty.SetModel(termtest.Xterm())
			var free time.Time
			writes := 0
			tty.Output = writerFunc(func(data []byte) (int, error) {
				wait := max(time.Until(free), 0) + time.Second*time.Duration(len(data))/time.Duration(c.bytesPerSecond) + time.Microsecond
				if writes++; writes == 8 {
					wait += c.stall
				}
				free, data = time.Now().Add(wait), bytes.Clone(data)
				time.AfterFunc(wait+c.delay, func() { _, _ = tty.Screen.Write(data) })
				return len(data), nil
			})
			terminal, err := New(tty, Profile{})
			if err != nil {
				t.Fatal(err)
			}
			random := rand.New(rand.NewPCG(1, 2))
			for range 24 {
				if canvas := terminal.Canvas(); canvas.CharSize().X > 0 {
					img := canvas.Picture(image.Point{}, 2)
					for i := range img.Pix {
						img.Pix[i] = uint8(random.IntN(4))
					}
				}
				terminal.Show()
				time.Sleep(400 * time.Millisecond)
			}
			if err := terminal.GraphicsError(); !errors.Is(err, c.want) {
				t.Errorf("%s: got %v, want %v", name, err, c.want)
			}
			if terminal.SetGraphics(AutoGraphics); terminal.GraphicsError() != nil {
				t.Errorf("%s: pictures are not tried again", name)
			}
			terminal.Close()
			time.Sleep(time.Minute)
		})
	}
}

func FuzzReplies(f *testing.F) {
	for _, seed := range []string{"6;16;8t", "4;99999999;1t", "?62;4c", "?2;0;1;1S", "?1;0;17S", ">84;0;0c", "?1016;2$y", "2;3R", "t"} {
		f.Add(seed, "?62;4c")
	}
	f.Fuzz(func(t *testing.T, first, second string) {
		terminal := &Terminal{tty: termtest.NewTty(6, 3)}
		terminal.features.update(func(f *features) {
			f.wanted = Sixel
			f.read(&reply{kind: '[', body: first}, tcell.WindowSize{Width: 6, Height: 3})
			f.read(&reply{kind: '[', body: second}, tcell.WindowSize{Width: 6, Height: 3})
		})
		if c := terminal.Canvas(); c.CharSize().X > 0 {
			img := c.Picture(image.Point{}, 1)
			for i := range img.Pix {
				img.Pix[i] = uint8(i % int(colorCount))
			}
			if out := new(painter).paint(nil, &terminal.frame); !bytes.Contains(out, []byte("\x1bP")) {
				t.Errorf("sent no sixels in %q", out)
			}
		}
	})
}
