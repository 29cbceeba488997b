package tui

import (
	"time"

	"github.com/gdamore/tcell/v2"
)

// focusClickDelay is how long after the window gains the focus a click is taken to be the cause.
const focusClickDelay = 200 * time.Millisecond

// A focus picks out the click that gives the window the focus. A terminal may report
// that click just before the focus, or just after.
type focus struct {
	lost     bool
	gained   time.Time // zero once a key or a click has followed
	down     bool      // a button is down
	ignoring bool      // and it is the one that focused the window
}

func (f *focus) set(focused bool, now time.Time) {
	switch {
	case !focused:
		*f = focus{lost: true}
	case !f.down:
		f.lost, f.gained = false, now
	}
}

// keyPressed notes that the window has the focus, and did not get it by a click.
func (f *focus) keyPressed() { f.lost, f.gained = false, time.Time{} }

// ignores reports whether an event is part of the focusing click, from press to release.
func (f *focus) ignores(event *tcell.EventMouse, now time.Time) bool {
	down := event.Buttons()&(tcell.Button1|tcell.Button2|tcell.Button3) != 0
	if !down && event.Buttons() != tcell.ButtonNone { // the wheel
		return false
	}
	if down && !f.down {
		f.ignoring = f.lost || now.Sub(f.gained) < focusClickDelay
		f.lost, f.gained = false, time.Time{}
	}
	ignored := f.ignoring
	f.down, f.ignoring = down, f.ignoring && down
	return ignored
}
