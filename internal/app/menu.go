package app

import (
	"fmt"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
)

// A menuEntry is a line of a menu, which is left out unless shown is true.
type menuEntry struct {
	shown       bool
	label, note string
	do          func()
}

// menuTable lists the main menu as it is now.
func (a *App) menuTable() []menuEntry {
	conn, joiner, settings := a.conn, a.joiner, a.ui.Settings
	volume := "off"
	if settings.Sound {
		volume = fmt.Sprint(settings.Volume, "%")
	}
	graphics, pictures := "text", a.ui.World.Viewport.IsPicture()
	if pictures {
		graphics = "pictures"
	}
	action := func(action keymap.Action, label, note string) menuEntry {
		return menuEntry{a.handlers[action].Unavailable == nil, label, note, a.handlers[action].Do}
	}
	worlds := worlds{a.ui, conn}
	return []menuEntry{
		{conn.ended, "Reconnect", ui.Truncate(conn.destination.String(), 30), func() { joiner.join(conn.destination) }},
		{!conn.ended, "Back to the game", "", nil},
		{!conn.ended, "Challenges", "learn to build logic", a.challenges.showList},
		{joiner.needDialer() == nil, "Join a server", "", joiner.chooseServer},
		{joiner.needOwnWorld() == nil && conn.destination.Dir != joiner.own.Dir, "Your own world", "", joiner.joinOwnWorld},
		{conn.server != nil && a.shareOn != "", "Open to the local network", conn.sharedAt, func() { share(conn, a.shareOn, &a.ui.Messages) }},
		{a.home != nil && a.home.HasOriginalWorld(), "World from 64pixels", "play in a copy of it", joiner.joinOriginalWorld},
		{worlds.worthListing(), "Worlds", ui.Truncate(conn.status.World, 30), worlds.showList},
		{true, "Name", settings.Name, a.profile.askName},
		{true, "Look", ui.ColorName(settings.PlayerLook().Color), a.profile.chooseLook},
		{!settings.ColorByName, "Use my name's colour", ui.ColorName(world.NameColor(settings.Name)), a.profile.useNameColor},
		action(keymap.Graphics, "Graphics", graphics),
		{!pictures, "Cells", [...]string{1: "narrow", 2: "square"}[settings.CellWidth], a.handlers[keymap.CellWidth].Do},
		action(keymap.Mute, "Sound", volume),
		action(keymap.Details, "Details", "of the connection"),
		action(keymap.Help, "Help", ""),
		{true, "Quit", "", a.ui.Quit},
	}
}

func showMenu(u *tui.UI, entries []menuEntry) {
	u.Panels.Open(&ui.List{Title: "px64", Items: menuItems(entries)})
}

func menuItems(entries []menuEntry) (items []ui.Item) {
	for _, e := range entries {
		if e.shown {
			items = append(items, ui.Item{Label: e.label, Note: e.note, Do: e.do})
		}
	}
	return items
}
