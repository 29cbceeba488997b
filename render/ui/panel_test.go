package ui

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/gdamore/tcell/v2"
	"github.com/rivo/tview"

	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

func press(p Panel, keys ...tcell.Key) (closed bool) {
	for _, key := range keys {
		closed = p.Handle(tcell.NewEventKey(key, 0, tcell.ModNone))
	}
	return closed
}

func samplePanels(text string) []Panel {
	prompt := &Prompt{Title: text, Question: text, Initial: text, Submit: func(string) error { return errors.New(text) }}
	press(prompt, tcell.KeyEnter)
	return []Panel{
		&List{Title: text, Intro: text, Items: []Item{{Label: text, Note: text}, {Icon: world.Look{Char: '[', Color: 7}, Label: text}}},
		&Page{Title: text, Sections: [][]Line{{{{text, Plain}}, {{text[:1], Accent}, {text[1:], Plain}}}}},
		&Picker{
			Title: text, Describe: func(uint8) string { return text }, Pick: func(uint8) {},
			Look: func(char uint8) world.Look { return world.Look{Char: char, Color: 7} },
		},
		prompt,
	}
}

func TestTextIsNeverMarkup(t *testing.T) {
	styles := tview.Styles
	for _, text := range []string{"[red]x", "[::b]x", `["a"]x`, "[:::http://a/b]x", "[red[]", "[é[[]", "[#ff0000:-]", "x[", "[世界]", "x\u0d4e"} {
		for i, panel := range samplePanels(text) {
			if got, want := drawn(80, 24, panel.Draw), []int{5, 3, 2, 4}[i]; strings.Count(got, text) != want || strings.Contains(got, "848ca8") {
				t.Errorf("want %q %d times in\n%s", text, want, got)
			}
		}
	}
	if tview.Styles != styles {
		t.Error("tview's global styles were changed")
	}
}

func TestPanelsTakeAnyEventAtAnySize(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	keys := []tcell.Key{tcell.KeyUp, tcell.KeyDown, tcell.KeyLeft, tcell.KeyRight, tcell.KeyPgUp, tcell.KeyPgDn, tcell.KeyEnd, tcell.KeyHome, tcell.KeyBackspace, tcell.KeyEnter}
	for _, panel := range append(samplePanels("some 世界 text"), new(List), new(Page),
		&ColorPicker{Pick: func(world.Look) {}}, &NotePicker{Play: func(uint8) {}, Pick: func(uint8) {}}, new(Chat).Input("", func(string) {})) {
		for range 150 {
			press(panel, keys[random.IntN(len(keys))])
			panel.Handle(tcell.NewEventKey(tcell.KeyRune, '世', tcell.ModNone))
			panel.Handle(tcell.NewEventMouse(random.IntN(40), random.IntN(20), 1<<random.IntN(11)>>1, tcell.ModNone))
			drawn(random.IntN(1<<random.IntN(7)), random.IntN(1<<random.IntN(6)), panel.Draw)
		}
		if got := drawn(80, 24, panel.Draw); !strings.Contains(got, "esc back") || got != drawn(80, 24, panel.Draw) {
			t.Errorf("%T lost its hints, or changed with no event:\n%s", panel, got)
		}
	}
}

func TestListScrollsAndChoosesWhatIsClicked(t *testing.T) {
	chosen, closes := -1, 0
	list := &List{OnClose: func() { closes++ }}
	for i := range 30 {
		list.Items = append(list.Items, Item{Label: fmt.Sprint("item ", i), Do: func() { chosen = i }})
	}
	press(list, tcell.KeyEnd, tcell.KeyDown, tcell.KeyUp)
	check(t, drawn(28, 4, list.Draw),
		"┌─  ───────────────────────┐",
		"│  item 27                 │",
		"│  item 28                 █",
		"└─ enter choose  esc back ─┘")
	if closed := list.Handle(tcell.NewEventMouse(5, 1, tcell.Button1, tcell.ModNone)); !closed || chosen != 27 || closes != 1 {
		t.Errorf("closed: %v, %d times, with item %d", closed, closes, chosen)
	}
	list.Refresh = func() { list.Items = list.Items[:2] }
	if got := drawn(28, 4, list.Draw); !strings.Contains(got, "item 0") || list.Selected != 1 {
		t.Errorf("after shrinking, item %d is selected in\n%s", list.Selected, got)
	}
}

func TestPickerMovesAndPicks(t *testing.T) {
	var picked uint8
	picker := samplePanels("x")[2].(*Picker)
	picker.Value, picker.Pick = 'P', func(value uint8) { picked = value }
	if !press(picker, tcell.KeyLeft, tcell.KeyDown, tcell.KeyEnter) || picked != '_' {
		t.Errorf("the keys picked %q", picked)
	}
	for y, row := range strings.Split(drawn(80, 24, picker.Draw), "\n") {
		if before, _, found := strings.Cut(row, "@"); found {
			picker.Handle(tcell.NewEventMouse(term.Width(before), y, tcell.Button1, tcell.ModNone))
		}
	}
	if got := drawn(80, 24, picker.Draw); picked != '@' || !strings.Contains(got, "[@ ]") {
		t.Errorf("the click picked %q in\n%s", picked, got)
	}
}

func TestPageUsesColumnsOrScrolls(t *testing.T) {
	page := &Page{Sections: [][]Line{{{{"first section", Plain}}, {{"a", Plain}}}, {{{"second section", Plain}}, {{"b", Plain}}}}}
	if got := drawn(40, 4, page.Draw); !strings.Contains(got, "first section   second section") {
		t.Errorf("a wide page is\n%s", got)
	}
	drawn(25, 4, page.Draw)
	if closed, got := press(page, tcell.KeyEnd), drawn(25, 4, page.Draw); closed || !strings.Contains(got, "second") || strings.Contains(got, "first") {
		t.Errorf("the end of a narrow page is\n%s", got)
	}
}
