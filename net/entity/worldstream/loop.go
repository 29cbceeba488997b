package worldstream

import (
	"slices"

	"github.com/px64/px64/net/entity"
	"github.com/px64/px64/world"
)

// A loop says that one byte of one cell goes through the same values over and over, as
// everything that a clock drives does. While the loop exists it overrides that byte of
// the chunk, whose changes are then not sent.
type loop struct {
	at    world.Point
	plane string
	start world.Tick // a tick on which the first step begins
	steps string     // each is a value, and in two bytes the ticks that it lasts
}

const stepSize = 3

var loopClass = newClass("loop",
	intProperty("x", func(l *loop) *int { return &l.at.X }),
	intProperty("y", func(l *loop) *int { return &l.at.Y }),
	textProperty("plane", func(l *loop) *string { return &l.plane }),
	intProperty("start", func(l *loop) *world.Tick { return &l.start }),
	property[loop]{
		entity.Field{Name: "steps", Kind: entity.Bytes},
		func(l *loop) entity.Value { return entity.Value{Text: l.steps} },
		func(l *loop, v entity.Value) { l.steps = v.Text },
	},
)

func (l *loop) duration(step int) world.Tick {
	return world.Tick(l.steps[step+1])<<8 | world.Tick(l.steps[step+2])
}

// value returns the byte at a tick, and false for a loop that takes no time.
func (l *loop) value(tick world.Tick) (byte, bool) {
	var period world.Tick
	for step := 0; step+stepSize <= len(l.steps); step += stepSize {
		period += l.duration(step)
	}
	if period == 0 {
		return 0, false
	}
	step, left := 0, ((tick-l.start)%period+period)%period
	for ; left >= l.duration(step); step += stepSize {
		left -= l.duration(step)
	}
	return l.steps[step], true
}

// overlay sets the looping bytes in a view's chunks.
func overlay(view *world.Snapshot, loops map[int64]*loop) {
	cloned := map[world.ChunkPos]bool{}
	for _, l := range loops {
		pos, plane := l.at.Chunk(), slices.Index(planeNames[:], l.plane)
		value, ok := l.value(view.Time)
		if !ok || plane < 0 || view.Land[pos] == nil {
			continue
		}
		if !cloned[pos] {
			view.Land[pos], cloned[pos] = view.Land[pos].Clone(), true
		}
		setByte(view.Land[pos], l.at, plane, value)
	}
}
