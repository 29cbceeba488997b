package ui

import (
	"slices"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// A Panel opens over the world, and takes the keys and the mouse until it closes.
type Panel interface {
	// Draw draws the panel wherever on c it likes.
	Draw(c term.Canvas)
	// Handle takes an event, and reports whether the panel has closed.
	Handle(event tcell.Event) (closed bool)
}

// A Stack is the panels that are open. Only the newest shows.
type Stack struct {
	panels  []Panel
	down    bool // a mouse button is down
	claimed bool // a panel has been open since it went down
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

// Handle gives an event to the top panel, and reports whether the event is used
// up. So is the rest of a click that closed a panel, which would otherwise land
// on what was beneath.
func (s *Stack) Handle(event tcell.Event) bool {
	top := s.Top()
	if mouse, ok := event.(*tcell.EventMouse); ok {
		dragging := s.down
		s.down = mouse.Buttons()&(tcell.Button1|tcell.Button2|tcell.Button3) != 0
		if s.claimed = top != nil || s.claimed && dragging; dragging {
			return s.claimed
		}
	}
	if top != nil && top.Handle(event) {
		// It may have opened another on top of itself.
		s.panels = slices.DeleteFunc(s.panels, func(p Panel) bool { return p == top })
	}
	return top != nil
}

// drawWindow draws a frame in the middle of c round w by h characters, or as many
// as fit, and returns the inside.
func drawWindow(c term.Canvas, w, h int, title string, hints Line) term.Canvas {
	maxW, maxH := c.Size()
	w, h = min(max(w+4, hints.Width()+4), maxW), min(h+2, maxH)
	return DrawBox(c.Sub((maxW-w)/2, (maxH-h)/2, w, h), title, hints)
}

// DrawBox fills c, draws a frame on its edge, and returns the inside.
func DrawBox(c term.Canvas, title string, hints Line) term.Canvas {
	w, h := c.Size()
	c.Fill(term.PanelBg)
	for x := range w {
		c.Set(x, 0, '─', Dim)
		c.Set(x, h-1, '─', Dim)
	}
	for y := range h {
		c.Set(0, y, '│', Dim)
		c.Set(w-1, y, '│', Dim)
	}
	c.Set(0, 0, '┌', Dim)
	c.Set(w-1, 0, '┐', Dim)
	c.Set(0, h-1, '└', Dim)
	c.Set(w-1, h-1, '┘', Dim)
	edge := c.Sub(2, 0, w-4, h)
	edge.Print(0, 0, " "+title+" ", Plain.WithFg(term.LightCyan))
	hints.Draw(edge, 0, h-1)
	return c.Sub(2, 1, w-4, h-2)
}

// MouseAt returns where the mouse is within an area of the screen, and whether it is in it.
func MouseAt(mouse *tcell.EventMouse, area world.Rect) (world.Point, bool) {
	p := world.Pt(mouse.Position())
	return p.Sub(area.Min), area.Contains(p)
}

// scrollBy returns how many rows an event asks to move, given the rows in a page.
func scrollBy(event tcell.Event, page int) int {
	const far = 1 << 20
	switch event := event.(type) {
	case *tcell.EventKey:
		return map[tcell.Key]int{
			tcell.KeyUp: -1, tcell.KeyDown: 1, tcell.KeyBacktab: -1, tcell.KeyTab: 1,
			tcell.KeyPgUp: -page, tcell.KeyPgDn: page, tcell.KeyHome: -far, tcell.KeyEnd: far,
		}[event.Key()]
	case *tcell.EventMouse:
		return map[tcell.ButtonMask]int{tcell.WheelUp: -1, tcell.WheelDown: 1}[event.Buttons()]
	}
	return 0
}

// scrollBar marks, on the frame to the right of c, which part of a list is showing.
func scrollBar(screen, c term.Canvas, first, total int) {
	_, h := c.Size()
	if total <= h {
		return
	}
	corner := world.Pt(c.Area().Max.X+1, c.Area().Min.Y).Sub(screen.Area().Min)
	for y := first * h / total; y <= (first+h-1)*h/total; y++ {
		screen.Set(corner.X, corner.Y+y, '█', Dim)
	}
}

func clamp(n, low, high int) int { return max(low, min(n, high)) }
