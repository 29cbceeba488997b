package app

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/world/forge"
)

// A forger carries out /forge.
type forger struct {
	ui         *tui.UI
	blueprints *blueprints
	busy       bool
}

// forge builds expressions while the game goes on, and then puts the part in hand.
func (f *forger) forge(source string) error {
	switch {
	case source == "":
		return errors.New("give the logic to build, as in /forge s = a ^ b; c = a & b")
	case f.busy:
		return errors.New("the last part is still being forged")
	}
	f.busy = true
	f.ui.Messages.Notify("Forging...")
	f.ui.Go(func() func() {
		part, err := f.build(strings.Trim(source, `"`)) // it may be quoted as for a shell
		return func() {
			if f.busy = false; err == nil {
				f.ui.Messages.Log("Forged " + part.String() + ".")
				err = f.blueprints.paste(part.Blueprint, nil)
			}
			f.ui.Messages.Error(err)
		}
	})
	return nil
}

// build runs in the background.
func (f *forger) build(source string) (part *forge.Part, err error) {
	cutShort := f.ui.Limits.Jobs.Run(f.ui.Context(), func(ctx context.Context) {
		var logic *forge.Logic
		if logic, err = forge.ParseExpressions("/forge", source); err == nil {
			part, err = forge.Build(ctx, logic, forge.Options{MaxGates: f.ui.Limits.Gates})
		}
	})
	return part, cmp.Or(cutShort, err)
}
