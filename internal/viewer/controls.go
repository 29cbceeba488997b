package viewer

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
)

// A control is something that a key does. Where the game has an action to
// match, the control has that action's keys, as the player has bound them.
type control struct {
	action keymap.Action
	keys   []string // of its own
	help   string   // empty to leave it out of the help
	hint   string   // empty to leave it off the status line
	do     func()
}

func (v *Viewer) commonControls() []control {
	const step, leap = 2, 10 // cells
	var pans []control
	for d, actions := range map[world.Dir][3]keymap.Action{
		world.West:  {keymap.WalkWest, keymap.CursorWest, keymap.LeapWest},
		world.East:  {keymap.WalkEast, keymap.CursorEast, keymap.LeapEast},
		world.North: {keymap.WalkNorth, keymap.CursorNorth, keymap.LeapNorth},
		world.South: {keymap.WalkSouth, keymap.CursorSouth, keymap.LeapSouth},
	} {
		for i, n := range [...]int{step, leap, leap} {
			pans = append(pans, control{action: actions[i], do: func() {
				if by := world.Pt(d.Offset().X*n, d.Offset().Y*n); v.showMap {
					v.show.pan(world.Pt(by.X*2*mapScale, by.Y*2*mapScale))
				} else {
					v.show.pan(by)
				}
			}})
		}
	}
	volume := func(by int) func() {
		return func() {
			v.setSound(true, v.settings.Volume+by)
			v.note(time.Now(), "Volume %d%%", v.settings.Volume)
		}
	}
	return append(pans, []control{
		{keymap.Players, nil, "follow the next player", "follow", func() { v.show.follow(+1) }},
		{"", []string{"shift+tab"}, "follow the one before", "", func() { v.show.follow(-1) }},
		{"", []string{"f"}, "free the camera", "", func() { v.show.pan(world.Point{}) }},
		{keymap.Map, nil, "map", "", func() { v.showMap = !v.showMap }},
		{keymap.FunctionView, nil, "view by function", "", func() { v.viewport.ByFunction = !v.viewport.ByFunction }},
		{keymap.CellWidth, nil, "square or narrow cells", "", func() { v.viewport.Narrow = !v.viewport.Narrow }},
		{keymap.Mute, nil, "sound on or off", "", func() { v.setSound(!v.settings.Sound, v.settings.Volume) }},
		{keymap.Quieter, nil, "quieter", "", volume(-10)},
		{keymap.Louder, nil, "louder", "", volume(+10)},
		{keymap.Redraw, nil, "", "", func() { v.terminal.Repaint() }},
		{keymap.Back, nil, "", "", func() { v.showMap = false }},
		{keymap.Menu, nil, "quit", "quit", func() { v.quit = true }},
		{keymap.Help, nil, "this help", "help", v.showHelp},
	}...)
}

// keysOf returns a control's keys. It has at least one, if only "none".
func (v *Viewer) keysOf(c control) []string {
	if keys := slices.Concat(c.keys, v.keys.Keys(c.action)); len(keys) > 0 {
		return keys
	}
	return []string{"none"}
}

func (v *Viewer) showHelp() {
	row := func(keys, help string) ui.Line {
		return ui.Line{}.Add(fmt.Sprintf("%-11s ", keys), ui.Accent).Add(help, ui.Plain)
	}
	own, common := []ui.Line{}, []ui.Line{row("walk keys", "move the camera"), row("drag", "move the camera")}
	for i, c := range v.controls {
		keys := v.keysOf(c)
		switch line := row(strings.Join(keys[:min(len(keys), 2)], " "), c.help); {
		case c.help == "":
		case i >= len(v.commonControls()):
			own = append(own, line)
		default:
			common = append(common, line)
		}
	}
	v.panels.Open(&ui.Page{Title: "Help", Sections: [][]ui.Line{own, common}})
}

// handle takes one event. It fails only if the terminal does.
func (v *Viewer) handle(event tcell.Event) error {
	key, isKey := event.(*tcell.EventKey)
	mouse, isMouse := event.(*tcell.EventMouse)
	failure, failed := event.(*tcell.EventError)
	switch {
	case failed:
		return failure
	case isKey && keymap.Name(key) == "ctrl+c":
		v.quit = true
	case isKey && keymap.Name(key) == "ctrl+z":
		return v.terminal.Suspend()
	case isRelease(event) || v.panels.Handle(event):
	case isKey:
		v.press(key)
	case isMouse:
		v.point(mouse)
	}
	return nil
}

func isRelease(event tcell.Event) bool {
	_, ok := event.(term.KeyRelease)
	return ok
}

// press runs a key's control. The player's bindings come before a control's own keys.
func (v *Viewer) press(key *tcell.EventKey) {
	action := v.keys.Action(key)
	i := slices.IndexFunc(v.controls, func(c control) bool { return action != "" && c.action == action })
	if i < 0 {
		i = slices.IndexFunc(v.controls, func(c control) bool { return slices.Contains(c.keys, keymap.Name(key)) })
	}
	if i >= 0 {
		v.controls[i].do()
	}
}

// A drag is the left button, held down on the world or on the bars.
type drag struct {
	held, onBars bool
	grip         world.Point // the cell under the mouse, from the corner of the view
}

func (v *Viewer) point(mouse *tcell.EventMouse) {
	if mouse.Buttons() != tcell.Button1 {
		v.drag = drag{}
		return
	}
	at, onBars := ui.MouseAt(mouse, v.bars)
	cell, _ := v.viewport.CellAt(mouse)
	grip := cell.Sub(v.viewport.Area().Min)
	if v.showMap {
		cell, _ = v.overview.CellAt(mouse)
		grip = cell.Sub(v.overview.Area().Min)
	}
	if !v.drag.held {
		v.drag = drag{true, onBars, grip}
	}
	if v.drag.onBars {
		v.show.click(at.X, v.bars.Size().X)
	} else if grip != v.drag.grip {
		v.show.pan(v.drag.grip.Sub(grip))
		v.drag.grip = grip
	}
}
