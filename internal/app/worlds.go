package app

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/edit"
)

// worlds takes the player between the worlds of one server, or of their own game.
type worlds struct {
	ui   *tui.UI
	conn *connection
}

func (w worlds) names() []string { return w.conn.status.Worlds }

// isWorld reports whether the server has listed a name, or would keep it off the list.
func (w worlds) isWorld(name string) bool {
	return strings.HasPrefix(name, "$") || slices.Contains(w.names(), strings.ToLower(name))
}

// isNoBlueprint reports whether the argument of /load is meant for the server. A world
// wins over a blueprint of its name, which NAME.6cf still loads.
func (w worlds) isNoBlueprint(name string, folder edit.Folder) bool {
	if name == "" || filepath.Base(name) != name || strings.EqualFold(filepath.Ext(name), ".6cf") {
		return false
	}
	if w.isWorld(name) || folder == "" {
		return true
	}
	_, err := os.Stat(folder.Path(name))
	return err != nil
}

// canAdd reports whether the player may make a world.
func (w worlds) canAdd() bool { return len(w.names()) > 0 && w.conn.self().Flags.Has(world.Admin) }

// worthListing reports whether the menu has anything to offer.
func (w worlds) worthListing() bool {
	return !w.conn.ended && w.conn.destination.challenge == nil && (len(w.names()) > 1 || w.canAdd() || w.conn.onClassicLink())
}

func (w worlds) say(command string) { w.conn.Do(world.Say{Text: command}) }

func (w worlds) showList() {
	if w.conn.onClassicLink() { // the original server lists them only in chat
		w.say("/worlds")
		return
	}
	list := &ui.List{Title: "Worlds"}
	for i, name := range w.names() {
		item := ui.Item{Label: ui.Truncate(name, 34), Do: func() { w.say("/world " + name) }}
		if name == w.conn.status.World {
			item.Note, item.Do, list.Selected = "you are here", nil, i
		} else if i == 0 {
			item.Note = "the main world"
		}
		list.Items = append(list.Items, item)
	}
	list.Items = append(list.Items, menuItems([]menuEntry{
		{w.canAdd(), "New world...", "overhaul rules", func() { w.askName(world.Overhaul) }},
		{w.canAdd(), "New world...", "classic rules: machines and bullets", func() { w.askName(world.Classic) }},
	})...)
	w.ui.Panels.Open(list)
}

// askName makes a world, and goes there.
func (w worlds) askName(rules world.Rules) {
	w.ui.Panels.Open(&ui.Prompt{Title: "New world", Question: "Its name, such as workshop:", Submit: func(name string) error {
		name = strings.Join(strings.Fields(name), "-")
		w.ui.Go(func() func() {
			answer, err := w.conn.Command(w.ui.Context(), "/addworld "+name+" "+rules.String())
			return func() {
				if w.ui.Messages.Error(err); err == nil && !answer.Failed {
					w.say("/world " + name)
				}
			}
		})
		return nil
	}})
}
