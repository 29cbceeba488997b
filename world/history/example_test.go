package history_test

import (
	"fmt"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/history"
)

func Example() {
	ann, mal := history.Author{Name: "ann", Joined: "ann"}, history.Author{Name: "mal", Joined: "mal"}
	wall, door := world.Cell{Block: world.Wall}, world.Cell{Block: world.Door}
	edits := history.List{
		{At: world.Pt(1, 0), By: &mal, Before: wall},
		{At: world.Pt(2, 0), By: &mal, Before: wall},
		{At: world.Pt(2, 0), By: &ann, After: door},
	}
	plan, _ := history.PlanRollback(edits, history.Rollback{Players: []history.Author{mal}})
	for _, change := range plan.Changes {
		fmt.Println(change.At, "goes back to", change.Cell.Block)
	}
	fmt.Println(plan.Left, "is left")
	// Output:
	// (1, 0) goes back to wall
	// 1 is left
}
