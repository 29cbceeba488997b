package control

import (
	"fmt"
	"slices"
	"time"
	"unicode"

	"github.com/gdamore/tcell/v2"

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
	held []heldKey // the last one gives the direction
	next time.Time // when the next step is due

	goal       *world.Point
	route      []world.Dir
	routeStart world.Point // where the player should be before the route's next step
}

type heldKey struct {
	key  tcell.Key
	char rune // in lower case, since Shift may change while the key is down
	dir  world.Dir
}

// Press takes one step, and cancels any route. If the terminal reports key
// releases, the walker then keeps stepping until [Walker.Release] and ignores the
// key's repeats. Otherwise each repeat is one step, so no steps pile up.
func (w *Walker) Press(game tools.Game, key *tcell.EventKey, d world.Dir, reportsReleases bool, now time.Time) {
	switch {
	case !reportsReleases || !releaseMatches(key):
		w.Stop()
	case w.find(key) >= 0:
		return
	default:
		w.held = append(w.held, heldKey{key.Key(), unicode.ToLower(key.Rune()), d})
		w.goal, w.next = nil, now.Add(heldInterval)
	}
	game.Do(world.Move{Dir: d})
}

// releaseMatches reports whether a key's release has the same name as its press.
// The release of "<" may come as ",", and that of Ctrl-A as "a".
func releaseMatches(key *tcell.EventKey) bool {
	return key.Rune() == 0 || key.Key() == tcell.KeyRune && unicode.IsLetter(key.Rune())
}

func (w *Walker) find(key *tcell.EventKey) int {
	return slices.IndexFunc(w.held, func(h heldKey) bool {
		return h.key == key.Key() && h.char == unicode.ToLower(key.Rune())
	})
}

// Release notes that a key has come up.
func (w *Walker) Release(key *tcell.EventKey) {
	if i := w.find(key); i >= 0 {
		w.held = slices.Delete(w.held, i, i+1)
	}
}

// ReleaseAll notes that every key has come up. A route goes on.
func (w *Walker) ReleaseAll() { w.held = nil }

// GoTo starts a walk to a cell, or to beside it if it is solid.
func (w *Walker) GoTo(p world.Point) { w.held, w.goal, w.route = nil, &p, nil }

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
	return w.next
}

// Advance takes a step if one is due. It fails if there is no route to the goal.
func (w *Walker) Advance(game tools.Game, now time.Time) (err error) {
	if len(w.held) == 0 && w.goal == nil || now.Before(w.next) {
		return nil
	}
	d, interval := world.Dir(0), routeInterval
	if len(w.held) > 0 {
		d, interval = w.held[len(w.held)-1].dir, heldInterval
	} else {
		game.Read(func(v world.View) { err = w.plan(v) })
		if len(w.route) == 0 {
			w.goal = nil
			return err
		}
		d, w.route = w.route[0], w.route[1:]
		w.routeStart = w.routeStart.Step(d)
	}
	// Counting from when the step was due keeps the steps even. Missed steps are dropped.
	if w.next = w.next.Add(interval); w.next.Before(now) {
		w.next = now.Add(interval)
	}
	game.Do(world.Move{Dir: d})
	return nil
}

// plan finds a new route if the old one is blocked or the player has left it.
// The route is empty once the player has arrived.
func (w *Walker) plan(v world.View) (err error) {
	self, _ := v.Object(world.Self)
	if len(w.route) > 0 && self.At == w.routeStart && path.Clear(v, self.At, w.route) {
		return nil
	}
	goal := path.Goal{At: *w.goal}
	if cell, _ := v.Cell(goal.At); !cell.Walkable() {
		goal.Within = 1
	}
	w.routeStart = self.At
	if w.route, err = path.Find(v, self.At, goal); err != nil {
		return fmt.Errorf("cannot walk to %v: %w", goal.At, err)
	}
	return nil
}
