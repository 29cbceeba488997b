package app

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// click waits for some words to show, and clicks on them.
func (g *game) click(words string) {
	g.t.Helper()
	g.Until(g.t, words, func() bool {
		for y, row := range strings.Split(g.String(), "\n") {
			if before, _, found := strings.Cut(row, words); found {
				at := fmt.Sprintf("\x1b[<0;%d;%d", term.Width(before)+1, y+1)
				g.Type(at+"M", at+"m")
				return true
			}
		}
		return false
	})
}

func TestTextBeginsAtOnceAndTheArrowsMoveIt(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	g.Type("T\x7fHi q\rux", "\x1b[B\x1b[C", "a\rb")
	g.shows(1, 0, "Hi q", "ux  ", "   a", "   b")
	g.Type("\x1bu") // Esc and u, in one read
	g.shows(1, 2, "    ", "    ")
	g.sees("Hi q", "ux") // as words, now that the Text tool is closed
}

func TestTheMouseAloneBuildsCopiesAndTurns(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	g.click("tools")
	g.click("Line")
	g.Type(mouse(leftDown, 2, 0), mouse(leftDown|dragged, 4, 0), mouseUp(4, 0))
	g.shows(2, 0, "███")
	g.click("tools")
	g.click("Select")
	g.Type(mouse(leftDown, 2, 0), mouse(leftDown|dragged, 4, 0), mouseUp(4, 0))
	g.click("copy")
	g.sees("Copied 3x1")
	g.click("tools")
	g.click("Paste")
	g.click("r turn")
	g.Type(mouse(leftDown, 6, 0), mouse(leftDown|dragged, 7, 0), mouseUp(7, 0), "2") // the mouse slips
	g.click("esc done")
	g.sees("Wirium")
	g.shows(1, 0, " ███ █  ", "     █  ", "     █  ")
}

func TestTheToolListTakesTheKeysThatItShows(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	g.Type(";n")
	g.sees(" Line ", "start here")
}

func TestEraseTakesTheSelectionWhereverTheCursorIs(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	g.Type(" l l jjv l ")
	g.shows(1, 0, "▓▓█")
	g.Type("lx")
	g.shows(1, 0, "  █")
}

func TestTheMapWalksByKeyboard(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	g.Type("mllk")
	g.sees("+8, 4")
	g.Type(" ")
	g.sees(" 8, 4  your world")
}

func TestEscapeClosesThingsBeforeItOpensTheMenu(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	g.Type("zZ" + strings.Repeat("L", 10))
	g.sees("51, 0", "By function")
	g.Type(escape, escape)
	g.sees("─ 1, 0 ─")
	g.AwaitGone(t, "By function")
	g.Type(escape)
	g.AwaitGone(t, "Floor")
	g.Type(escape)
	g.sees("Back to the game")
}

func TestTheHotbarSurvivesAnEmptyPickAndARestart(t *testing.T) {
	t.Parallel()
	o := options(t, Destination{Dir: t.TempDir()})
	g := begin(t, o)
	g.Type("e")
	g.sees("nothing there to pick up", "Wall")
	g.Type("bb\r", "Csds ")
	g.sees("Bodder")
	g.Type("\x03")
	must(t, <-g.ended)
	begin(t, o).sees("Bodder")
	if got, want := o.Home.Hotbar()[0].Look.Color, world.Bodder.DefaultLook().Color+0x11; got != want {
		t.Errorf("the colour is %#x, want %#x", got, want)
	}
}

func TestTheStatusLineReportsASilentServer(t *testing.T) {
	t.Parallel()
	_, address := livetest.Serve(t, server.Config{})
	a, err := New(t.Context(), options(t, Destination{Address: address}))
	must(t, err)
	defer func() { must(t, a.Close()) }()
	now := time.Now()
	drawFrame(t, a, world.Pt(80, 24), now)
	for wait, want := range map[time.Duration]string{2 * time.Second: " ms ", 5 * time.Second: "no answer for 5 s"} {
		line := a.display.statusBar(now.Add(wait), 80).Line
		if !strings.Contains(fmt.Sprint(line), want) {
			t.Errorf("after %v, want %q in %v", wait, want, line)
		}
	}
}

func TestSavingNeverMistakesTheClipboardForASelection(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	g.Type("/load\r", "x\r", "vll\x13") // the selection was never begun
	g.sees("Select something first")
	g.Type("v\x13")
	if g.sees("the clipboard's"); strings.Contains(g.String(), "Select something") {
		t.Error("the error still shows after a change of tool")
	}
}
