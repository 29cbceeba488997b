// Package viewer is the UI's mode for a game that you are not playing in: a
// server's, live, or a recording's.
//
//	v, err := viewer.Replay(ctx, tui.Options{Settings: settings}, player)
//	if err != nil {
//		return err
//	}
//	return v.Run(terminal)
//
// A [Viewer] has what the two share: the camera's controls, the status line and
// the help. A source, in live.go or replay.go, adds the rest.
package viewer

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
)

// A source is where a viewer's world comes from.
type source interface {
	// advance returns the frame to draw now, the events since the last call, and
	// when the next frame is due if changed will not say so.
	advance(now time.Time) (frame client.Frame, events []world.Event, next time.Time, err error)
	changed() <-chan struct{}
	// resize says how many cells are on the screen.
	resize(size world.Point)

	// follow moves the camera to the next player, or with a step of -1 to the one before.
	follow(step int)
	// pan stops following, and moves the camera.
	pan(by world.Point)

	// controls lists the keys that only this source has.
	controls() []control
	// drawBars draws rows at the bottom of c. It returns how many, and the start of
	// the status line.
	drawBars(c term.Canvas) (rows int, status ui.Line)
	// click takes the left button at a column of those rows.
	click(x, width int)
}

// A Viewer shows a game. It is a [tui.Mode].
type Viewer struct {
	ui       *tui.UI
	source   source
	controls controls
	mouse    mouse
	frame    client.Frame

	closeSource func() error // or nil
}

func newViewer(u *tui.UI, s source) *Viewer {
	return &Viewer{ui: u, source: s, controls: newControls(u, s), mouse: mouse{ui: u, source: s}}
}

// Run shows the game until the user quits, the context ends or the source fails.
func (v *Viewer) Run(terminal *term.Terminal) (err error) {
	defer func() {
		if v.ui.Close(); v.closeSource != nil {
			err = cmp.Or(err, v.closeSource())
		}
	}()
	return v.ui.Run(terminal, v)
}

// Changed implements [tui.Mode].
func (v *Viewer) Changed() <-chan struct{} { return v.source.changed() }

// NeedsRedraw implements [tui.Mode].
func (v *Viewer) NeedsRedraw() bool { return true }

// Update implements [tui.Mode].
func (v *Viewer) Update(now time.Time) (next time.Time, err error) {
	var events []world.Event
	v.frame, events, next, err = v.source.advance(now)
	for _, event := range events {
		v.ui.AddEvent(event, v.frame.Camera)
	}
	return next, err
}

// Draw implements [tui.Mode].
func (v *Viewer) Draw(c term.Canvas, _ time.Time) tui.Layout {
	w, h := c.Size()
	rows, status := v.source.drawBars(c)
	v.mouse.bars = c.Sub(0, h-rows, w, rows).Area()
	v.ui.World.Layout(c.Sub(0, 0, w, h-rows), v.frame.Camera)
	v.ui.World.Draw(v.frame.View, nil, nil)
	v.source.resize(v.ui.World.Area().Size())
	return tui.Layout{Status: tui.Bar{Line: slices.Concat(status, v.cameraStatus()), Buttons: v.controls.buttons()}, BarRows: rows}
}

func (v *Viewer) cameraStatus() ui.Line {
	line := ui.Line{}.Add(fmt.Sprintf(" %d, %d ", v.frame.Camera.X, v.frame.Camera.Y), ui.Strong)
	if o, ok := v.frame.Object(v.frame.Following); ok {
		line = line.Add(" following "+ui.Truncate(o.Name, 16)+" ", ui.Plain)
	} else if v.frame.Following == world.System {
		line = line.Add(" free camera ", ui.Plain)
	}
	line = line.Add(fmt.Sprintf(" %d playing ", v.frame.Players), ui.Dim)
	if !v.ui.Settings.Sound {
		line = line.Add(" muted ", ui.Dim)
	}
	return line
}
