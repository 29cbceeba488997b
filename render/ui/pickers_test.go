package ui

import (
	"strings"
	"testing"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/render/sound"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

func typeInto(p Panel, text string) {
	for _, r := range text {
		p.Handle(tcell.NewEventKey(tcell.KeyRune, r, tcell.ModNone))
	}
}

// clickOn clicks where some words last appear in their first row.
func clickOn(t *testing.T, p Panel, words string) (closed bool) {
	t.Helper()
	screen := drawn(80, 22, p.Draw)
	for y, row := range strings.Split(screen, "\n") {
		if i := strings.LastIndex(row, words); i >= 0 {
			return p.Handle(tcell.NewEventMouse(term.Width(row[:i]), y, tcell.Button1, tcell.ModNone))
		}
	}
	t.Fatalf("there is no %q in\n%s", words, screen)
	return false
}

func TestTheColoursAreChosenApart(t *testing.T) {
	var picked world.Look
	p := &ColorPicker{Look: world.Look{Char: 'x', Color: 0x10}, Pick: func(look world.Look) { picked = look }}
	if press(p, tcell.KeyUp, tcell.KeyRight, tcell.KeyDown); p.Look.Color != 0x2F {
		t.Errorf("the keys chose %s, want white on green", ColorName(p.Look.Color))
	}
	if clickOn(t, p, "yellow") || p.Look.Color != 0xEF {
		t.Errorf("a click on a background closed the picker, or chose %s", ColorName(p.Look.Color))
	}
	if typeInto(p, "x"); !clickOn(t, p, "choose") || picked != (world.Look{Char: 'x', Color: 0xFE}) {
		t.Errorf("picked %v, want yellow on white", picked)
	}
}

func TestEachNoteSoundsAsItIsSelected(t *testing.T) {
	var played []string
	var picked uint8
	p := &NotePicker{Note: 114, Play: func(n uint8) { played = append(played, sound.NoteName(n)) }, Pick: func(n uint8) { picked = n }}
	press(p, tcell.KeyRight, tcell.KeyUp, tcell.KeyTab, tcell.KeyLeft, tcell.KeyTab)
	typeInto(p, "f#3+ 9b#0c")
	press(p, tcell.KeyLeft, tcell.KeyDown)
	for _, name := range []string{"D#1", "E0", "snare", "higher", "G2"} {
		clickOn(t, p, name)
	}
	const want = "A#4 A#5 kick crash A#5 F5 F#5 F#3 F#3+ F#3+ F#9+ B9 B0 C0 D#1 E0 snare E2 G2"
	if got := strings.Join(played, " "); got != want {
		t.Errorf("played %s, want %s", got, want)
	}
	if !press(p, tcell.KeyEnter) || sound.NoteName(picked) != "G2" {
		t.Errorf("picked %s", sound.NoteName(picked))
	}
}
