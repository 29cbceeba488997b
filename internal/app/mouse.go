package app

import (
	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/world"
)

const (
	leftButton   = tcell.Button1
	rightButton  = tcell.Button2
	middleButton = tcell.Button3
)

func (a *App) mouse(event *tcell.EventMouse) {
	buttons, slots := event.Buttons(), len(a.kit.Hotbar.Brushes)
	at, inWorld := a.screen.under(event)
	inWorld = inWorld && a.screen.buttonAt(event) == nil
	walks := a.cursor.walks || event.Modifiers()&(tcell.ModCtrl|tcell.ModAlt) != 0
	switch idle := a.cursor.buttons == 0; {
	case buttons == tcell.WheelUp && a.screen.showMap:
		a.screen.zoom(+1)
	case buttons == tcell.WheelDown && a.screen.showMap:
		a.screen.zoom(-1)
	case buttons == tcell.WheelUp:
		a.kit.Hotbar.Slot = (a.kit.Hotbar.Slot + slots - 1) % slots
	case buttons == tcell.WheelDown:
		a.kit.Hotbar.Slot = (a.kit.Hotbar.Slot + 1) % slots
	case idle && (!inWorld || a.cursor.spent):
		a.mouseOnBar(event)
	case idle && buttons == leftButton && (walks || a.screen.showMap):
		a.walker.goTo(at)
	case a.screen.showMap:
		a.screen.markAt(at, a.visit.self().At)
	default:
		a.mouseInWorld(within(at, a.screen.area()), buttons)
	}
}

func (a *App) mouseOnBar(event *tcell.EventMouse) {
	pressed := event.Buttons() == leftButton && !a.cursor.spent
	a.cursor.spent = event.Buttons() != 0
	if b := a.screen.buttonAt(event); pressed && b != nil && b.press != nil {
		b.press()
	}
}

func (a *App) mouseInWorld(at world.Point, buttons tcell.ButtonMask) {
	held := a.cursor.buttons
	if _, typing := a.kit.Typing(); !typing || buttons != 0 {
		a.cursor.moveTo(at, a.visit.self().At)
	}
	if a.drag(at); buttons == held {
		return
	}
	if held == leftButton {
		a.complain(a.kit.Release(at))
	} else if held != 0 {
		a.kit.Builder.EndStroke()
	}
	a.cursor.buttons, a.cursor.dragged = buttons, at
	switch buttons {
	case leftButton:
		tool := a.kit.Tool()
		a.complain(a.kit.Press(at))
		if a.kit.Tool() != tool { // a paste leaves the pencil in hand, which an unsteady click would draw with
			a.cursor.buttons, a.cursor.spent = 0, true
		}
	case rightButton:
		a.kit.Builder.Erase(at, at)
	case middleButton:
		a.complain(a.kit.Pick(at))
	}
}

// drag carries on to a cell with whatever a held button is doing.
func (a *App) drag(to world.Point) {
	from := a.cursor.dragged
	a.cursor.dragged = to
	switch {
	case from == to:
	case !a.screen.area().Grow(1).Contains(from) || !a.screen.area().Grow(1).Contains(to):
		// The player has been carried off, which should not leave a line across the land.
	case a.cursor.buttons == leftButton:
		a.kit.Drag(from, to)
	case a.cursor.buttons == rightButton:
		a.kit.Builder.Erase(from, to)
	}
}
