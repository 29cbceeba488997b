package config

import (
	"testing"

	"github.com/px64/px64/world"
)

func TestTheColourGoesWithTheNameUntilOneIsChosen(t *testing.T) {
	h := newHome(t)
	colorAfter := func(change func(*Settings)) world.Color {
		must(t, h.Update(change))
		s, err := h.Read()
		must(t, err)
		return s.PlayerLook().Color
	}
	ann, bob := colorAfter(func(s *Settings) { s.Name = "ann" }), colorAfter(func(s *Settings) { s.Name = "bob" })
	if ann == bob || ann != world.NameColor("ann") {
		t.Errorf("ann is %#x and bob is %#x", ann, bob)
	}
	colorAfter(func(s *Settings) { s.Look.Color, s.ColorByName = 0x1F, false })
	if got := colorAfter(func(s *Settings) { s.Name = "ann" }); got != 0x1F {
		t.Errorf("the chosen colour became %#x", got)
	}
	if got := colorAfter(func(s *Settings) { s.ColorByName = true }); got != ann {
		t.Errorf("by name again it is %#x, want %#x", got, ann)
	}
}

func TestAReleasedFileKeepsItsLook(t *testing.T) {
	h := newHome(t)
	must(t, writeText(h.SettingsFile(), contentOf(t, "testdata/released-settings.toml")))
	must(t, h.Update(func(s *Settings) { s.Name = "ann" }))
	if s, err := h.Read(); err != nil || s.PlayerLook() != (world.Look{Char: 2, Color: 0x1F}) {
		t.Errorf("the look is %v, and the error is %v", s.PlayerLook(), err)
	}
}
