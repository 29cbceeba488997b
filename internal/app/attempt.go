package app

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/px64/px64/input/control"
	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/challenge"
)

// An attempt is the player's work on a challenge: its panels, and its check.
type attempt struct {
	ui         *tui.UI
	conn       *connection
	movement   *movement
	building   *building
	challenges *challenges
	plot       challenge.Plot // its Challenge is nil while there is none
	checkDue   bool
}

func (a *attempt) active() bool { return a.plot.Challenge != nil }

// begin builds a plot, sends the player to it and shows the goal.
func (a *attempt) begin(plot challenge.Plot) {
	a.plot, a.building.WireArea, a.movement.workArea = plot, plot.Area(), control.WorkArea{Area: plot.Bounds()}
	a.send(plot.Places())
	a.movement.resetCursor()
	if a.conn.self().At != plot.Entrance() {
		a.movement.walker.GoTo(plot.Entrance())
	}
	a.movement.cursor.MoveTo(append(plot.Switches(), plot.Origin)[0], plot.Entrance())
	a.showGoal()
}

func (a *attempt) end() {
	a.plot, a.building.WireArea, a.movement.workArea = challenge.Plot{}, world.Rect{}, control.WorkArea{}
}

// send makes placements that undo must not take back.
func (a *attempt) send(places []world.Place) {
	for _, place := range places {
		a.conn.Do(place)
	}
}

// area returns the selection, or else the whole plot if there is one.
func (a *attempt) area() world.Rect {
	if selection := a.building.selection(); !selection.Empty() || !a.active() {
		return selection
	}
	return a.plot.Bounds()
}

func (a *attempt) showGoalOrList() {
	if a.active() {
		a.showGoal()
	} else {
		a.challenges.showList()
	}
}

// show opens a dialog. In its text, an action's name in braces stands for the action's key.
func (a *attempt) show(title, text string, entries ...menuEntry) {
	for _, binding := range keymap.Defaults() {
		text = strings.ReplaceAll(text, "{"+string(binding.Action)+"}", "["+a.ui.Keys.Key(binding.Action)+"]")
	}
	a.ui.Panels.Open(&ui.List{Title: title, Intro: text, Items: menuItems(entries)})
}

func (a *attempt) showGoal() {
	par, joiner := "", a.challenges.joiner
	if a.plot.Par != (challenge.Score{}) {
		par = "par is " + a.plot.Par.String()
	}
	leave := a.end
	if a.conn.destination.challenge != nil {
		leave = joiner.joinOwnWorld
	}
	a.show(a.plot.Title, a.plot.Goal,
		menuEntry{true, "Build", par, nil},
		a.hintEntry(),
		menuEntry{true, "Check", "", func() { a.ui.Messages.Error(a.check()) }},
		menuEntry{true, "Erase my work", "", func() { a.repair(true) }},
		menuEntry{true, "Other challenges", "", a.challenges.showList},
		menuEntry{true, "Leave", "", leave})
}

func (a *attempt) hintEntry() menuEntry {
	solution := menuEntry{a.plot.Solution() != nil, "Show a solution", "", a.showSolution}
	return menuEntry{a.plot.Hint != "" || solution.shown, "Hint", "", func() {
		a.show("Hint", a.plot.Hint, menuEntry{true, "Build", "", nil}, solution)
	}}
}

// showSolution puts the file's solution in hand, over the plot.
func (a *attempt) showSolution() {
	a.building.Clipboard = a.plot.Solution()
	a.movement.pointAt(a.plot.Origin)
	a.ui.Messages.Error(a.building.beginPaste())
}

// repair mends the plot, and with empty set erases the player's work too. It can be undone.
func (a *attempt) repair(empty bool) {
	var plan []world.Place
	a.conn.Read(func(v world.View) { plan = a.plot.Repairs(v, empty) })
	a.ui.Messages.Error(a.building.Builder.Start(plan))
}

func (a *attempt) check() error {
	if !a.active() {
		return fmt.Errorf("there is nothing to check: choose a challenge with %s", a.ui.Keys.Key(keymap.Challenges))
	}
	a.checkDue = true
	return nil
}

// update starts a check that has been asked for, once all that the player has built has been sent.
func (a *attempt) update() {
	if !a.checkDue || !a.active() || a.building.Builder.Busy() || a.conn.Status().Queued > 0 {
		return
	}
	a.checkDue = false
	var snapshot *world.Snapshot
	a.conn.Read(func(v world.View) { snapshot = world.Freeze(v) })
	plot := a.plot
	runWithCancel(a.ui, "Check", func(ctx context.Context) func() {
		solved, err := plot.Check(ctx, snapshot)
		return func() {
			if failure, wrong := errors.AsType[*challenge.Failure](err); wrong {
				a.showFailure(failure)
			} else if a.ui.Messages.Error(err); err == nil {
				a.showSolved(plot.Challenge, solved)
			}
		}
	})
}

func (a *attempt) showFailure(f *challenge.Failure) {
	text := ui.Sentence(f)
	if f.Inputs == nil {
		a.movement.pointAt(f.At)
		text += " The cursor is on it."
	} else if len(f.Inputs) > 0 {
		a.send(a.plot.SetSwitches(f.Inputs))
		text += " The switches are now set that way."
	}
	a.show("Not yet", text,
		menuEntry{true, "Build", "", nil},
		menuEntry{f.Repairable, "Mend the plot", "", func() { a.repair(false) }},
		a.hintEntry(),
		menuEntry{true, "Goal", "", a.showGoal})
}

func (a *attempt) showSolved(c *challenge.Challenge, solved challenge.Solved) {
	progress := &a.challenges.progress
	text := fmt.Sprintf("It works in every case. Your score: %v.", solved.Score)
	if solved.Score.Meets(c.Par) {
		text += fmt.Sprintf(" That meets par, which is %v.", c.Par)
	} else if c.Par != (challenge.Score{}) {
		text += fmt.Sprintf(" Par is %v.", c.Par)
	}
	kept, err := progress.Record(c, solved)
	if best, _ := progress.Best(c.Name); kept {
		text += fmt.Sprintf(" The part is in {blueprints} as %q.", solvedPrefix+c.Name)
	} else {
		text += fmt.Sprintf(" Your best is %v.", best)
	}
	if err != nil {
		text += " " + ui.Sentence(err)
	}
	var next menuEntry
	if after := a.challenges.after(c.Name); after != nil {
		next = menuEntry{true, "Next", after.Title, func() { a.challenges.start(challenge.File{Challenge: after}) }}
	}
	a.show("Solved", text, next, menuEntry{true, "Stay here", "", nil}, menuEntry{true, "Other challenges", "", a.challenges.showList})
}
