package app

import (
	"testing"

	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

func TestProbingOverTheClassicLink(t *testing.T) {
	t.Parallel()
	_, address := livetest.Serve(t, server.Config{Rules: new(world.Classic)})
	g := begin(t, options(t, Destination{Address: "classic://" + address}))
	g.Type("l1 l3 l2 .z") // a wall, the gate that it turns on, and a wire
	g.sees("▄ 14", "charge 14")
	g.Type("0 ")
	g.sees("Pushium cannot be placed")
}
