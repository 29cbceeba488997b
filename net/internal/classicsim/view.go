package classicsim

import (
	"iter"
	"slices"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// Expected returns the world as the server should have it when a command that is sent now
// reaches it. It is valid until the predictor is next used.
func (p *Predictor) Expected() world.View {
	if p.showing == allCommands && len(p.config.Unsent()) > 0 {
		p.showing = outdated
	}
	p.show(false)
	return view{p.tracker.world, p.config.Reported}
}

// View is [Predictor.Expected] with the unsent commands as well.
func (p *Predictor) View() world.View {
	p.show(false)
	return view{withUnsent{p.tracker.world, p}, p.config.Reported}
}

// Queued shows a command that has just joined the unsent ones.
func (p *Predictor) Queued(command world.Command) {
	if p.showing == allCommands {
		p.applyUnsent(command)
	}
}

// Outdate must be called when an unsent command is withdrawn, or the player is moved.
func (p *Predictor) Outdate() { p.showing = outdated }

// Confirmed returns the world at the last step that the server has reported.
func (p *Predictor) Confirmed() world.View {
	if p.follow(); p.confirmed == nil {
		p.rewind()
		p.confirmed = world.Freeze(p.tracker.world)
	}
	return view{p.confirmed, p.config.Reported}
}

// show brings the world to the step shown, with the unsent commands if they are needed.
func (p *Predictor) show(unsent bool) {
	if p.follow(); p.showing == outdated {
		p.forecast.run()
		p.showing = sentActs
		p.sounds.predicted(p.forecast.sounds, p.now)
	}
	if unsent && p.showing == sentActs {
		p.showing = allCommands
		p.applyUnsent(p.config.Unsent()...)
	}
}

func (p *Predictor) applyUnsent(commands ...world.Command) {
	for _, command := range commands {
		if command != nil && engine.Predictable(command) {
			p.forecast.timeline.AddPredicted(engine.Act{Actor: world.Self, Command: command})
		}
	}
	p.sounds.predicted(p.forecast.sounds, p.now)
}

// withUnsent is a predictor's world, which gets the unsent commands when something that they
// change is read. Thousands may be waiting, and each report from the server takes them back.
type withUnsent struct {
	*engine.World
	predictor *Predictor
}

func (w withUnsent) Cell(p world.Point) (world.Cell, bool) {
	w.predictor.show(true)
	return w.World.Cell(p)
}

func (w withUnsent) Chunk(pos world.ChunkPos) *world.Chunk {
	w.predictor.show(true)
	return w.World.Chunk(pos)
}

func (w withUnsent) Object(id world.ID) (world.Object, bool) {
	if p := w.predictor; id == world.Self && p.showing != allCommands {
		p.show(slices.ContainsFunc(p.config.Unsent(), func(c world.Command) bool { _, move := c.(world.Move); return move }))
	}
	return w.World.Object(id)
}

// A view has the simulation's cells and its position for the player. The time and all
// else about the players are as reported.
type view struct {
	world.View
	reported world.View
}

func (v view) Tick() world.Tick { return v.reported.Tick() }

func (v view) Object(id world.ID) (world.Object, bool) {
	o, ok := v.reported.Object(id)
	return v.placed(o), ok
}

func (v view) Objects() iter.Seq[world.Object] {
	return func(yield func(world.Object) bool) {
		for o := range v.reported.Objects() {
			if !yield(v.placed(o)) {
				return
			}
		}
	}
}

func (v view) placed(o world.Object) world.Object {
	if simulated, ok := v.View.Object(o.ID); ok {
		o.At = simulated.At
	}
	return o
}
