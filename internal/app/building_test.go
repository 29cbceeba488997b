package app

import (
	"image/png"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

func TestEveryActionHasOneHandler(t *testing.T) {
	a, err := New(t.Context(), options(t, Destination{Dir: t.TempDir()}))
	must(t, err)
	defer func() { must(t, a.Close()) }()
	for _, binding := range keymap.Defaults() {
		if _, walks := walkDirections[binding.Action]; walks == (a.handlers[binding.Action].Do != nil) {
			t.Errorf("%s needs one row, in walkDirections or in handlerTable", binding.Action)
		}
	}
}

func TestTheMouseDrawsErasesAndPicks(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	g.Type("2", mouse(leftDown, 2, 0), mouse(leftDown|dragged, 6, 0), mouse(leftDown|dragged, 6, 2), mouseUp(6, 2))
	g.shows(1, 0, " ────┐ ", "     │ ", "     │ ")
	g.Type(mouse(rightDown, 3, 0), mouse(rightDown|dragged, 4, 0), mouseUp(4, 0))
	g.shows(1, 0, " ┼  ─┐ ")
	g.Type("u")
	g.shows(1, 0, " ────┐ ")
	g.Type("1", mouse(middleDown, 3, 0), mouseUp(3, 0))
	g.sees("Wirium")
	g.Type("u")
	g.shows(1, 0, "       ", "       ", "       ")
}

func TestAClickInAPanelBuildsNothingBeneathIt(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	g.Type("\x1b[<0;58;23M", "\x1b[<32;59;23M", "\x1b[<0;59;23m") // "b block" on the hotbar, and the mouse slips
	g.sees("Blocks")
	g.Type(mouse(leftDown, 3, -1), mouse(leftDown|dragged, 4, -1), mouseUp(4, -1), "u")
	g.sees("Door", "nothing to undo")
}

func TestShapesByKeyboard(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	g.Type("lo llllkk")
	g.shows(2, 0, "▓▓▓▓▓", "▓   ▓", "▓▓▓▓▓") // the preview
	g.Type(" ", "2fij ", escape)
	g.shows(2, 0, "█████", "█───█", "█████")
	g.Type("JJf ")
	g.sees("too large to fill")
	g.Type(escape, "3r ")
	g.sees("P-NAND south")
	g.shows(-5, 1, "↓")
	g.Type("LLv jjjkX")
	g.shows(2, 0, "█████", "    █", "    █")
}

func TestALargeEditShowsProgressAndCanBeCancelled(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	g.Type("O " + strings.Repeat("LK", 25) + " ")
	g.sees("Building", "of 15876")
	g.Type(escape, "d")
	g.AwaitGone(t, "Building")
	g.shows(1, 0, "█████")
	g.Type("u")
	g.shows(1, 0, "     ")
}

func TestThePickerOffersWhatTheRulesAllow(t *testing.T) {
	t.Parallel()
	for rules, machines := range map[world.Rules]bool{world.Overhaul: false, world.Classic: true} {
		g := alone(t, rules)
		g.Type("b")
		g.sees("Bodder")
		if strings.Contains(g.String(), "Cannona") != machines {
			t.Errorf("under the %v rules the picker shows\n%s", rules, g)
		}
	}
}

func TestShootingBreaksABreak(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Classic)
	g.Type("bbbb\r", "lll j")
	g.shows(4, 0, "░")
	g.Type("D")
	g.shows(4, 0, " ")
}

func TestAPictureOfTheSelection(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	g.Type("v llk\x10")
	g.sees("Saved ")
	files, _ := filepath.Glob(filepath.Join(g.home.Data, "*", "*.png"))
	file, err := os.Open(strings.Join(files, ""))
	must(t, err)
	defer file.Close()
	if size, err := png.DecodeConfig(file); err != nil || size.Width != 3*16 || size.Height != 2*16 {
		t.Errorf("the picture is %d by %d: %v", size.Width, size.Height, err)
	}
}

// Nothing that can be pressed, in any order and at any size, may panic.
func TestRandomInput(t *testing.T) {
	t.Parallel()
	o := options(t, Destination{})
	o.Home, o.Start.Dir, o.Dial = nil, t.TempDir(), noNetwork // so that no typed name becomes a file or a host
	a, err := New(t.Context(), o)
	must(t, err)
	defer func() { must(t, a.Close()) }()
	quit := a.ui.Quit
	defer func() { a.ui.Quit = quit }()
	a.ui.Quit = func() {}
	must(t, a.enter(a.conn)) // so that /quit does nothing either
	handle := func(event tcell.Event) { must(t, a.ui.Handle(a, event)) }

	random, size := rand.New(rand.NewPCG(3, 4)), world.Pt(80, 24)
	special := []tcell.Key{tcell.KeyEscape, tcell.KeyEscape, tcell.KeyEnter, tcell.KeyTab, tcell.KeyUp, tcell.KeyDown, tcell.KeyPgUp, tcell.KeyBackspace}
	events := 3000
	if testing.Short() {
		events = 400
	}
	for range events {
		switch n := random.IntN(100); {
		case n < 2:
			size = world.Pt(random.IntN(1<<random.IntN(8)), random.IntN(1<<random.IntN(7)))
		case n < 3:
			handle(&term.Paste{Text: "世\x1b[2J\n"})
		case n < 20:
			handle(tcell.NewEventMouse(random.IntN(90), random.IntN(30), 1<<random.IntN(11)>>2, tcell.ModNone))
		case n < 45:
			handle(tcell.NewEventKey(special[random.IntN(len(special))], 0, tcell.ModNone))
		default:
			handle(tcell.NewEventKey(tcell.KeyRune, max(' ', 20+random.Int32N(107)), tcell.ModNone))
		}
		drawFrame(t, a, size, time.Now())
	}
	a.ui.Panels.CloseAll()
	if frame := drawFrame(t, a, world.Pt(80, 24), time.Now()); !strings.Contains(frame, "your world") {
		t.Errorf("the game ended up as\n%s", frame)
	}
}
