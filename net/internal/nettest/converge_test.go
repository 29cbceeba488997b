package nettest

import (
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/px64/px64/internal/seeded"
	"github.com/px64/px64/world"
)

func TestClientsConverge(t *testing.T) {
	for name, brawl := range map[string]RandomGame{
		"version 1":     {Wirings: []Wiring{Overhaul1}},
		"version 2":     {Wirings: []Wiring{Overhaul2}},
		"both versions": {Wirings: []Wiring{Overhaul1, Overhaul2}},
		"classic rules": {Wirings: []Wiring{Overhaul2}, Rules: world.Classic},
	} {
		t.Run(name, func(t *testing.T) {
			brawl.MaxDelay, brawl.MaxTicks = 400*time.Millisecond, 200
			seeded.Check(t, 20, func(t *rapid.T) { brawl.Check(t) })
		})
	}
}
