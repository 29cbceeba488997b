package app

import (
	"fmt"

	"github.com/px64/px64/input/tools"
	"github.com/px64/px64/internal/config"
)

// change changes settings, for now and for the next run. The change is made
// twice, since the file may differ from the settings in use: --name is not saved.
func (a *App) change(change func(*config.Settings)) {
	if err := a.home.Update(change); err != nil {
		a.complain(fmt.Errorf("changed, but not saved: %w", err))
	}
	change(&a.settings)
	a.applySettings()
}

func (a *App) applySettings() {
	a.screen.viewport.Narrow = a.settings.CellWidth == 1
	a.speaker.SetVolume(a.settings.Volume)
	a.speaker.SetMuted(!a.settings.Sound)
}

func (a *App) toggleCellWidth() {
	width := 3 - a.settings.CellWidth
	a.change(func(s *config.Settings) { s.CellWidth = width })
}

func (a *App) toggleSound() { a.setSound(!a.settings.Sound, a.settings.Volume) }

func (a *App) setSound(on bool, volume int) {
	volume = max(0, min(volume, 100))
	if a.notify("Volume %d%%", volume); !on {
		a.notify("Sound off")
	}
	a.change(func(s *config.Settings) { s.Sound, s.Volume = on, volume })
}

func (a *App) loadHotbar() { copy(a.kit.Hotbar.Brushes[:], a.home.Hotbar()) }

// saveHotbar keeps the hotbar for the next run, unless it has always been the usual one.
func (a *App) saveHotbar() error {
	if a.kit.Hotbar.Brushes == tools.NewToolbox().Hotbar.Brushes && a.home.Hotbar() == nil {
		return nil
	}
	return a.home.SaveHotbar(a.kit.Hotbar.Brushes[:])
}
