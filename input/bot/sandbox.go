package bot

import (
	"errors"
	"fmt"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim"
)

// A Sandbox is a private copy of a world, in which time passes only on request.
// Other players stand still in it, and so do cells next to chunks that it lacks. It is
// for one goroutine at a time.
type Sandbox struct {
	world.View
	sim *sim.World
	err error // why there is no sim
}

// WhatIf returns a copy of the world that the bot holds, to try things in. Nothing
// done there reaches the server.
func (b *Bot) WhatIf() *Sandbox {
	s := b.conn.current.Load()
	var w *sim.World
	var err error
	s.Read(func(v world.View) { w, err = sim.FromView(v) })
	if err == nil && s.Status().Link == "classic" { // which does not send the spawn point
		err = w.SetSpawn(s.arrival.At)
	}
	if err != nil {
		return &Sandbox{View: b.View(), err: fmt.Errorf("copying the world: %w", err)}
	}
	return &Sandbox{View: w, sim: w}
}

// Do carries out a command as the bot's player. A pointer to a command counts as the
// command, and nil is an error.
func (s *Sandbox) Do(command world.Command) error {
	if s.err != nil {
		return s.err
	}
	err := s.sim.Do(world.Self, command)
	switch {
	case errors.Is(err, sim.ErrBlocked):
		return ErrBlocked
	case errors.Is(err, sim.ErrNotLoaded):
		return fmt.Errorf("%w: call Look before WhatIf", err)
	}
	return err
}

// Advance lets n ticks pass.
func (s *Sandbox) Advance(n int) {
	if s.err == nil {
		s.sim.FastForward(n)
	}
}
