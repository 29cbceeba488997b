package app

import (
	"slices"
	"strings"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
)

// helpPage lists the available keys as they are bound now, and the commands.
func helpPage(u *tui.UI, handlers map[keymap.Action]tui.Handler, commands []command) *ui.Page {
	heading := func(title string) []ui.Line {
		return []ui.Line{{{Text: title, Style: ui.Plain.WithFg(term.LightCyan)}}}
	}
	row := tui.HelpRow
	var sections [][]ui.Line
	for _, group := range keymap.Groups() {
		section := heading(group.Title)
		for _, entry := range group.Entries {
			if handlers[entry.Actions[0]].Unavailable == nil {
				section = append(section, row(shortKeys(u.Keys, entry), entry.Help))
			}
		}
		sections = append(sections, section)
	}
	last := &sections[len(sections)-1]
	if u.CanSuspend() {
		*last = append(*last, row("ctrl+z", "suspend"))
	}
	*last = append(*last, row("ctrl+c", "save and quit"))
	sections = slices.Insert(sections, 2, append(heading("Mouse and hotbar"),
		row("left", "place, or use the tool"), row("right", "erase"), row("middle", "pick up this block"),
		row("ctrl+left", "walk there"), row("wheel, 1-0", "choose from the hotbar")))

	section := heading("Commands")
	for _, c := range commands {
		if c.unavailable == nil {
			section = append(section, row(strings.TrimSpace(c.name+" "+c.usage), c.help))
		}
	}
	return &ui.Page{Title: "Help", Sections: append(sections, append(section, row("/help", "the server's commands")))}
}

var arrowSymbols = strings.NewReplacer("up", "↑", "left", "←", "down", "↓", "right", "→")

// shortKeys returns an entry's keys, briefly. Four directions run together, as in "wasd".
func shortKeys(keys *keymap.Keymap, entry keymap.Entry) string {
	var sets []string
	for n := range keys.Keys(entry.Actions[0]) {
		var set []string
		for _, action := range entry.Actions {
			if bound := keys.Keys(action); n < len(bound) {
				set = append(set, bound[n])
			}
		}
		joined := strings.Join(set, "")
		if len(set) > 1 {
			if joined = arrowSymbols.Replace(joined); term.Width(joined) > len(set) {
				joined = strings.Join(set, " ")
			}
			if term.Width(joined) > 12 {
				joined = strings.Join(set[:2], " ") + "..."
			}
		}
		if len(sets) == 0 || term.Width(strings.Join(sets, " ")+joined) < 12 {
			sets = append(sets, joined)
		}
	}
	return strings.Join(sets, " ")
}
