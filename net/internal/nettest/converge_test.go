package nettest

import (
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/px64/px64/internal/seeded"
	"github.com/px64/px64/world"
)

func TestClientsConverge(t *testing.T) {
	for name, game := range map[string]RandomGame{
		"version 1":     {Links: []LinkKind{Overhaul1}},
		"version 2":     {Links: []LinkKind{Overhaul2}},
		"both versions": {Links: []LinkKind{Overhaul1, Overhaul2}},
		"classic rules": {Links: []LinkKind{Overhaul2}, Rules: world.Classic},
	} {
		t.Run(name, func(t *testing.T) {
			game.MaxDelay, game.MaxTicks = 400*time.Millisecond, 200
			seeded.Check(t, 6, func(t *rapid.T) { game.Check(t) })
		})
	}
}
