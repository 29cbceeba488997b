package ui

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// drawn returns the text of a frame.
func drawn(w, h int, draw func(term.Canvas)) string {
	var frame term.Frame
	draw(frame.Clear(world.Pt(w, h)))
	return frame.String()
}

func check(t *testing.T, got string, want ...string) {
	t.Helper()
	if want := strings.Join(want, "\n") + "\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

// smallWorld is a plate, a gate and a wall joined by wire, at the west edge of the one chunk held.
func smallWorld() *world.Snapshot {
	chunk := new(world.Chunk)
	for x, b := range []world.Block{world.Plate, world.Wirium, world.PNAND, world.Wirium, world.Wall} {
		chunk.Set(world.Pt(x, 1), world.Cell{}.With(b, b.DefaultLook()))
	}
	bob := world.Object{ID: 1, Name: "bob", Kind: world.KindPlayer, Flags: world.PlayerFlags, At: world.Pt(2, 3)}
	return &world.Snapshot{Land: map[world.ChunkPos]*world.Chunk{{}: chunk}, Cast: map[world.ID]world.Object{1: bob}}
}

func TestViewport(t *testing.T) {
	show := func(v *Viewport, w int) string {
		return strings.NewReplacer("·", " ", ".", " ").Replace(drawn(w, 3, func(c term.Canvas) {
			v.Layout(c, world.Pt(2, 2))
			v.Draw(smallWorld())
			v.DrawNames(smallWorld())
			for y := range 3 {
				c.Set(w-1, y, '|', Plain)
			}
		}))
	}
	check(t, show(&Viewport{}, 14),
		"░░○───→───██ |",
		"░░    bob    |",
		"░░    ☻      |")
	check(t, show(&Viewport{Narrow: true}, 7),
		"░○─→─█|",
		"░ bob |",
		"░  ☻  |")
	check(t, show(&Viewport{Visible: func(p world.Point) bool { return p.X < 2 }}, 14),
		"░░○───▒▒▒▒▒▒▒|",
		"░░    ▒▒▒▒▒▒▒|",
		"░░    ▒▒▒▒▒▒▒|")
}

func TestMap(t *testing.T) {
	check(t, drawn(10, 2, func(c term.Canvas) {
		m := Map{Scale: 1}
		m.Layout(c, world.Pt(3, 2))
		m.Draw(smallWorld())
	}), "░░▄▄▄▄▄", "░░  ☻bob")
}

func TestChatTintsWrapsAndExpires(t *testing.T) {
	var chat Chat
	now := time.Now()
	chat.AddEvent(world.Chat{Name: "bob", Text: "[red]one two three", Tints: []world.Tint{{Offset: 9, Color: 10}, {Offset: 99, Color: 1}}}, now)
	check(t, drawn(22, 6, func(c term.Canvas) {
		chat.Draw(c, now)
		if plain, tinted := c.At(12, 4), c.At(16, 4); plain.Fg != term.White || tinted.Fg != term.LightGreen {
			t.Errorf("the colours are %d and %d", plain.Fg, tinted.Fg)
		}
	}), "", "", "", "", " <bob> [red]one two", " three")
	later := chat.NextExpiry(now)
	if got := drawn(22, 6, func(c term.Canvas) { chat.Draw(c, later) }); strings.TrimSpace(got) != "" || !chat.NextExpiry(later).IsZero() {
		t.Errorf("the line did not expire: %q", got)
	}
}

func TestChatInput(t *testing.T) {
	var chat Chat
	keys := map[rune]tcell.Key{'↑': tcell.KeyUp, '↓': tcell.KeyDown, '←': tcell.KeyLeft, '\t': tcell.KeyTab, '⇞': tcell.KeyPgUp}
	typed := func(text string) (line *ChatInput, sent *string) {
		sent = new(string)
		line = chat.Input("", func(text string) { *sent = text })
		line.Completions = func(string) []string { return []string{"/warp", "/who", "Ann"} }
		for _, r := range text {
			event := tcell.NewEventKey(tcell.KeyRune, r, 0)
			if key, special := keys[r]; special {
				event = tcell.NewEventKey(key, 0, 0)
			}
			line.Handle(event)
			drawn(40, 10, line.Draw)
		}
		return line, sent
	}
	for _, test := range [][2]string{
		{"one\r", "one"}, {"to←w\r", "two"}, {"↑↑↑!\r", "one!"}, {"new↑↓\r", "new"},
		{"/w\t\r", "/warp"}, {"/w\t\t a\tx\r", "/who Ann x"}, {"  \r", ""},
	} {
		if _, sent := typed(test[0]); *sent != test[1] {
			t.Errorf("%q sent %q, want %q", test[0], *sent, test[1])
		}
	}
	if line, sent := typed("/ID hunter2\r"); *sent != "/ID hunter2" || strings.Contains(drawn(40, 10, line.Draw)+fmt.Sprint(chat.sent), "hunter") {
		t.Errorf("the password was sent as %q, and shown or kept", *sent)
	}
	for i := range maxChatLines + 10 {
		chat.Add(Line{{fmt.Sprint("line ", i), Plain}}, time.Now())
	}
	line, _ := typed(strings.Repeat("⇞", maxChatLines/3))
	if got := drawn(40, 10, line.Draw); !strings.Contains(got, "line 10 ") || strings.Contains(got, "line 9 ") {
		t.Errorf("the start of the scrollback is\n%s", got)
	}
}

func FuzzWrap(f *testing.F) {
	f.Add("a few words, and averyveryverylongone 世界世界世界", uint8(5))
	f.Add("\xff \u0301  x", uint8(0))
	f.Fuzz(func(t *testing.T, text string, width uint8) {
		var whole strings.Builder
		for _, row := range (Line{{text, Plain}}).Wrap(int(width)) {
			start := whole.Len()
			for _, span := range row {
				whole.WriteString(span.Text)
			}
			if shown := strings.TrimRight(whole.String()[start:], " "); term.Width(shown) > max(int(width), 2) {
				t.Errorf("the row %q is wider than %d", shown, width)
			}
		}
		if whole.String() != text {
			t.Errorf("the rows hold %q", &whole)
		}
	})
}

func TestAWordTooLongForAnyRowStartsBesideTheName(t *testing.T) {
	check(t, drawn(10, 2, func(c term.Canvas) {
		for y, row := range (Line{{"<bob> 0123456789abc", Plain}}).Wrap(10) {
			row.Draw(c, 0, y)
		}
	}), "<bob> 0123", "456789abc")
}

func TestNoFloorDotLooksLikeAFullStop(t *testing.T) {
	chunk := new(world.Chunk)
	for p := range world.Area(0, 0, world.ChunkSize, world.ChunkSize).Points() {
		if p.X%7 == 0 {
			chunk.Set(p, world.Cell{Floor: world.Look{Char: 'a', Color: 7}})
		}
	}
	var v Viewport
	if got := drawn(128, 64, func(c term.Canvas) {
		v.Layout(c, world.Pt(32, 32))
		v.Draw(&world.Snapshot{Land: map[world.ChunkPos]*world.Chunk{{}: chunk}})
	}); strings.ContainsAny(got, ".·") {
		t.Errorf("there are dots between the letters of\n%s", got)
	}
}
