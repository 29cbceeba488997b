package term

import (
	"sync"
	"sync/atomic"

	"github.com/gdamore/tcell/v2"
)

// screenEvents is the event half of a tcell.Screen. Any goroutine may call it.
// A terminal always reports the mouse, pastes and focus, so disabling one of
// them only makes this screen skip those events.
type screenEvents struct {
	queue                     chan tcell.Event
	done                      chan struct{}
	finish                    sync.Once
	noMouse, noPaste, noFocus atomic.Bool
}

// Fini ends this screen's polling. The terminal stays open until its own Close.
func (s *screenEvents) Fini() { s.finish.Do(func() { close(s.done) }) }

func (s *screenEvents) EnableMouse(...tcell.MouseFlags) { s.noMouse.Store(false) }
func (s *screenEvents) DisableMouse()                   { s.noMouse.Store(true) }
func (s *screenEvents) EnablePaste()                    { s.noPaste.Store(false) }
func (s *screenEvents) DisablePaste()                   { s.noPaste.Store(true) }
func (s *screenEvents) EnableFocus()                    { s.noFocus.Store(false) }
func (s *screenEvents) DisableFocus()                   { s.noFocus.Store(true) }
func (s *screenEvents) HasMouse() bool                  { return true }
func (s *screenEvents) HasKey(tcell.Key) bool           { return true }
func (s *screenEvents) HasPendingEvent() bool           { return len(s.queue) > 0 }
func (s *screenEvents) PollEvent() tcell.Event          { return s.next(nil) }

// next returns the next enabled event, or nil after Fini or when quit is closed.
func (s *screenEvents) next(quit <-chan struct{}) tcell.Event {
	for {
		select {
		case event := <-s.queue:
			if press, ok := event.(KeyPress); ok {
				return press.EventKey
			}
			_, mouse := event.(*tcell.EventMouse)
			_, paste := event.(*Paste)
			_, focus := event.(*tcell.EventFocus)
			if !(mouse && s.noMouse.Load() || paste && s.noPaste.Load() || focus && s.noFocus.Load()) {
				return event
			}
		case <-s.done:
			return nil
		case <-quit:
			return nil
		}
	}
}

func (s *screenEvents) ChannelEvents(events chan<- tcell.Event, quit <-chan struct{}) {
	defer close(events)
	for event := s.next(quit); event != nil; event = s.next(quit) {
		select {
		case events <- event:
		case <-s.done:
		case <-quit:
		}
	}
}

func (s *screenEvents) PostEvent(event tcell.Event) error {
	select {
	case s.queue <- event:
		return nil
	default:
		return tcell.ErrEventQFull
	}
}

func (s *screenEvents) PostEventWait(event tcell.Event) {
	select {
	case s.queue <- event:
	case <-s.done:
	}
}
