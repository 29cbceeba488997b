package app

import (
	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
)

// A button is a part of the bars or the headline. A click on it never reaches the world.
type button struct {
	area  world.Rect
	press func() // or nil, if it is only to be read
}

// An offer is a key and what it does, drawn as a button.
type offer struct {
	key, label string
	press      func()
}

func (a *App) offer(action keymap.Action, label string) offer {
	return offer{a.keys.Key(action), label, func() { actions[action](a) }}
}

func widthOf(offers []offer) (width int) {
	for _, o := range offers {
		width += ui.Hints(o.key, o.label).Width()
	}
	return width
}

// drawButton draws on the first row of c, and returns the column after.
func (s *screen) drawButton(c term.Canvas, x int, line ui.Line, press func()) int {
	s.buttons = append(s.buttons, button{c.Sub(x, 0, line.Width(), 1).Area(), press})
	return line.Draw(c, x, 0)
}

func (s *screen) drawOffers(c term.Canvas, x int, offers []offer) {
	for _, o := range offers {
		x = s.drawButton(c, x, ui.Hints(o.key, o.label), o.press)
	}
}

// drawRight draws as many offers as fit, against the right edge of a bar that
// is taken up to column x.
func (s *screen) drawRight(c term.Canvas, x int, offers ...offer) {
	w, _ := c.Size()
	for len(offers) > 0 && x+widthOf(offers) > w {
		offers = offers[:len(offers)-1]
	}
	s.drawOffers(c, w-widthOf(offers), offers)
}

// buttonAt returns the button under the mouse, or nil.
func (s *screen) buttonAt(mouse *tcell.EventMouse) *button {
	for i, b := range s.buttons {
		if _, inside := ui.MouseAt(mouse, b.area); inside {
			return &s.buttons[i]
		}
	}
	return nil
}
