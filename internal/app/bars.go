package app

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/input/tools"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/edit"
)

// wideScreen is the number of columns from which the status line says more.
const wideScreen = 120

// noAnswerAfter is longer than a working server leaves between answers to pings.
// The game goes on predicting without a server, so only the status line shows the loss.
const noAnswerAfter = 3 * time.Second

// button returns the zero Button, which is not drawn, for an action that is unavailable.
func (d *display) button(action keymap.Action, label string) ui.Button {
	if d.handlers[action].Unavailable != nil {
		return ui.Button{}
	}
	return ui.Button{Key: d.ui.Keys.Key(action), Label: label, Press: d.handlers[action].Do}
}

func (d *display) drawHotbar(row term.Canvas) {
	box := d.building
	hotbar := ui.Hotbar{Selected: box.Hotbar.Slot, Select: box.SelectSlot, Label: ui.Span{Text: describeBrush(*box.Hotbar.Brush()), Style: ui.Strong}}
	for _, brush := range box.Hotbar.Brushes {
		hotbar.Slots = append(hotbar.Slots, brush.Look)
	}
	if !d.conn.allows(box.Hotbar.Brush().Block) {
		hotbar.Label.Style = ui.Bad
	}
	character := "char"
	if box.Hotbar.Brush().Block == world.Meloder {
		character = "note"
	}
	d.ui.Bars.DrawHotbar(row, hotbar, []ui.Button{
		d.button(keymap.Blocks, "block"), d.button(keymap.Characters, character), d.button(keymap.Colors, "colour"),
		d.button(keymap.Blueprints, "blueprints"), d.button(keymap.Wire, "wire"), d.button(keymap.Line, "line"), d.button(keymap.Rectangle, "rectangle"),
		d.button(keymap.Fill, "fill"), d.button(keymap.Text, "text"), d.button(keymap.Select, "select"), d.button(keymap.Undo, "undo"),
	})
}

func (d *display) statusBar(now time.Time, width int) tui.Bar {
	bar := tui.Bar{Buttons: []ui.Button{
		d.button(keymap.Help, "help"), d.button(keymap.Menu, "menu"), d.button(keymap.Tools, "tools"),
		d.button(keymap.Chat, "chat"), d.button(keymap.Map, "map"),
	}}
	add := func(style term.Style, format string, args ...any) {
		bar.Line = bar.Line.Add(" "+fmt.Sprintf(format, args...)+" ", style)
	}
	conn, status, self, rules := d.conn, d.conn.status, d.conn.self(), d.conn.rules()
	add(ui.Strong, "%d, %d", self.At.X, self.At.Y)
	if rules == world.Classic && (status.PvP || self.Health < world.FullHealth) {
		health := min(int(self.Health), world.FullHealth)
		bar.Line = bar.Line.Add(" "+strings.Repeat("♥", health), ui.Bad).Add(strings.Repeat("·", world.FullHealth-health)+" ", ui.Dim)
	}
	if conn.ended {
		add(ui.Bad.Reversed(), "disconnected")
		return bar
	}
	switch {
	case status.StepsPerSecond == 0:
		add(ui.Accent.Reversed(), "paused")
	case status.StepsPerSecond != d.speed.normal:
		add(ui.Accent.Reversed(), "%s steps/s", formatRate(status.StepsPerSecond))
	}
	if conn.recorder != nil {
		add(ui.Bad, "• rec")
	}
	if conn.destination.challenge != nil {
		add(ui.Plain, "a challenge's world")
	} else if conn.server != nil {
		add(ui.Plain, "your world")
	} else {
		if status.Private {
			add(ui.Good, "private link")
		} else {
			add(ui.Accent, "plain %s link", status.Link)
		}
		if status.Note != "" {
			add(ui.Accent, "%s", status.Note)
		}
		if silence := now.Sub(conn.lastReceived); silence >= noAnswerAfter {
			add(ui.Bad.Reversed(), "no answer for %d s", int(silence.Seconds()))
		} else {
			add(ui.Plain, "%s", milliseconds(status.RoundTrip))
		}
	}
	if n := len(conn.players()); n > 1 {
		add(ui.Good, "%d here", n)
	}
	if width >= wideScreen {
		add(ui.Dim, "%s rules", rules)
		add(ui.Dim, "%s", ui.Truncate(cmp.Or(conn.destination.Address, conn.sharedAt), 30))
	}
	return bar
}

// toolBar names the active tool or state and lists its keys. It is empty for the pencil.
func (d *display) toolBar() tui.Bar {
	bar := func(name string, buttons ...ui.Button) tui.Bar {
		return tui.Bar{Line: ui.Line{}.Add(" "+name+" ", ui.Selected), Buttons: buttons}
	}
	// What acts at the cursor cannot be clicked here, since the cursor follows the mouse.
	use := func(label string) ui.Button {
		return ui.Button{Key: "click or " + d.ui.Keys.Key(keymap.Use), Label: label}
	}
	aim := func() ui.Button {
		return ui.Button{Key: shortKeys(d.ui.Keys, keymap.EntryOf(keymap.CursorNorth)), Label: "aim"}
	}
	button, view := d.button, &d.ui.World
	cancel, done := button(keymap.Back, "cancel"), button(keymap.Back, "done")
	switch tool, selection := d.building.Tool(), d.building.selection(); {
	case d.building.typing():
		done.Key = "esc" // whatever Back is bound to
		return bar("Type here", ui.Button{Key: "arrows", Label: "move"}, ui.Button{Key: "enter", Label: "new line"}, done)
	case d.conn.self().Kind == world.KindDeadPlayer:
		return bar("You are dead", button(keymap.Respawn, "respawn"))
	case d.building.Builder.Busy():
		return tui.Bar{Line: progressLine(d.building.Builder.Progress()), Buttons: []ui.Button{cancel}}
	case view.ShowMap:
		return bar(fmt.Sprint("Map 1:", view.Map.Scale), button(keymap.Faster, "in"), button(keymap.Slower, "out"),
			aim(), use("walk there"), button(keymap.Map, "close"))
	case d.movement.clickToWalk:
		return bar("Walk", use("walk there"), button(keymap.Back, "build again"))
	case tool == tools.Paste:
		return bar("Paste", use("build"), button(keymap.Rotate, "turn"), button(keymap.Mirror, "mirror"), button(keymap.Flip, "flip"), done)
	case !selection.Empty() && (tool == tools.Select || tool == tools.Pencil):
		size := selection.Size()
		return bar(fmt.Sprintf("Selected %dx%d", size.X, size.Y), button(keymap.Copy, "copy"), button(keymap.Cut, "cut"),
			button(keymap.TruthTable, "table"), button(keymap.SaveBlueprint, "save"), button(keymap.Picture, "PNG"), cancel)
	case tool == tools.Wire && d.building.RouteError() != nil:
		return tui.Bar{Line: ui.Line{}.Add(" Wire ", ui.Selected).Add(" "+ui.Truncate(ui.Sentence(d.building.RouteError()), 72)+" ", ui.Bad)}
	case tool == tools.Wire && !d.building.Anchored() && d.attempt.active():
		return bar("Wire", aim(), use("start here"), button(keymap.Check, "check"), done)
	case tool == tools.Pen:
		return bar(tool.String(), ui.Button{Key: aim().Key, Label: "draw"}, button(keymap.Back, "pen up"))
	case d.building.Anchored():
		return bar(tool.String(), aim(), use("end here"), cancel)
	case tool == tools.Fill || tool == tools.Repaint:
		return bar(tool.String(), aim(), use("apply here"), done)
	case tool != tools.Pencil:
		return bar(tool.String(), aim(), use("start here"), done)
	case view.Viewport.ByFunction:
		return bar("By function", button(keymap.FunctionView, "usual view"))
	case d.attempt.active():
		return bar(d.attempt.plot.Title, button(keymap.Challenges, "goal"), button(keymap.Wire, "wire"),
			ui.Button{Key: d.ui.Keys.Key(keymap.Switch), Label: "flip"}, button(keymap.Check, "check"), button(keymap.TruthTable, "table"))
	}
	return tui.Bar{}
}

func progressLine(p edit.Progress) ui.Line {
	const width = 20
	filled := p.Done * width / max(p.Total, 1)
	line := ui.Line{}.Add(" "+ui.Capitalize(p.Task.String())+" ", ui.Strong).
		Add(strings.Repeat("█", filled), ui.Good).Add(strings.Repeat("░", width-filled), ui.Dim).
		Add(fmt.Sprintf(" %d of %d ", p.Done, p.Total), ui.Plain)
	if p.Waiting {
		line = line.Add("waiting for chunks ", ui.Dim)
	}
	return line
}
