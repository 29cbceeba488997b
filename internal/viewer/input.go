package viewer

import (
	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
)

// Handle implements [tui.Mode].
func (v *Viewer) Handle(event tcell.Event) {
	switch event := event.(type) {
	case tui.Key:
		v.controls.press(event.EventKey)
	case *tcell.EventMouse:
		v.mouse.handle(event)
	}
}

// ReleaseInput implements [tui.Mode].
func (v *Viewer) ReleaseInput() { v.mouse.drag = nil }

// A mouse presses buttons, drags the camera, and drags along the source's bars.
type mouse struct {
	ui     *tui.UI
	source source
	bars   world.Rect              // where the source's bars are on the screen
	drag   func(*tcell.EventMouse) // what moving does while the left button is down, or nil
}

func (m *mouse) handle(event *tcell.EventMouse) {
	if event.Buttons() != tcell.ButtonPrimary {
		m.drag = nil
		return
	}
	if m.drag == nil {
		m.drag = m.press(event)
	}
	m.drag(event)
}

// press returns what dragging does, which depends on where the button went down.
func (m *mouse) press(down *tcell.EventMouse) (drag func(*tcell.EventMouse)) {
	if press, _ := m.ui.Bars.At(down); press != nil {
		press()
		return func(*tcell.EventMouse) {}
	}
	if _, onBars := ui.MouseAt(down, m.bars); onBars {
		return func(event *tcell.EventMouse) {
			at, _ := ui.MouseAt(event, m.bars)
			m.source.click(at.X, m.bars.Size().X)
		}
	}
	last := m.offsetInView(down)
	return func(event *tcell.EventMouse) {
		if now := m.offsetInView(event); now != last {
			m.source.pan(last.Sub(now))
			last = now
		}
	}
}

// offsetInView returns the cell under the mouse, counted from the view's corner.
func (m *mouse) offsetInView(event *tcell.EventMouse) world.Point {
	cell, _ := m.ui.World.CellAt(event)
	return cell.Sub(m.ui.World.Area().Min)
}
