package classicsim

import (
	"slices"
	"time"

	"github.com/px64/px64/world"
)

// soundMemory is how long a sound that is no longer predicted may still be reported.
const soundMemory = time.Second

// sounds plays each sound once, when it is first predicted or reported.
type sounds struct {
	play func(world.Sound)
	// early has an entry for each sound that was played and has not been reported: when it
	// was last predicted.
	early map[world.Sound][]time.Time
}

// soundKey returns what a predicted sound and its report have in common. A note is placed
// relative to where the server has the player, which is unknown while the player walks.
func soundKey(s world.Sound) world.Sound {
	if s.Block == world.Meloder {
		return world.Sound{Block: s.Block, Note: s.Note}
	}
	return s
}

// reported takes a sound from the server.
func (ss *sounds) reported(s world.Sound) {
	if key := soundKey(s); len(ss.early[key]) > 0 {
		ss.early[key] = ss.early[key][1:]
	} else {
		ss.play(s)
	}
}

// predicted takes all the sounds between the last reported step and the step shown. They
// are counted, not matched by step, so one that a correction moves is not played again.
func (ss *sounds) predicted(all []world.Sound, now time.Time) {
	counts, played := map[world.Sound]int{}, map[world.Sound]bool{}
	for _, s := range all {
		key := soundKey(s)
		if n := counts[key]; n < len(ss.early[key]) {
			ss.early[key][n] = now
		} else if ss.early[key] = append(ss.early[key], now); !played[s] {
			played[s] = true
			ss.play(s)
		}
		counts[key]++
	}
	for key, times := range ss.early {
		ss.early[key] = slices.DeleteFunc(times, func(t time.Time) bool { return now.Sub(t) > soundMemory })
		if len(ss.early[key]) == 0 {
			delete(ss.early, key)
		}
	}
}
