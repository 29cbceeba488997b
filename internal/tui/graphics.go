package tui

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/internal/config"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
)

// graphics has the keys that choose how the world is drawn, and tells the player when
// that cannot be done.
type graphics struct {
	ui *UI
	// last is what showed pictures before the player chose text. It comes from a flag or the
	// settings, and the key never saves any but AutoGraphics, which suits every terminal.
	last     term.Graphics
	reported bool      // the player has been told why there are no pictures
	askedAt  time.Time // when the player last asked for pictures, until that is answered
}

// replyTime is how long a terminal is given to say that it has pictures, before the player is told that it has none.
const replyTime = 300 * time.Millisecond

// toggle changes from pictures to text, or tries to change back.
func (g *graphics) toggle() {
	u := g.ui
	saved, used := term.AutoGraphics, g.last
	if u.World.Viewport.IsPicture() {
		saved, used, g.last = term.TextOnly, term.TextOnly, u.Settings.Graphics
		u.Messages.Notify("Text. Press %s for pictures.", u.Keys.Key(keymap.Graphics))
	} else {
		u.Messages.ClearNotice()
		g.askedAt = u.Clock.Now()
	}
	u.Settings.Change(func(s *config.Settings) { s.Graphics = saved })
	if u.Settings.Graphics, g.reported = used, false; u.terminal != nil {
		u.terminal.SetGraphics(used)
	}
}

// explain says why there are no pictures, if the player has asked for them or they
// have stopped. It returns when to call it again, or the zero time.
func (g *graphics) explain(now time.Time) (next time.Time) {
	u := g.ui
	if u.terminal == nil {
		return time.Time{}
	}
	if due := g.askedAt.Add(replyTime); now.Before(due) {
		return due
	}
	err, key := u.terminal.GraphicsError(), u.Keys.Key(keymap.Graphics)
	asked := !g.askedAt.IsZero() || u.Settings.Graphics != term.AutoGraphics
	switch g.askedAt = (time.Time{}); {
	case err == nil || g.reported:
		return time.Time{}
	case errors.Is(err, term.ErrSlowLink):
		u.Messages.Error(fmt.Errorf("%w: press %s to try them again", err, key))
	case !asked:
		return time.Time{}
	case u.World.Viewport.IsPicture():
		u.Messages.Error(fmt.Errorf("%w: press %s for text", err, key))
	default:
		u.Messages.Error(err)
	}
	g.reported = true
	return time.Time{}
}

// zoom zooms in by a step, or out if it is negative. Text has two sizes of cell.
func (g *graphics) zoom(step int) {
	switch u := g.ui; {
	case u.World.ShowMap:
		u.World.ZoomMap(step)
	case u.World.Viewport.IsPicture():
		fitting := ui.FittingZoom(u.World.canvas)
		least := u.World.leastZoom()
		zoom := max(least, min(max(cmp.Or(u.Settings.Zoom, fitting), least)+step, ui.MaxZoom))
		u.Messages.Notify("Zoom %d", zoom)
		if zoom == fitting {
			zoom = 0 // so that it follows the font again
		}
		u.Settings.Change(func(s *config.Settings) { s.Zoom = zoom })
	default:
		u.Settings.Change(func(s *config.Settings) { s.CellWidth = max(1, 1+step) })
	}
}

func (g *graphics) toggleCellWidth() {
	u := g.ui
	if u.World.Viewport.IsPicture() {
		u.Messages.Notify("A picture's cells are square. %s and %s zoom.", u.Keys.Key(keymap.ZoomOut), u.Keys.Key(keymap.ZoomIn))
		return
	}
	width := 3 - u.Settings.CellWidth
	u.Settings.Change(func(s *config.Settings) { s.CellWidth = width })
}
