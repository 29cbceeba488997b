package msg

import (
	"math"

	"github.com/px64/px64/world"
)

// Rate is how many steps a second the server takes at /speed max, while the settings say
// that the blocks are paused. 0 says that this has ended.
type Rate uint32

func (Rate) body() {}

// paceMessages is what the [Pace] capability adds.
var paceMessages = []extension{
	command("pause",
		func(f *Fields, c world.Pause) { f.Bool(c.Paused) },
		func(r *Reader) world.Pause { return world.Pause{Paused: r.U8() != 0} }),
	command("step",
		func(f *Fields, c world.Step) { f.I32(min(max(c.Count, math.MinInt32), math.MaxInt32)) },
		func(r *Reader) world.Step { return world.Step{Count: r.I32()} }),
	command("speed",
		func(f *Fields, c world.Speed) { f.U64(math.Float64bits(c.Factor)) },
		func(r *Reader) world.Speed { return world.Speed{Factor: math.Float64frombits(r.U64())} }),
	message("rate", FromServer,
		func(f *Fields, m Rate) { f.I32(int(m)) },
		func(r *Reader) Rate { return Rate(max(r.I32(), 0)) }),
}
