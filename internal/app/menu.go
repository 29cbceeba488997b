package app

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/px64/px64/internal/config"
	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
)

func (a *App) openMenu() {
	list := &ui.List{Title: "px64"}
	add := func(label, note string, do func()) {
		list.Items = append(list.Items, ui.Item{Label: label, Note: note, Do: do})
	}
	if a.visit.lost {
		add("Reconnect", ui.Truncate(a.visit.place.String(), 30), func() { a.travel(a.visit.place) })
	} else {
		add("Back to the game", "", nil)
	}
	add("Join a server", "", a.chooseServer)
	if a.visit.place.Dir != a.own.Dir {
		add("Your own world", "", func() { a.travel(a.own) })
	}
	if a.visit.server != nil {
		add("Open to the local network", a.visit.shared, func() { a.complain(a.share()) })
	}
	if a.home.HasOriginalWorld() {
		add("World from 64pixels", "play in a copy of it", a.openOriginal)
	}
	add("Name", a.settings.Name, a.askName)
	add("Look", ui.ColorName(a.settings.Look.Color), a.chooseLook)
	add("Cells", [...]string{1: "narrow", 2: "square"}[a.settings.CellWidth], a.toggleCellWidth)
	sound := "off"
	if a.settings.Sound {
		sound = fmt.Sprint(a.settings.Volume, "%")
	}
	add("Sound", sound, a.toggleSound)
	add("Help", "", a.showHelp)
	add("Quit", "", func() { a.quit() })
	a.panels.Open(list)
}

// chooseServer offers the servers last joined, if there are any, or asks for one.
func (a *App) chooseServer() {
	ask := func() {
		a.panels.Open(&ui.Prompt{Title: "Join a server", Question: "Its address, as host or host:port", Submit: a.join})
	}
	list := &ui.List{Title: "Join a server"}
	for _, address := range a.home.RecentServers() {
		list.Items = append(list.Items, ui.Item{Label: address, Do: func() { a.complain(a.join(address)) }})
	}
	if len(list.Items) == 0 {
		ask()
		return
	}
	list.Items = append(list.Items, ui.Item{Label: "Another...", Do: ask})
	a.panels.Open(list)
}

func (a *App) join(address string) error {
	if address = strings.TrimSpace(address); address == "" {
		return errors.New("give the server's address, such as example.org:20064")
	}
	a.travel(Place{Address: address})
	return nil
}

func (a *App) openOriginal() {
	dir, err := a.home.CopyOriginalWorld()
	if a.complain(err); err == nil {
		a.travel(Place{Dir: dir})
	}
}

func (a *App) askName() {
	a.panels.Open(&ui.Prompt{Title: "Name", Question: "What should others call you?", Initial: a.settings.Name, Submit: a.rename})
}

// CheckName says what is wrong with a player's name, if anything is.
func CheckName(name string) error {
	if n := utf8.RuneCountInString(name); strings.TrimSpace(name) == "" || n > config.MaxName || text.Clean(name) != name {
		return fmt.Errorf("a name is 1 to %d printable characters", config.MaxName)
	}
	return nil
}

func (a *App) rename(name string) error {
	name = strings.TrimSpace(name)
	if err := CheckName(name); err != nil {
		return err
	}
	a.dress(func(s *config.Settings) { s.Name = name })
	return nil
}

// chooseLook asks for a character, and then for its colours.
func (a *App) chooseLook() {
	a.panels.Open(characterGrid(a.settings.Look, func(look world.Look) {
		a.panels.Open(colorGrid(look, func(look world.Look) {
			a.dress(func(s *config.Settings) { s.Look = look })
		}))
	}))
}

func (a *App) dress(change func(*config.Settings)) {
	a.change(change)
	a.visit.Do(world.Dress{Name: a.settings.Name, Look: a.settings.Look})
}
