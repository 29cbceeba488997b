package app

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
)

// players returns the objects that belong in the player list.
func players(v world.View) (listed []world.Object) {
	for o := range v.Objects() {
		if o.Flags.Has(world.Listed) {
			listed = append(listed, o)
		}
	}
	return listed
}

// announce tells of a player who comes or goes. Classic servers do that
// themselves, and those who were here first are no news.
func (a *App) announce(o world.Object, did string) {
	if o.Flags.Has(world.Listed) && !a.visit.onClassicLink() && !a.visit.earlier[o.ID] {
		a.remark(o.Name + " " + did + ".")
	}
	delete(a.visit.earlier, o.ID)
}

// A playerList is the panel of who is here now. Choosing someone starts a private message.
type playerList struct {
	ui.List
	app *App
}

func (a *App) listPlayers() {
	list := &playerList{app: a}
	list.refresh()
	a.panels.Open(list)
}

func (l *playerList) Draw(c term.Canvas) {
	l.refresh()
	l.List.Draw(c)
}

func (l *playerList) refresh() {
	var here []world.Object
	l.app.visit.Read(func(v world.View) { here = players(v) })
	slices.SortStableFunc(here, func(p, q world.Object) int { return cmp.Compare(strings.ToLower(p.Name), strings.ToLower(q.Name)) })
	l.Title, l.Items, l.Selected = count(len(here), "player"), nil, max(min(l.Selected, len(here)-1), 0)
	for _, player := range here {
		item := ui.Item{Icon: player.Look, Label: player.Name, Do: func() { l.app.openChat("/msg " + player.Name + " ") }}
		var notes []string
		if player.ID == world.Self {
			notes, item.Do = append(notes, "you"), nil
		} else if !l.app.visit.status.LineOfSight {
			notes = append(notes, fmt.Sprintf("at %d, %d", player.At.X, player.At.Y))
		}
		if player.Flags.Has(world.Admin) {
			notes = append(notes, "operator")
		}
		item.Note = strings.Join(notes, ", ")
		l.Items = append(l.Items, item)
	}
}
