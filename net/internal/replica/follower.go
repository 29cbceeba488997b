package replica

import (
	"slices"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// A follower is a second world that runs each tick as it leaves the timeline,
// when its inputs are final. It never rewinds, so what it reports is final.
type follower struct {
	view   *view
	first  world.Tick // the first tick to report
	extras map[world.Tick]*tickExtras
	report func(world.View, []world.Event)
}

// tickExtras is what arrived during a tick and is no input of the simulation.
type tickExtras struct {
	events []world.Event
	roster []rosterChange
}

type rosterChange struct {
	id     world.ID
	object *world.Object
}

// Follow implements [Link].
func (c *Client) Follow(report func(world.View, []world.Event)) {
	tl := c.timeline
	if f := c.follower; f != nil {
		for t := tl.Oldest(); t <= tl.Now(); t++ {
			inputs := *tl.Inputs(t)
			if c.can.Has(msg.Acks) {
				inputs.Predicted = nil // never confirmed
			}
			f.run(&inputs, c.chunks.received)
		}
		c.follower = nil
	}
	if report == nil || tl == nil {
		return
	}
	start := tl.RewindTo(tl.Oldest() - 1)
	c.follower = &follower{
		view:  &view{engine.NewFromView(start, start.Settings()), slices.Clone(c.view.roster)},
		first: tl.Now(), extras: map[world.Tick]*tickExtras{}, report: report,
	}
	c.follower.view.Partial = true
	tl.ApplyOpenTick()
}

func (f *follower) extrasAt(t world.Tick) *tickExtras {
	if f.extras[t] == nil {
		f.extras[t] = new(tickExtras)
	}
	return f.extras[t]
}

func (f *follower) run(final *engine.TickInputs, received map[*engine.LiveChunk]*world.Chunk) {
	t, inputs := f.view.Tick(), engine.TickInputs{Before: final.Before, Predicted: final.Predicted}
	for _, in := range final.After {
		if load, ok := in.(engine.LoadChunk); ok { // the timeline has changed its copy since
			in = engine.LoadChunk{Chunk: engine.NewLiveChunk(load.Chunk.Pos, received[load.Chunk])}
		}
		inputs.After = append(inputs.After, in)
	}
	result, n := f.view.Run(&inputs), f.extrasAt(t)
	delete(f.extras, t)
	for _, change := range n.roster {
		f.view.updateRoster(change.id, change.object)
	}
	for _, feedback := range result.Feedback {
		if e := feedbackEvent(f.view, feedback); e != nil {
			n.events = append(n.events, e)
		}
	}
	if t >= f.first {
		f.report(f.view, n.events)
	}
}
