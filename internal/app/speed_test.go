package app

import (
	"testing"

	"github.com/px64/px64/world"
)

func TestAServerMessageJustAfterAPauseKeyStaysInTheChat(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	g.Type("P", "/nosuch\r", "+")
	g.sees("60 steps/s")
	g.Type("t")
	g.sees("Chat", "no such command")
}

func TestPauseStepAndStepBack(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	g.Type("P")
	g.sees(" paused ", "The blocks are paused.")
	g.Type("l1 l3 l2 .", "]]") // a wall turns a gate on in one step, and its wire in the next
	g.sees("▄ 14")
	g.Type("[")
	g.sees("_  0")
	g.Type("P+")
	g.sees("60 steps/s", "▄▄▄ 14")
}

func TestSpeedKeysPressedTogetherAllCount(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	g.Type("+++")
	g.sees("240 steps/s")
	g.Type("PPP")
	g.sees(" paused ")
}
