package engine

import "github.com/px64/px64/world"

// An Input is anything from outside that changes a world. There are two kinds:
//
//   - [Act], [SpawnObject], [DespawnObject], [Teleport] and [CorrectPosition] follow
//     the rules: they press plates, and walls stop a move.
//   - The others are patches, which overwrite state and have no side effect. A server
//     sends them to correct a client.
type Input interface{ apply(w *World) Outcome }

// Act is a command by an object. It does not check that a block is allowed, and a
// placement needs no Actor. Chat is not part of the world, and does nothing.
type Act struct {
	Actor   world.ID
	Command world.Command
}

// Predictable reports whether clients work out a command's result for
// themselves. For any other, the server tells them the result.
func Predictable(c world.Command) bool {
	c, _ = world.NormalizeCommand(c)
	switch c.(type) {
	case world.Move, world.Place, world.Shoot:
		return true
	}
	return false
}

func (a Act) apply(w *World) Outcome {
	command, err := world.NormalizeCommand(a.Command)
	if err != nil {
		return Outcome{Failed: true}
	}
	w.state.cause = cause{actor: a.Actor, byActor: true}
	if place, ok := command.(world.Place); ok {
		cell, _ := w.state.Cell(place.At)
		w.state.Set(place.At, cell.With(place.Block, place.Look))
		if w.grid.Lazy {
			w.lazy.Placed(&w.state, place.At)
		}
		return Outcome{From: place.At}
	}
	o, ok := w.objects.get(a.Actor)
	if !ok {
		return Outcome{Failed: true}
	}
	outcome := Outcome{From: o.At}
	switch c := command.(type) {
	case world.Move:
		result := w.currentResult()
		crossings := len(result.Crossings)
		if outcome.Failed = !w.move(o, c.Dir); outcome.Failed {
			w.markBlocked(o)
		} else {
			result.addWalk(Walk{o.ID, o.At, o.At.Step(c.Dir)}, crossings)
		}
	case world.Shoot:
		w.state.touch(o.At)
		w.markInvolved(o.ID)
		w.rules().Shoot(&w.state, o.At, c.Dir)
	case world.Respawn:
		w.respawn(o)
	case world.Dress:
		o.Name, o.Look = c.Name, c.Look
		w.put(o)
		w.markIrregular(o)
	}
	return outcome
}

// SpawnObject brings an object into the world.
type SpawnObject struct{ Object world.Object }

func (a SpawnObject) apply(w *World) Outcome {
	w.put(a.Object)
	w.markIrregular(a.Object)
	w.updatePlate(a.Object, a.Object.At, true)
	return Outcome{From: a.Object.At}
}

// DespawnObject takes an object out of the world.
type DespawnObject struct{ ID world.ID }

func (d DespawnObject) apply(w *World) Outcome {
	return w.with(d.ID, func(o world.Object) {
		w.remove(o.ID)
		w.updatePlate(o, o.At, false)
	})
}

// Teleport puts an object anywhere.
type Teleport struct {
	ID world.ID
	To world.Point
}

func (t Teleport) apply(w *World) Outcome {
	return w.with(t.ID, func(o world.Object) { w.teleport(o, t.To) })
}

// MaxCorrection is how far [CorrectPosition] moves an object, in either coordinate.
const MaxCorrection = 4

// CorrectPosition moves an object to a point nearby, if it could have walked there.
type CorrectPosition struct {
	ID world.ID
	To world.Point
}

func (c CorrectPosition) apply(w *World) Outcome {
	reached := false
	outcome := w.with(c.ID, func(o world.Object) {
		if reached = w.reachable(o, c.To); reached {
			w.teleport(o, c.To)
		}
	})
	outcome.Failed = !reached
	return outcome
}

// ChangeObject changes anything about an object but its ID and position. Change is
// called again on each replay.
type ChangeObject struct {
	ID     world.ID
	Change func(*world.Object)
}

func (a ChangeObject) apply(w *World) Outcome {
	if a.Change == nil {
		return Outcome{Failed: true}
	}
	return w.with(a.ID, func(o world.Object) {
		a.Change(&o)
		w.put(o)
	})
}

// ChangeSettings changes the world's settings. It is called again on each replay.
type ChangeSettings func(*Settings)

func (a ChangeSettings) apply(w *World) Outcome {
	a(&w.settings)
	return Outcome{}
}

// with calls f with an object, if it exists, and marks it as irregular.
func (w *World) with(id world.ID, f func(world.Object)) Outcome {
	o, ok := w.objects.get(id)
	if ok {
		w.markIrregular(o)
		f(o)
	}
	return Outcome{From: o.At, Failed: !ok}
}
