package app

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/render/sound"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/edit"
)

// roomy is the columns from which the bars spread out and say more.
const roomy = 120

// worryingSilence is longer than a live server leaves between answers to pings.
// Prediction hides a dead link, so the status line has to tell of it.
const worryingSilence = 3 * time.Second

func (a *App) drawHotbar(c term.Canvas) {
	slotWidth := 4
	if w, _ := c.Size(); w >= roomy {
		slotWidth++
	}
	c.Fill(term.PanelBg)
	for i, brush := range a.kit.Hotbar.Brushes {
		x, style := i*slotWidth, ui.Dim
		if i == a.kit.Hotbar.Slot {
			style = ui.Selected
			c.Set(x, 0, ' ', style)
		}
		c.Set(x+1, 0, rune('0'+(i+1)%10), style)
		ui.DrawLook(c, x+2, 0, brush.Look)
		a.screen.buttons = append(a.screen.buttons, button{c.Sub(x, 0, slotWidth, 1).Area(), func() { a.kit.Hotbar.Slot = i }})
	}
	style := ui.Strong
	if !a.visit.allows(a.kit.Hotbar.Brush().Block) {
		style = ui.Bad
	}
	x := c.Print(len(a.kit.Hotbar.Brushes)*slotWidth+2, 0, describeBrush(*a.kit.Hotbar.Brush()), style)
	a.screen.drawRight(c, x,
		a.offer(keymap.Blocks, "block"), a.offer(keymap.Characters, "char"), a.offer(keymap.Colors, "colour"),
		a.offer(keymap.Blueprints, "blueprints"), a.offer(keymap.Line, "line"), a.offer(keymap.Rectangle, "rectangle"),
		a.offer(keymap.Fill, "fill"), a.offer(keymap.Text, "text"), a.offer(keymap.Select, "select"), a.offer(keymap.Undo, "undo"))
}

func describeBrush(b edit.Brush) string {
	if d, faces := b.Block.Facing(b.Look.Char); faces {
		return b.Block.Title() + " " + d.String()
	}
	switch {
	case b == edit.Brush{}:
		return "Eraser"
	case b.Block == world.Meloder:
		return b.Block.Title() + " " + sound.NoteName(b.Look.Char)
	}
	return b.Block.Title()
}

func (a *App) drawStatus(c term.Canvas, v world.View, now time.Time) {
	c.Fill(term.PanelBg)
	w, _ := c.Size()
	a.screen.drawRight(c, a.statusLine(v, now, w >= roomy).Draw(c, 0, 0), a.offer(keymap.Help, "help"), a.offer(keymap.Menu, "menu"),
		a.offer(keymap.Tools, "tools"), a.offer(keymap.Chat, "chat"), a.offer(keymap.Map, "map"))
}

func (a *App) statusLine(v world.View, now time.Time, long bool) (line ui.Line) {
	status := a.visit.status
	self, _ := v.Object(world.Self)
	add := func(style term.Style, format string, args ...any) {
		line = line.Add(" "+fmt.Sprintf(format, args...)+" ", style)
	}
	add(ui.Strong, "%d, %d", self.At.X, self.At.Y)
	if v.Rules() == world.Classic && (status.PvP || self.Health < world.FullHealth) {
		health := min(int(self.Health), world.FullHealth)
		line = line.Add(" "+strings.Repeat("♥", health), ui.Bad).Add(strings.Repeat("·", world.FullHealth-health)+" ", ui.Dim)
	}
	if a.visit.lost {
		add(ui.Bad.Reversed(), "disconnected")
		return line
	}
	switch {
	case status.StepsPerSecond == 0:
		add(ui.Accent.Reversed(), "paused")
	case status.StepsPerSecond != a.visit.pace.usual:
		add(ui.Accent.Reversed(), "%.3g steps/s", status.StepsPerSecond)
	}
	if a.visit.recording != nil {
		add(ui.Bad, "• rec")
	}
	if a.visit.server != nil {
		add(ui.Plain, "your world")
	} else {
		add(ui.Plain, "%s", status.Link)
		if status.Note != "" {
			add(ui.Accent, "%s", status.Note)
		}
		if silence := now.Sub(a.visit.heard); silence >= worryingSilence {
			add(ui.Bad.Reversed(), "no answer for %d s", int(silence.Seconds()))
		} else {
			add(ui.Plain, "%d ms", status.RoundTrip.Round(time.Millisecond).Milliseconds())
		}
	}
	add(ui.Dim, "%s", count(status.Rewinds, "rewind"))
	if n := len(players(v)); n > 1 {
		add(ui.Good, "%d here", n)
	}
	if long {
		add(ui.Dim, "%s rules", v.Rules())
		add(ui.Dim, "%s", ui.Truncate(cmp.Or(a.visit.place.Address, a.visit.shared), 30))
	}
	return line
}

// count returns a number of things in words, such as "1 cell" or "2 cells".
func count(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", n, thing)
}
