package sim

import (
	"errors"
	"fmt"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

var (
	// ErrBlocked is the error of a move into something that does not give way.
	ErrBlocked = errors.New("the way is blocked")
	// ErrNotLoaded marks a cell in a chunk that the view given to [FromView] lacked.
	ErrNotLoaded = errors.New("is in a chunk that is not loaded")
)

// Place builds a block in its default look, in which a gate points east.
// Placing [world.Floor] erases.
func (w *World) Place(at world.Point, block world.Block) error {
	return w.Build(world.Place{At: at, Block: block, Look: block.DefaultLook()})
}

// Paste builds a blueprint with its north-west cell at origin.
func (w *World) Paste(b *world.Blueprint, origin world.Point) error {
	if b == nil {
		return errors.New("the blueprint to paste is nil")
	}
	if last := origin.Add(b.Bounds().Max).Sub(world.Pt(1, 1)); !origin.Valid() || !last.Valid() {
		return fmt.Errorf("a blueprint at %v would reach beyond the edge of the world", origin)
	}
	return w.Build(b.Places(origin)...)
}

// Build makes placements in order, each with its own look. If one of them cannot be
// made, none is.
func (w *World) Build(places ...world.Place) error {
	for _, p := range places {
		if !w.Rules().Allows(p.Block) {
			return fmt.Errorf("the %v rules have no %s to place", w.Rules(), p.Block.Title())
		}
		if err := w.checkPoint(p.At); err != nil {
			return err
		}
	}
	for _, p := range places {
		w.state.Apply(engine.Act{Command: p})
	}
	return nil
}

// AddPlayer puts a new player at a point, and returns its ID.
func (w *World) AddPlayer(name string, at world.Point) (world.ID, error) {
	if err := w.checkPoint(at); err != nil {
		return 0, err
	}
	id := world.ID(1)
	for o := range w.Objects() { // in order of ID, so this finds the lowest that is free
		if o.ID == id {
			if id++; id == world.System {
				return 0, errors.New("the world has no ID left for another player")
			}
		}
	}
	w.state.Apply(engine.SpawnObject{Object: world.Object{
		ID: id, Kind: world.KindPlayer, Flags: world.PlayerFlags, Health: world.FullHealth,
		Look: world.KindPlayer.DefaultLook(0), Name: name, At: at,
	}})
	return id, nil
}

// RemovePlayer takes a player out of the world.
func (w *World) RemovePlayer(id world.ID) error {
	if err := w.checkPlayer(id); err != nil {
		return err
	}
	w.state.Apply(engine.DespawnObject{ID: id})
	return nil
}

// Teleport puts a player at a point, whatever is there. Plates react as to a step.
func (w *World) Teleport(id world.ID, to world.Point) error {
	if err := errors.Join(w.checkPlayer(id), w.checkPoint(to)); err != nil {
		return err
	}
	w.state.Apply(engine.Teleport{ID: id, To: to})
	return nil
}

// SetSpawn sets where players respawn.
func (w *World) SetSpawn(at world.Point) error {
	if err := w.checkPoint(at); err != nil && !errors.Is(err, ErrNotLoaded) {
		return err
	}
	w.state.Apply(engine.ChangeSettings(func(s *engine.Settings) { s.Spawn = at }))
	return nil
}

// Do carries out a player's command. There is no limit to how many fit in a tick.
// [world.Say] changes nothing, and nor does [world.Shoot] under the overhaul rules.
func (w *World) Do(id world.ID, command world.Command) error {
	command, err := world.NormalizeCommand(command)
	if err := errors.Join(err, w.checkPlayer(id)); err != nil {
		return err
	}
	var dir world.Dir
	switch c := command.(type) {
	case world.Place:
		return w.Build(c)
	case world.Move:
		dir = c.Dir
	case world.Shoot:
		dir = c.Dir
	}
	if dir > world.South {
		return fmt.Errorf("unknown direction %d: use world.West, East, North or South", dir)
	}
	if w.state.Apply(engine.Act{Actor: id, Command: command}).Failed {
		return ErrBlocked
	}
	return nil
}

func (w *World) checkPlayer(id world.ID) error {
	if _, ok := w.Object(id); !ok {
		return fmt.Errorf("the world has no player with the ID %d", id)
	}
	return nil
}

func (w *World) checkPoint(p world.Point) error {
	if !p.Valid() {
		return fmt.Errorf("%v is beyond the edge of the world", p)
	}
	if _, known := w.Cell(p); !known {
		return fmt.Errorf("%v %w", p, ErrNotLoaded)
	}
	return nil
}
