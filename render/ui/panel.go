package ui

import (
	"slices"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// A Panel opens over the world, and takes the keys and the mouse until it closes.
type Panel interface {
	// Draw draws the panel. The panel chooses its own size and position on c.
	Draw(c term.Canvas)
	// Handle takes an event, and reports whether the panel has closed.
	Handle(event tcell.Event) (closed bool)
}

// A Stack is the panels that are open. Only the newest shows. The zero Stack is empty.
type Stack struct {
	panels     []Panel
	buttonDown bool
	captured   bool // a panel has been open since the button went down
}

// Open puts a panel on top.
func (s *Stack) Open(p Panel) { s.panels = append(s.panels, p) }

// CloseAll closes every panel.
func (s *Stack) CloseAll() { s.panels = nil }

// Top returns the panel that shows, or nil.
func (s *Stack) Top() Panel {
	if len(s.panels) == 0 {
		return nil
	}
	return s.panels[len(s.panels)-1]
}

// Draw draws the top panel.
func (s *Stack) Draw(c term.Canvas) {
	if top := s.Top(); top != nil {
		top.Draw(c)
	}
}

// Handle gives an event to the top panel, and reports whether the event was consumed.
// The drag and release of a click that closed a panel are consumed too, so that
// they do not act on what was beneath it.
func (s *Stack) Handle(event tcell.Event) bool {
	top := s.Top()
	if mouse, ok := event.(*tcell.EventMouse); ok {
		dragging := s.buttonDown
		s.buttonDown = mouse.Buttons()&(tcell.Button1|tcell.Button2|tcell.Button3) != 0
		if s.captured = top != nil || s.captured && dragging; dragging {
			return s.captured
		}
	}
	if top != nil && top.Handle(event) {
		// It may have opened another on top of itself.
		s.panels = slices.DeleteFunc(s.panels, func(p Panel) bool { return p == top })
	}
	return top != nil
}

// MouseAt returns the mouse's position relative to an area of the screen, and whether it is inside.
func MouseAt(mouse *tcell.EventMouse, area world.Rect) (world.Point, bool) {
	p := world.Pt(mouse.Position())
	return p.Sub(area.Min), area.Contains(p)
}

func clamp(n, low, high int) int { return max(low, min(n, high)) }
