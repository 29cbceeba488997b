package engine_test

import (
	"fmt"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// A wall arrives late, for a tick before the one in which a player moved there.
func ExampleTimeline() {
	timeline := engine.NewTimeline(engine.NewUnbounded(world.Overhaul, nil), 0, engine.MaxRewind)
	timeline.AddBefore(0, engine.SpawnObject{Object: world.Object{ID: 1, Kind: world.KindPlayer}})
	timeline.AddBefore(5, engine.Act{Actor: 1, Command: world.Move{Dir: world.East}})
	timeline.Advance(10)
	player, _ := timeline.World().Object(1)
	fmt.Println("the player is at", player.At)

	timeline.AddBefore(4, engine.Act{Command: world.Place{At: world.Pt(1, 0), Block: world.Wall}})
	rewound := timeline.Advance(11)
	player, _ = timeline.World().Object(1)
	fmt.Println("after replaying", rewound, "ticks it is at", player.At)
	// Output:
	// the player is at (1, 0)
	// after replaying 6 ticks it is at (0, 0)
}
