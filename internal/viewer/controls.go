package viewer

import (
	"slices"
	"strings"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
)

// A control is something that a key does. Where the game has an action to
// match, the control has that action's keys, as the player has bound them.
type control struct {
	action keymap.Action
	keys   []string // besides the action's
	help   string   // empty to leave it out of the help
	button string   // its label on the status line, or empty for none
	do     func()
}

// controls is a viewer's keys.
type controls struct {
	keys           *keymap.Keymap
	source, common []control
}

func newControls(u *tui.UI, s source) controls {
	c := controls{keys: u.Keys, source: s.controls()}
	c.common = []control{
		{keymap.Help, nil, "this help", "help", func() { u.Panels.Open(c.helpPage()) }},
		{keymap.Menu, nil, "quit", "quit", u.Quit},
		{keymap.Players, nil, "follow the next player", "follow", func() { s.follow(+1) }},
		{"", []string{"shift+tab"}, "follow the one before", "", func() { s.follow(-1) }},
		{"", []string{"f"}, "free the camera", "", func() { s.pan(world.Point{}) }},
		{keymap.Back, nil, "", "", func() { u.World.ShowMap = false }},
	}
	shared := u.SharedHandlers()
	for _, binding := range keymap.Defaults() {
		if h, ok := shared[binding.Action]; ok && h.Unavailable == nil {
			c.common = append(c.common, control{action: binding.Action, help: keymap.EntryOf(binding.Action).Help, do: h.Do})
		}
	}
	c.common = append(c.common, panControls(&u.World, s)...)
	return c
}

// panControls makes the keys that walk or move the cursor in the game move the camera.
func panControls(view *tui.WorldView, s source) (pans []control) {
	const near, far = 2, 10 // cells
	for d, actions := range map[world.Dir][3]keymap.Action{
		world.West:  {keymap.WalkWest, keymap.CursorWest, keymap.LeapWest},
		world.East:  {keymap.WalkEast, keymap.CursorEast, keymap.LeapEast},
		world.North: {keymap.WalkNorth, keymap.CursorNorth, keymap.LeapNorth},
		world.South: {keymap.WalkSouth, keymap.CursorSouth, keymap.LeapSouth},
	} {
		for i, distance := range [...]int{near, far, far} {
			pans = append(pans, control{action: actions[i], do: func() {
				n := distance
				if view.ShowMap {
					n *= 2 * view.Map.Scale // the cells in a row of the map
				}
				s.pan(world.Pt(d.Offset().X*n, d.Offset().Y*n))
			}})
		}
	}
	return pans
}

func (c controls) all() []control { return slices.Concat(c.source, c.common) }

// press runs a key's control. The player's bindings come before a control's own keys.
func (c controls) press(key *tcell.EventKey) {
	all, action := c.all(), c.keys.Action(key)
	i := slices.IndexFunc(all, func(c control) bool { return action != "" && c.action == action })
	if i < 0 {
		i = slices.IndexFunc(all, func(c control) bool { return slices.Contains(c.keys, keymap.Name(key)) })
	}
	if i >= 0 {
		all[i].do()
	}
}

// keysOf returns a control's keys, or "none" if it has none.
func (c controls) keysOf(control control) []string {
	if keys := slices.Concat(control.keys, c.keys.Keys(control.action)); len(keys) > 0 {
		return keys
	}
	return []string{"none"}
}

func (c controls) buttons() (buttons []ui.Button) {
	for _, control := range c.all() {
		if control.button != "" {
			buttons = append(buttons, ui.Button{Key: c.keysOf(control)[0], Label: control.button, Press: control.do})
		}
	}
	return buttons
}

func (c controls) helpPage() *ui.Page {
	rows := func(controls []control, rows ...ui.Line) []ui.Line {
		for _, control := range controls {
			if keys := c.keysOf(control); control.help != "" {
				rows = append(rows, tui.HelpRow(strings.Join(keys[:min(len(keys), 2)], " "), control.help))
			}
		}
		return rows
	}
	return &ui.Page{Title: "Help", Sections: [][]ui.Line{
		rows(c.source),
		rows(c.common, tui.HelpRow("walk keys", "move the camera"), tui.HelpRow("drag", "move the camera")),
	}}
}
