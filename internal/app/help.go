package app

import (
	"fmt"
	"strings"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
)

// showHelp lists every key as it is bound now.
func (a *App) showHelp() {
	heading := func(title string) []ui.Line {
		return []ui.Line{{{Text: title, Style: ui.Plain.WithFg(term.LightCyan)}}}
	}
	row := func(keys, help string) ui.Line {
		return ui.Line{}.Add(fmt.Sprintf("%-12s ", keys), ui.Accent).Add(help, ui.Plain)
	}
	page := &ui.Page{Title: "Help"}
	for _, group := range keymap.Groups() {
		section := heading(group.Title)
		for _, entry := range group.Entries {
			section = append(section, row(a.keysOf(entry), entry.Help))
		}
		page.Sections = append(page.Sections, section)
	}
	mouse := append(heading("Mouse and hotbar"),
		row("left", "place, or use the tool"), row("right", "erase"), row("middle", "pick up this block"),
		row("ctrl+left", "walk there"), row("wheel, 1-0", "choose from the hotbar"))
	page.Sections = append(page.Sections[:2:2], append([][]ui.Line{mouse}, page.Sections[2:]...)...)
	last := &page.Sections[len(page.Sections)-1]
	*last = append(*last, row("ctrl+z", "suspend"), row("ctrl+c", "save and quit"))

	commands := heading("Commands")
	for _, c := range localCommands {
		commands = append(commands, row(strings.TrimSpace(c.name+" "+c.usage), c.help))
	}
	page.Sections = append(page.Sections, append(commands, row("/help", "the server's commands")))
	a.panels.Open(page)
}

var arrowNames = strings.NewReplacer("up", "↑", "left", "←", "down", "↓", "right", "→")

// keysOf returns an entry's keys, briefly. Four directions run together, as in "wasd".
func (a *App) keysOf(entry keymap.Entry) string {
	var sets []string
	for n := range a.keys.Keys(entry.Actions[0]) {
		var set []string
		for _, action := range entry.Actions {
			if keys := a.keys.Keys(action); n < len(keys) {
				set = append(set, keys[n])
			}
		}
		joined := strings.Join(set, "")
		if len(set) > 1 {
			if joined = arrowNames.Replace(joined); term.Width(joined) > len(set) {
				joined = strings.Join(set, " ")
			}
		}
		if len(sets) == 0 || term.Width(strings.Join(sets, " ")+joined) < 12 {
			sets = append(sets, joined)
		}
	}
	return strings.Join(sets, " ")
}
