package ui

import (
	"testing"

	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/circuit"
)

func TestTraces(t *testing.T) {
	var probes circuit.Probes
	view, wire := smallWorld(), world.Pt(40, 40)
	view.Land[world.ChunkPos{}].Set(wire, world.Cell{Block: world.Wirium})
	if err := probes.Toggle(view, wire); err != nil {
		t.Fatal(err)
	}
	sample := func(step int64, charge uint8) { probes.Sample(step, func(world.Point) uint8 { return charge }) }
	draw := func(c term.Canvas) { drawTraces(c, &probes) }
	sample(100, 0)
	sample(101, 9)
	sample(104, 0) // two steps were not sampled
	sample(105, 0)
	sample(105, 7)
	check(t, drawn(24, 1, draw), " 1 wirium_1   _▄▄▄_▄  7")
	sample(103, 9)
	check(t, drawn(24, 1, draw), " 1 wirium_1     _▄▄▄  9")
}
