package app

import (
	"testing"

	"github.com/px64/px64/world"
)

func TestTheCursorPreviewsTheBlockInHand(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	g.shows(1, 0, "▓")
	g.Type(" ")
	g.shows(1, 0, "█")
	g.Type("l")
	g.shows(1, 0, "█▓")
	g.Type("j")
	g.shows(1, 0, "█ ")
	g.Type("x")
	g.Until(t, "an empty cursor", func() bool { got, _, _ := g.At(42, 11); return got != "█" && got != "▓" })
}
