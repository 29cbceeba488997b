package tui

import (
	"errors"
	"fmt"

	"github.com/px64/px64/internal/config"
	"github.com/px64/px64/render/sound"
)

// Settings is the settings in use. Change them with [Settings.Change].
type Settings struct {
	config.Settings
	// Home is where changes are saved. With nil they last until the UI ends.
	Home *config.Home

	speaker  *sound.Player // or nil
	view     *WorldView
	messages *Messages
}

// Change changes settings, and saves the change. It is applied to the file
// separately, because the file may differ from what is in use: --name is not saved.
func (s *Settings) Change(change func(*config.Settings)) {
	if s.Home != nil {
		if err := s.Home.Update(change); err != nil {
			s.messages.Error(fmt.Errorf("changed, but not saved: %w", err))
		}
	}
	change(&s.Settings)
	s.apply()
}

func (s *Settings) apply() {
	s.view.Viewport.Narrow, s.view.zoom = s.CellWidth == 1, s.Zoom
	if s.speaker != nil {
		s.speaker.SetVolume(s.Volume)
		s.speaker.SetMuted(!s.Sound)
	}
}

func (s *Settings) needSpeaker() error {
	if s.speaker == nil {
		return errors.New("this game has no sound")
	}
	return nil
}

func (s *Settings) setSound(on bool, volume int) {
	volume = max(0, min(volume, 100))
	if on {
		s.messages.Notify("Volume %d%%", volume)
	} else {
		s.messages.Notify("Sound off")
	}
	s.Change(func(s *config.Settings) { s.Sound, s.Volume = on, volume })
}
