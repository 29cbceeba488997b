package app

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

const (
	heldPace  = 3 * tick // ten cells a second, as in the original
	routePace = tick
)

// A walker takes the steps that no single key press stands for: those of a key
// that is held down, and those of a walk to somewhere.
type walker struct {
	held []heldKey // the newest, which is last, wins
	next time.Time

	goal     *world.Point
	route    []world.Dir
	expected world.Point // where the route goes on from
}

type heldKey struct {
	key  tcell.Key
	char rune // in lower case, since Shift may change while the key is down
	dir  world.Dir
}

// holdable reports whether a key's release can be recognised. That of "<" may
// come as ",", and that of Ctrl-A as "a".
func holdable(key *tcell.EventKey) bool {
	return key.Rune() == 0 || key.Key() == tcell.KeyRune && unicode.IsLetter(key.Rune())
}

func (w *walker) find(key *tcell.EventKey) int {
	return slices.IndexFunc(w.held, func(h heldKey) bool {
		return h.key == key.Key() && h.char == unicode.ToLower(key.Rune())
	})
}

// hold steps at once, and keeps walking until letGo. It ignores a key's repeats.
func (w *walker) hold(game tools.Game, key *tcell.EventKey, d world.Dir, now time.Time) {
	if w.find(key) < 0 {
		w.held = append(w.held, heldKey{key.Key(), unicode.ToLower(key.Rune()), d})
		w.goal, w.next = nil, now.Add(heldPace)
		game.Do(world.Move{Dir: d})
	}
}

func (w *walker) letGo(key *tcell.EventKey) {
	if i := w.find(key); i >= 0 {
		w.held = slices.Delete(w.held, i, i+1)
	}
}

func (w *walker) goTo(p world.Point) { w.held, w.goal, w.route = nil, &p, nil }

// due returns when the next step is, or the zero time for never.
func (w *walker) due() time.Time {
	if len(w.held) == 0 && w.goal == nil {
		return time.Time{}
	}
	return w.next
}

// advance takes a step if one is due.
func (w *walker) advance(game tools.Game, now time.Time) (err error) {
	if len(w.held) == 0 && w.goal == nil || now.Before(w.next) {
		return nil
	}
	d, pace := world.Dir(0), routePace
	if len(w.held) > 0 {
		d, pace = w.held[len(w.held)-1].dir, heldPace
	} else {
		game.Read(func(v world.View) { err = w.plan(v) })
		if len(w.route) == 0 {
			w.goal = nil
			return err
		}
		d, w.route = w.route[0], w.route[1:]
		w.expected = w.expected.Step(d)
	}
	// Count from when the step was due, to keep an even pace, but never hurry to catch up.
	if w.next = w.next.Add(pace); w.next.Before(now) {
		w.next = now.Add(pace)
	}
	game.Do(world.Move{Dir: d})
	return nil
}

// plan keeps the route true to the world. It leaves none once the player has arrived.
func (w *walker) plan(v world.View) (err error) {
	self, _ := v.Object(world.Self)
	if len(w.route) > 0 && self.At == w.expected && path.Clear(v, self.At, w.route) {
		return nil
	}
	goal := path.Goal{At: *w.goal}
	if cell, _ := v.Cell(goal.At); !cell.Walkable() {
		goal.Within = 1
	}
	w.expected = self.At
	if w.route, err = path.Find(v, self.At, goal); err != nil {
		return fmt.Errorf("cannot walk to %v: %w", goal.At, err)
	}
	return nil
}
