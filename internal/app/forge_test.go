package app

import (
	"testing"

	"github.com/px64/px64/world"
)

func TestForgePutsThePartInHand(t *testing.T) {
	g := alone(t, world.Overhaul)
	g.Type("/forge y = a &\r")
	g.sees("expected a name")
	g.Type("/forge lamp = ~lever\r")
	g.sees("Forged 1 gate in", "Paste", "l e v e r ○")
}
