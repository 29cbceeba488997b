package control

import (
	"slices"
	"time"

	"github.com/px64/px64/world"
)

// How long a key is down before it repeats.
const (
	// firstRepeatDelay is longer than a tap, which must walk one cell.
	firstRepeatDelay = 250 * time.Millisecond
	// laterRepeatDelay is for a key pressed while another repeats. It leaves room for
	// one step of that key, so that the two alternate from the start.
	laterRepeatDelay = 2 * heldInterval
)

// heldKeys is the directions whose keys are down, oldest first.
type heldKeys []heldKey

type heldKey struct {
	id      int
	dir     world.Dir
	repeats time.Time // from when
}

func (h heldKeys) has(id int) bool {
	return slices.ContainsFunc(h, func(k heldKey) bool { return k.id == id })
}

func (h *heldKeys) press(id int, dirs []world.Dir, now time.Time) {
	delay := firstRepeatDelay
	if len(*h) > 0 && !now.Before(h.firstRepeat()) {
		delay = laterRepeatDelay
	}
	for _, d := range dirs {
		*h = append(*h, heldKey{id, d, now.Add(delay)})
	}
}

func (h *heldKeys) release(id int) {
	*h = slices.DeleteFunc(*h, func(k heldKey) bool { return k.id == id })
}

// active returns the newest key of each axis. It hides an older one for the opposite way.
func (h heldKeys) active() (keys heldKeys) {
	for _, k := range slices.Backward(h) {
		if !slices.ContainsFunc(keys, func(newer heldKey) bool { return sameAxis(newer.dir, k.dir) }) {
			keys = append(keys, k)
		}
	}
	return keys
}

// firstRepeat returns when the first step is due. There must be a key.
func (h heldKeys) firstRepeat() time.Time {
	return slices.MinFunc(h.active(), func(a, b heldKey) int { return a.repeats.Compare(b.repeats) }).repeats
}

// next returns the step to take after the last: along the other axis, if a key repeats there.
func (h heldKeys) next(last world.Dir, now time.Time) world.Dir {
	next := last
	for _, k := range h.active() {
		if now.Before(k.repeats) {
			continue
		}
		if next = k.dir; !sameAxis(next, last) {
			break
		}
	}
	return next
}

func sameAxis(a, b world.Dir) bool { return (a.Offset().X == 0) == (b.Offset().X == 0) }
