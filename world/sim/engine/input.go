package engine

import "github.com/px64/px64/world"

// An Input is anything from outside that changes a world. The ones in this file
// go by the rules, so they press plates and are stopped by walls; the patches in
// patch.go just say how things are.
type Input interface{ apply(w *World) Outcome }

// Act is a command by an object. Chat is not part of the world, and does nothing.
type Act struct {
	Actor   world.ID
	Command world.Command
}

// Predictable reports whether clients work out a command's result for
// themselves. For any other, the server tells them the result.
func Predictable(c world.Command) bool {
	switch c.(type) {
	case world.Move, world.Place, world.Shoot:
		return true
	}
	return false
}

func (a Act) apply(w *World) Outcome {
	if place, ok := a.Command.(world.Place); ok {
		cell, _ := w.scene.Cell(place.At)
		w.scene.Set(place.At, cell.With(place.Block, place.Look))
		return Outcome{From: place.At}
	}
	o, ok := w.cast.get(a.Actor)
	if !ok {
		return Outcome{Failed: true}
	}
	outcome := Outcome{From: o.At}
	switch c := a.Command.(type) {
	case world.Move:
		if outcome.Failed = !w.move(o, c.Dir); outcome.Failed {
			w.irregular(o)
		}
	case world.Shoot:
		w.scene.touch(o.At)
		w.rules().Shoot(&w.scene, o.At, c.Dir)
	case world.Respawn:
		w.respawn(o)
	case world.Dress:
		o.Name, o.Look = c.Name, c.Look
		w.put(o)
		w.irregular(o)
	}
	return outcome
}

// SpawnObject brings an object into the world.
type SpawnObject struct{ Object world.Object }

func (a SpawnObject) apply(w *World) Outcome {
	w.put(a.Object)
	w.irregular(a.Object)
	w.tread(a.Object, a.Object.At, true)
	return Outcome{From: a.Object.At}
}

// DespawnObject takes an object out of the world.
type DespawnObject struct{ ID world.ID }

func (d DespawnObject) apply(w *World) Outcome {
	return w.with(d.ID, func(o world.Object) {
		w.remove(o.ID)
		w.tread(o, o.At, false)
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

// MaxCorrection is how far a client's idea of its position may be from the server's,
// in either coordinate.
const MaxCorrection = 4

// CorrectPosition moves an object to a point nearby, if it could have walked there.
type CorrectPosition struct {
	ID world.ID
	To world.Point
}

func (n CorrectPosition) apply(w *World) Outcome {
	reached := false
	outcome := w.with(n.ID, func(o world.Object) {
		if reached = w.reachable(o, n.To); reached {
			w.teleport(o, n.To)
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

// with calls f with an object, if it exists, for something that is not a plain step.
func (w *World) with(id world.ID, f func(world.Object)) Outcome {
	o, ok := w.cast.get(id)
	if ok {
		w.irregular(o)
		f(o)
	}
	return Outcome{From: o.At, Failed: !ok}
}
