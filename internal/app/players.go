package app

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
)

// players lists who is in the world, and announces who joins and leaves.
type players struct {
	ui      *tui.UI
	conn    *connection
	chat    *chat
	earlier map[world.ID]bool // who was here before this player, until their Joined event has come
}

func newPlayers(u *tui.UI, conn *connection, chat *chat) *players {
	p := &players{u, conn, chat, map[world.ID]bool{}}
	for _, player := range conn.players() {
		p.earlier[player.ID] = true
	}
	return p
}

// skipArrival keeps quiet about those who come into view, or leave it, because this player changes world.
func (p *players) skipArrival(events []world.Event) []world.Event {
	if !slices.Contains(events, world.Event(world.MapChanged{})) {
		return events
	}
	return slices.DeleteFunc(events, func(e world.Event) bool {
		_, joined := e.(world.Joined)
		_, left := e.(world.Left)
		return joined || left
	})
}

// announce says in the chat that a player has joined or left. On the classic link
// the server says so itself.
func (p *players) announce(o world.Object, verb string) {
	if o.Flags.Has(world.Listed) && !p.conn.onClassicLink() && !p.earlier[o.ID] {
		p.ui.Messages.Log(o.Name + " " + verb + ".")
	}
	delete(p.earlier, o.ID)
}

// showList opens a list that stays up to date. Choosing someone starts a private message.
func (p *players) showList() {
	list := new(ui.List)
	list.Refresh = func() {
		list.Items = p.items()
		list.Title = count(len(list.Items), "player")
	}
	p.ui.Panels.Open(list)
}

func (p *players) items() (items []ui.Item) {
	here := p.conn.players()
	slices.SortStableFunc(here, func(a, b world.Object) int { return cmp.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)) })
	for _, player := range here {
		item := ui.Item{Icon: player.Look, Label: player.Name, Do: func() { p.chat.open("/msg " + player.Name + " ") }}
		var notes []string
		if player.ID == world.Self {
			notes, item.Do = append(notes, "you"), nil
		} else if !p.conn.status.LineOfSight {
			notes = append(notes, fmt.Sprintf("at %d, %d", player.At.X, player.At.Y))
		}
		if player.Flags.Has(world.Admin) {
			notes = append(notes, "operator")
		}
		item.Note = strings.Join(notes, ", ")
		items = append(items, item)
	}
	return items
}
