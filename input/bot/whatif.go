package bot

import (
	"fmt"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// A Sandbox is a private copy of a world, in which time passes only on request.
// Other players stand still in it, and so do cells beside land that it lacks. It is
// for one goroutine at a time.
type Sandbox struct {
	world.View
	sim *engine.World
}

// WhatIf returns a copy of the world that the bot holds, to try things in. Nothing
// done there reaches the server.
func (b *Bot) WhatIf() *Sandbox {
	v := b.visit.Load()
	var w *engine.World
	v.Read(func(view world.View) {
		// A classic server does not tell its settings.
		settings := engine.DefaultSettings(view.Rules(), view.Tick())
		settings.Spawn = v.spawn
		if told, ok := view.(interface{ Settings() engine.Settings }); ok {
			settings = told.Settings()
		}
		w = engine.NewFromView(view, settings)
	})
	return &Sandbox{w, w}
}

// Do carries out a command as the bot's player.
func (s *Sandbox) Do(command world.Command) error {
	if p, ok := command.(world.Place); ok {
		if !s.Rules().Allows(p.Block) {
			return fmt.Errorf("the %v rules have no %s to place", s.Rules(), p.Block.Title())
		}
		if _, held := s.Cell(p.At); !held {
			return fmt.Errorf("the sandbox does not have %v: look at it before asking what if", p.At)
		}
	}
	if s.sim.Apply(engine.Act{Actor: world.Self, Command: command}).Failed {
		return ErrBlocked
	}
	return nil
}

// Advance lets n ticks pass.
func (s *Sandbox) Advance(n int) {
	for range n {
		s.sim.Step()
	}
}
