package app

import (
	"fmt"
	"strings"

	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world/edit"
)

// batch is how many placements of a large edit are sent at a time. Holding the
// rest back is what lets it be cancelled, and lets the player's steps through.
const batch = 120

// work sends more of an edit, once the last batch has gone, and tells how it ended.
func (a *App) work() {
	if !a.kit.Builder.Busy() || a.visit.lost || a.visit.Status().Queued > 0 {
		return
	}
	a.kit.Builder.Continue(batch)
	if a.kit.Builder.Busy() {
		return
	}
	switch p := a.kit.Builder.Progress(); {
	case p.Refused > 0:
		a.complain(fmt.Errorf("left out %s that this world does not allow", count(p.Refused, "block")))
	case p.Kept > 0:
		a.notify("Left alone %s that someone else has changed.", count(p.Kept, "cell"))
	case p.Task == edit.Undoing:
		a.notify("Undone.")
	case p.Task == edit.Redoing:
		a.notify("Redone.")
	}
}

// progress describes a job that is under way.
func (a *App) progress() ui.Line {
	const width = 20
	p := a.kit.Builder.Progress()
	filled := p.Done * width / max(p.Total, 1)
	line := ui.Line{}.Add(" "+ui.Capitalize(p.Task.String())+" ", ui.Strong).
		Add(strings.Repeat("█", filled), ui.Good).Add(strings.Repeat("░", width-filled), ui.Dim).
		Add(fmt.Sprintf(" %d of %d ", p.Done, p.Total), ui.Plain)
	if p.Waiting {
		line = line.Add("waiting for land ", ui.Dim)
	}
	return line
}
