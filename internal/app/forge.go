package app

import (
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
	logic, err := forge.ParseExpressions("/forge", strings.Trim(source, `"`)) // it may be quoted as for a shell
	if err != nil {
		return err
	}
	f.busy = true
	f.ui.Messages.Notify("Forging...")
	f.ui.Go(func() func() {
		part, err := forge.Build(f.ui.Context(), logic, forge.Options{})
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
