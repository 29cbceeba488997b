package term

import (
	"image"
	"sync"

	"github.com/gdamore/tcell/v2"
)

const (
	pixelMouseQuery = "\x1b[?1016$p"
	pixelMouseReply = "?1016;"
	pixelMouseOn    = "\x1b[?1016h"
	pixelMouseOff   = "\x1b[?1016l\x1b[?1006h" // turning it off goes back to the oldest form of report
)

// A pixelMouse lets the mouse point into a picture more finely than by characters.
// The terminal then reports pixels. Events are still delivered in columns and rows,
// and the pixel of each recent one is kept here.
type pixelMouse struct {
	mu sync.Mutex
	// Reports change their unit at the reply to the query that follows a change of mode.
	requested, confirmed bool
	char                 image.Point

	recent [eventBuffer + 2]mousePixel // enough for the events that are queued, on their way and being handled
	next   int
}

type mousePixel struct {
	event *tcell.EventMouse
	pixel image.Point
}

// request turns reports in pixels on or off, to suit a display.
func (m *pixelMouse) request(out *output, d display) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if d.pixelMouse {
		m.char = d.char
	}
	switch {
	case d.pixelMouse == m.requested:
	case d.pixelMouse:
		out.control("", pixelMouseOn+pixelMouseQuery, pixelMouseOff)
	default:
		out.control("", pixelMouseOff+pixelMouseQuery, "")
	}
	m.requested = d.pixelMouse
}

func (m *pixelMouse) confirm() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.confirmed = m.requested
}

// inChars returns an event whose position is a column and a row.
func (m *pixelMouse) inChars(event *tcell.EventMouse) *tcell.EventMouse {
	m.mu.Lock()
	defer m.mu.Unlock()
	if !m.confirmed {
		return event
	}
	pixel := image.Pt(event.Position())
	event = tcell.NewEventMouse(pixel.X/m.char.X, pixel.Y/m.char.Y, event.Buttons(), event.Modifiers())
	m.recent[m.next], m.next = mousePixel{event, pixel}, (m.next+1)%len(m.recent)
	return event
}

func (m *pixelMouse) pixelOf(event *tcell.EventMouse) (pixel image.Point, known bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for i := range m.recent {
		if m.recent[i].event == event {
			return m.recent[i].pixel, true
		}
	}
	return image.Point{}, false
}

// HasPixelMouse reports whether [Canvas.MousePixel] is exact.
func (c Canvas) HasPixelMouse() bool { return c.frame.display.pixelMouse }

// MousePixel returns the pixel that the mouse is on, counted from the canvas's corner.
// If the terminal reports only a character, it returns the middle of that.
func (c Canvas) MousePixel(event *tcell.EventMouse) image.Point {
	char := c.CharSize()
	corner := image.Pt(c.area.Min.X*char.X, c.area.Min.Y*char.Y)
	if t := c.frame.terminal; t != nil {
		if pixel, known := t.mouse.pixelOf(event); known {
			return pixel.Sub(corner)
		}
	}
	x, y := event.Position()
	return image.Pt(x*char.X, y*char.Y).Add(char.Div(2)).Sub(corner)
}
