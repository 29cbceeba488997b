package replica

import (
	"slices"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// A follower is a second world that runs each tick as it leaves the timeline,
// when its inputs are final. It never rewinds, so what it shows is simply true.
type follower struct {
	view   *view
	first  world.Tick // the first tick to report
	notes  map[world.Tick]*notes
	report func(world.View, []world.Event)
}

// notes is what arrived during a tick and is no input of the simulation.
type notes struct {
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
			turn := *tl.Inputs(t)
			if c.can.Has(msg.Acks) {
				turn.Predicted = nil // never confirmed
			}
			f.run(&turn, c.chunks.sent)
		}
		c.follower = nil
	}
	if report == nil || tl == nil {
		return
	}
	start := tl.RewindTo(tl.Oldest() - 1)
	c.follower = &follower{
		view:  &view{engine.NewFromView(start, start.Settings()), slices.Clone(c.view.roster)},
		first: tl.Now(), notes: map[world.Tick]*notes{}, report: report,
	}
	c.follower.view.Partial = true
	tl.ApplyOpenTick()
}

func (f *follower) note(t world.Tick) *notes {
	if f.notes[t] == nil {
		f.notes[t] = new(notes)
	}
	return f.notes[t]
}

func (f *follower) run(final *engine.TickInputs, sent map[*engine.LiveChunk]*world.Chunk) {
	t, turn := f.view.Tick(), engine.TickInputs{Before: final.Before, Predicted: final.Predicted}
	for _, in := range final.After {
		if load, ok := in.(engine.LoadChunk); ok { // the timeline's copy has moved on
			in = engine.LoadChunk{Chunk: engine.NewLiveChunk(load.Chunk.Pos, sent[load.Chunk])}
		}
		turn.After = append(turn.After, in)
	}
	trace, n := f.view.Run(&turn), f.note(t)
	delete(f.notes, t)
	for _, change := range n.roster {
		f.view.list(change.id, change.object)
	}
	for _, cue := range trace.Feedback {
		if e := cueEvent(f.view, cue); e != nil {
			n.events = append(n.events, e)
		}
	}
	if t >= f.first {
		f.report(f.view, n.events)
	}
}
