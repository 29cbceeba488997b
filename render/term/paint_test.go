package term

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/px64/px64/internal/termtest"
	"github.com/px64/px64/world"
)

// A testPainter paints frames onto a test screen.
type testPainter struct {
	painter
	frame  Frame
	screen *termtest.Screen
}

var testSize = world.Pt(24, 4)

func newTestPainter(depth Depth, ascii bool) *testPainter {
	r := &testPainter{screen: termtest.NewScreen(testSize.X, testSize.Y)}
	r.frame.display.depth, r.ascii = depth, ascii
	_, _ = r.screen.Write([]byte(enterScreen))
	return r
}

func (r *testPainter) show(draw func(Canvas)) string {
	draw(r.frame.Clear(testSize))
	out := r.paint(nil, &r.frame)
	_, _ = r.screen.Write(out)
	return string(out)
}

func TestTheScreenEqualsEachFrame(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	words := []string{"a", "  ", "┌─┐", "世界", "e\u0301", "█ █", "🙂"}
	r := newTestPainter(TrueColor, false)
	for range 300 {
		r.show(func(c Canvas) {
			for range random.IntN(12) {
				style := Style{Color(random.IntN(3)), Color(random.IntN(2))}
				c.Print(random.IntN(testSize.X+2)-2, random.IntN(testSize.Y), words[random.IntN(len(words))], style)
			}
		})
		if got, want := r.screen.String(), r.frame.String(); got != want {
			t.Fatalf("the screen shows\n%swant\n%s", got, want)
		}
		for p := range (world.Rect{Max: testSize}).Points() {
			_, fg, bg := r.screen.At(p.X, p.Y)
			if cell := r.frame.row(p.Y)[p.X]; bg != r.sgr.bg[cell.Bg] || fg != r.sgr.fg[cell.Fg] && !cell.isSpace() {
				t.Fatalf("%v is %s on %s, want %v", p, fg, bg, cell)
			}
		}
	}
}

func TestOnlyChangesAreSent(t *testing.T) {
	r := newTestPainter(Colors16, false)
	draw := func(text string) func(Canvas) { return func(c Canvas) { c.Print(2, 1, text, Style{White, Blue}) } }
	r.show(draw("12 ms"))
	if out := r.show(draw("12 ms")); out != "" {
		t.Errorf("the same frame again sent %q", out)
	}
	if out, want := r.show(draw("13 ms")), beginFrame+"\x1b[2;4H\x1b[44m3"+endFrame; out != want {
		t.Errorf("one changed digit sent %q, want %q", out, want)
	}
}

func TestFallbacks(t *testing.T) {
	for depth, want := range map[Depth]string{
		TrueColor: "\x1b[38;2;255;85;85;48;2;0;0;170m", Colors256: "\x1b[38;5;203;48;5;19m",
		Colors16: "\x1b[91;44m", Colors8: "\x1b[1;31;44m", NoColor: "\x1b[0;7m",
	} {
		out := newTestPainter(depth, true).show(func(c Canvas) { c.Print(0, 0, "┌─→☻世é", Style{LightRed, Blue}) })
		if !strings.Contains(out, want+"+->@??") || strings.ContainsFunc(out, func(r rune) bool { return r > '~' }) {
			t.Errorf("depth %d sent %q, want ASCII after %q", depth, out, want)
		}
	}
}

func TestDetect(t *testing.T) {
	for env, want := range map[string]Profile{
		"TERM=xterm-256color COLORTERM=truecolor":            {Depth: TrueColor},
		"TERM=tmux-256color LANG=en_GB.utf8":                 {Depth: Colors256, multiplexer: true},
		"TERM=screen COLORTERM=truecolor":                    {Depth: Colors256, multiplexer: true},
		"TERM=xterm COLORTERM=24bit STY=1.pts-0":             {Depth: Colors256, multiplexer: true},
		"TERM=screen COLORTERM=truecolor TMUX=/tmp/s":        {Depth: TrueColor, multiplexer: true},
		"TERM=vt100-256color":                                {Depth: Colors256, console: true},
		"TERM=something-new":                                 {Depth: Colors256},
		"TERM=xterm LANG=de_DE.ISO-8859-1":                   {Depth: Colors16, ASCII: true},
		"TERM=linux":                                         {Depth: Colors8, console: true},
		"TERM=vt100 LANG=en_US.UTF-8 LC_ALL=C":               {Depth: NoColor, ASCII: true, console: true},
		"TERM=xterm-256color COLORTERM=truecolor NO_COLOR=1": {Depth: NoColor, FixedDepth: true},
	} {
		got, err := Detect(func(name string) string {
			_, rest, _ := strings.Cut(" "+env, " "+name+"=")
			value, _, _ := strings.Cut(rest, " ")
			return value
		})
		if got != want || err != nil {
			t.Errorf("%s: got depth %d, ASCII %v, console %v, %v", env, got.Depth, got.ASCII, got.console, err)
		}
	}
	if _, err := Detect(func(string) string { return "dumb" }); err == nil {
		t.Error("accepted a dumb terminal")
	}
}

func FuzzTextStaysText(f *testing.F) {
	for _, seed := range []string{"\x1b]0;title\a", "\x1b[2J\r\n", "\u009b31m\u202e", "\xff\u0301\u0301\u0301世\ufe0f", "👨‍👩‍👧"} {
		f.Add(seed, 3)
	}
	f.Fuzz(func(t *testing.T, text string, x int) {
		r := newTestPainter(Colors256, false)
		r.show(func(c Canvas) { c.Sub(1, 1, 9, 1).Print(x%16, 0, text, Style{White, Black}) })
		r.screen.Until(t, "nothing", func() bool { return true })
		rows := strings.Split(r.screen.String(), "\n")
		if Width(rows[1]) > 10 || rows[0]+rows[2] != "" {
			t.Errorf("the text left its canvas:\n%s", r.screen)
		}
	})
}
