package app

import (
	"slices"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/render/ui"
)

// The toolbox runs actions, so Go will not have it in their table's initialiser.
func init() { actions[keymap.Tools] = (*App).openToolbox }

// inToolbox is as many actions as 24 rows show.
var inToolbox = []keymap.Action{
	keymap.Line, keymap.Rectangle, keymap.SolidRectangle, keymap.Fill, keymap.Text, keymap.Repaint, keymap.Select, keymap.Paste,
	keymap.Blueprints, keymap.Rotate, keymap.Undo, keymap.Redo, keymap.WalkTool,
	keymap.Inspect, keymap.FunctionView, keymap.Probe, keymap.Pause, keymap.Step, keymap.Picture, keymap.Record,
}

// A toolbox is the panel that puts the tools within reach of the mouse, and teaches their keys.
type toolbox struct {
	ui.List
	app *App
}

func (a *App) openToolbox() {
	box := &toolbox{ui.List{Title: "Tools"}, a}
	for _, action := range inToolbox {
		o := a.offer(action, ui.Capitalize(keymap.EntryOf(action).Help))
		box.Items = append(box.Items, ui.Item{Label: o.label, Note: o.key, Do: o.press})
	}
	a.panels.Open(box)
}

// Handle lets each key do as the list says that it does.
func (t *toolbox) Handle(event tcell.Event) bool {
	if key, ok := event.(*tcell.EventKey); ok {
		action := t.app.keys.Action(key)
		if i := slices.Index(inToolbox, action); i >= 0 {
			t.Items[i].Do()
			return true
		}
		if action == keymap.Tools {
			return true
		}
	}
	return t.List.Handle(event)
}
