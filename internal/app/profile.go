package app

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/px64/px64/internal/config"
	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
)

// CheckName says what is wrong with a player's name, if anything is.
func CheckName(name string) error {
	if n := utf8.RuneCountInString(name); strings.TrimSpace(name) == "" || n > config.MaxName || text.Clean(name) != name {
		return fmt.Errorf("a name is 1 to %d printable characters", config.MaxName)
	}
	return nil
}

// A profile changes the player's name and look, in the settings and on the server.
type profile struct {
	ui   *tui.UI
	conn *connection
}

func (p *profile) askName() {
	p.ui.Panels.Open(&ui.Prompt{Title: "Name", Question: "What should others call you?", Initial: p.ui.Settings.Name, Submit: p.rename})
}

func (p *profile) rename(name string) error {
	name = strings.TrimSpace(name)
	if err := CheckName(name); err != nil {
		return err
	}
	p.change(func(s *config.Settings) { s.Name = name })
	return nil
}

// chooseLook asks for a character, and then for its colours.
func (p *profile) chooseLook() {
	p.ui.Panels.Open(ui.CharacterPicker(p.ui.Settings.PlayerLook(), func(look world.Look) {
		p.ui.Panels.Open(&ui.ColorPicker{Look: look, Pick: func(look world.Look) {
			p.change(func(s *config.Settings) { s.Look, s.ColorByName = look, false })
		}})
	}))
}

func (p *profile) useNameColor() { p.change(func(s *config.Settings) { s.ColorByName = true }) }

func (p *profile) change(change func(*config.Settings)) {
	p.ui.Settings.Change(change)
	p.conn.Do(world.Dress{Name: p.ui.Settings.Name, Look: p.ui.Settings.PlayerLook()})
}
