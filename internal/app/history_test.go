package app

import (
	"testing"

	"github.com/px64/px64/world"
)

func TestHistoryAndTheInspectorNameTheBuilderUnderTheCursor(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	g.Type("s ", "z")
	g.sees("Built by ann")
	g.Type("z", "/history\r")
	g.sees("The edits at (0, 2)", "ann placed wall, was floor")
}
