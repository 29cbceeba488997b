package app

import (
	"slices"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/render/ui"
)

// toolListActions is what the tool list offers. The first twenty show on 24 rows.
var toolListActions = []keymap.Action{
	keymap.Wire, keymap.Pen, keymap.Line, keymap.Rectangle, keymap.SolidRectangle, keymap.Fill, keymap.Text, keymap.Repaint, keymap.Select, keymap.Paste,
	keymap.Blueprints, keymap.Rotate, keymap.Undo, keymap.Redo, keymap.WalkTool,
	keymap.Switch, keymap.TruthTable, keymap.Inspect, keymap.FunctionView, keymap.Probe, keymap.NameProbe, keymap.SaveTraces,
	keymap.Pause, keymap.Step, keymap.Picture, keymap.Record,
}

// showToolList opens a list of tools for the mouse. It shows their keys, which also work in it.
func showToolList(u *tui.UI, handlers map[keymap.Action]tui.Handler) {
	list := &ui.List{Title: "Tools"}
	for _, action := range toolListActions {
		if h := handlers[action]; h.Unavailable == nil {
			list.Items = append(list.Items, ui.Item{Label: ui.Capitalize(keymap.EntryOf(action).Help), Note: u.Keys.Key(action), Do: h.Do})
		}
	}
	list.OnKey = func(key *tcell.EventKey) (closed bool) {
		action := u.Keys.Action(key)
		if slices.Contains(toolListActions, action) {
			u.Do(handlers[action])
			return true
		}
		return action == keymap.Tools
	}
	u.Panels.Open(list)
}
