package control

import (
	"fmt"
	"time"

	"github.com/px64/px64/input/tools"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/path"
)

// The time between steps.
const (
	routeInterval = time.Second / world.TicksPerSecond
	heldInterval  = 3 * routeInterval // ten cells a second, as in the original game
)

// A Walker moves the player by keys, or along a route to a goal. The zero Walker
// stands still.
type Walker struct {
	held heldKeys
	last world.Dir // of the last step by a key
	next time.Time // when the next step is due

	goal  *world.Point
	route path.Walker
}

// Press takes a step in a key's direction, or two for a diagonal key, and cancels
// any route. If the key has an id, the walker ignores its repeats, and after a short
// delay keeps stepping until [Walker.Release]. Two such keys take turns. An id of 0
// means that no release will come: each repeat is then a press, so no steps pile up.
func (w *Walker) Press(game tools.Game, id int, now time.Time, dirs ...world.Dir) {
	switch {
	case id == 0:
		w.Stop()
	case w.held.has(id):
		return
	default:
		w.held.press(id, dirs, now)
		w.goal, w.next = nil, now.Add(heldInterval)
	}
	if len(dirs) == 2 && blocked(game, dirs[0]) { // go round a corner
		dirs = []world.Dir{dirs[1], dirs[0]}
	}
	for _, w.last = range dirs {
		game.Do(world.Move{Dir: w.last})
	}
}

func blocked(game tools.Game, d world.Dir) (blocked bool) {
	game.Read(func(v world.View) {
		self, _ := v.Object(world.Self)
		cell, _ := v.Cell(self.At.Step(d))
		blocked = !cell.Walkable()
	})
	return blocked
}

// Release notes that a key has come up.
func (w *Walker) Release(id int) { w.held.release(id) }

// ReleaseAll notes that every key has come up. A route goes on.
func (w *Walker) ReleaseAll() { w.held = nil }

// GoTo starts a walk to a cell, or to beside it if it is solid.
func (w *Walker) GoTo(p world.Point) { w.held, w.goal, w.route = nil, &p, path.Walker{} }

// Goal returns the cell given to [Walker.GoTo], while that walk lasts.
func (w *Walker) Goal() (p world.Point, walking bool) {
	if w.goal == nil {
		return world.Point{}, false
	}
	return *w.goal, true
}

// Stop releases every key and cancels any route.
func (w *Walker) Stop() { *w = Walker{} }

// Due returns when to call [Walker.Advance] next, or the zero time if there is no need.
func (w *Walker) Due() time.Time {
	if len(w.held) == 0 && w.goal == nil {
		return time.Time{}
	}
	if len(w.held) > 0 && w.next.Before(w.held.firstRepeat()) {
		return w.held.firstRepeat()
	}
	return w.next
}

// Advance takes a step if one is due. It fails if there is no route to the goal.
func (w *Walker) Advance(game tools.Game, now time.Time) (err error) {
	due := w.Due()
	if len(w.held) == 0 && w.goal == nil || now.Before(due) {
		return nil
	}
	d, moving, interval := world.Dir(0), true, routeInterval
	if len(w.held) > 0 {
		w.last = w.held.next(w.last, now)
		d, interval = w.last, heldInterval
	} else if d, moving, err = w.nextStep(game); w.goal == nil {
		return err
	}
	// Counting from when the step was due keeps the steps even. Missed steps are dropped.
	if w.next = due.Add(interval); w.next.Before(now) {
		w.next = now.Add(interval)
	}
	if moving {
		game.Do(world.Move{Dir: d})
	}
	return nil
}

// nextStep returns the route's next step, if one is due, and ends the walk at the goal
// or where there is no way.
func (w *Walker) nextStep(game tools.Game) (d world.Dir, moving bool, err error) {
	goal, arrived := path.Goal{At: *w.goal}, false
	game.Read(func(v world.View) {
		if cell, _ := v.Cell(goal.At); !cell.Walkable() {
			goal.Within = 1
		}
		self, _ := v.Object(world.Self)
		arrived = goal.Met(self.At)
		w.route.Observe(v)
	})
	if d, moving, err = w.route.Next(goal); err != nil {
		err = fmt.Errorf("cannot walk to %v: %w", goal.At, err)
	}
	if arrived || err != nil {
		w.goal, w.route = nil, path.Walker{}
	}
	return d, moving, err
}
