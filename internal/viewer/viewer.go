// Package viewer shows a game that you are not playing in: a server's, live,
// or a recording's. It is made of the same parts as the game's own screen.
//
//	v, err := viewer.Replay(settings, player)
//	if err != nil {
//		return err
//	}
//	return v.Run(ctx, terminal)
//
// A [Viewer] does what the two have in common: the world, the camera's keys,
// chat, sound and help. A show, in live.go or replay.go, adds the rest.
package viewer

import (
	"context"
	"fmt"
	"os"
	"time"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/internal/config"
	"github.com/px64/px64/render/sound"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
)

const (
	tick = time.Second / world.TicksPerSecond
	// mapScale is as far out as a spectator's feed can fill a large terminal.
	mapScale = 2
)

// A show is where a viewer's world comes from.
type show interface {
	// advance catches up with the time, and returns what is to be seen and heard.
	// Changed, if it is not nil, and wake say when to call it again.
	advance(now time.Time, size world.Point) (scene, []world.Event, error)
	changed() <-chan struct{}
	wake() time.Duration

	// follow turns the camera to the next player, or the one before.
	follow(step int)
	// pan frees the camera and moves it.
	pan(by world.Point)

	// controls lists the keys that only this show has.
	controls() []control
	// drawBars draws rows at the foot of c. It returns how many, and the start of
	// the status line below them.
	drawBars(c term.Canvas) (rows int, status ui.Line)
	// click takes the left button at a column of those rows.
	click(x, width int)
}

// A scene is a world and where the camera is in it.
type scene struct {
	world.View
	camera    world.Point
	following world.ID // world.System for nobody
	players   int
}

// A Viewer is a screen that shows a game.
type Viewer struct {
	show     show
	keys     *keymap.Keymap
	controls []control // the common ones, and then the show's
	terminal *term.Terminal
	speaker  *sound.Player
	settings config.Settings // changes to them are not saved

	viewport ui.Viewport
	overview ui.Map
	showMap  bool
	chat     ui.Chat
	panels   ui.Stack

	scene scene
	size  world.Point // the cells on show
	bars  world.Rect
	drag  drag
	quit  bool
}

func newViewer(settings config.Settings) (*Viewer, error) {
	keys, err := settings.Keymap()
	if err != nil {
		return nil, err
	}
	v := &Viewer{keys: keys, settings: settings, speaker: sound.NewPlayer(os.Getenv), overview: ui.Map{Scale: mapScale}}
	v.viewport.Narrow = settings.CellWidth == 1
	v.setSound(settings.Sound, settings.Volume)
	return v, nil
}

func (v *Viewer) present(s show) *Viewer {
	v.show, v.controls = s, append(v.commonControls(), s.controls()...)
	return v
}

// Run shows the game until the user quits, the context ends or the show fails.
func (v *Viewer) Run(ctx context.Context, terminal *term.Terminal) error {
	v.terminal = terminal
	defer v.speaker.Close()
	for !v.quit {
		now := time.Now()
		if err := v.catchUp(now); err != nil {
			return err
		}
		size := v.size
		v.draw(terminal.Canvas(), now)
		terminal.Show()

		wait := v.show.wake()
		if fade := v.chat.NextExpiry(now); !fade.IsZero() {
			wait = min(wait, fade.Sub(now))
		}
		if size != v.size {
			wait = 0 // the show has yet to be told
		}
		select {
		case event := <-terminal.Events():
			err := v.handle(event)
			for n := len(terminal.Events()); n > 0 && err == nil; n-- { // one frame for all that came together
				err = v.handle(<-terminal.Events())
			}
			if err != nil {
				return fmt.Errorf("lost the terminal: %w", err)
			}
		case <-v.show.changed():
		case <-time.After(time.Until(now.Add(wait))):
		case <-ctx.Done():
			return nil
		}
	}
	return nil
}

func (v *Viewer) catchUp(now time.Time) error {
	scene, events, err := v.show.advance(now, v.size)
	if err != nil {
		return err
	}
	v.scene = scene
	for _, event := range events {
		v.chat.AddEvent(event, now)
		if s, ok := event.(world.Sound); ok {
			v.speaker.Play(s, scene.camera)
		}
	}
	if err := v.speaker.TakeError(); err != nil {
		v.note(now, "%s", ui.Sentence(err))
	}
	return nil
}

// note says something of the viewer's own, among the chat.
func (v *Viewer) note(now time.Time, format string, args ...any) {
	v.chat.Add(ui.Line{}.Add(fmt.Sprintf(format, args...), ui.Dim), now)
}

func (v *Viewer) setSound(on bool, volume int) {
	v.settings.Sound, v.settings.Volume = on, min(max(volume, 0), 100)
	v.speaker.SetMuted(!on)
	v.speaker.SetVolume(v.settings.Volume)
}

func (v *Viewer) draw(c term.Canvas, now time.Time) {
	w, h := c.Size()
	rows, status := v.show.drawBars(c.Sub(0, 0, w, h-1))
	v.bars = c.Sub(0, h-1-rows, w, rows).Area()
	v.drawStatus(c.Row(h-1), status)

	land := c.Sub(0, 0, w, h-1-rows)
	v.viewport.Layout(land, v.scene.camera)
	v.overview.Layout(land, v.scene.camera)
	if v.showMap {
		v.overview.Draw(v.scene)
		v.size = v.overview.Area().Size()
	} else {
		v.viewport.Draw(v.scene)
		v.viewport.DrawNames(v.scene)
		v.size = v.viewport.Area().Size()
	}
	if v.panels.Top() == nil {
		v.chat.Draw(land, now)
	}
	v.panels.Draw(land)
}

func (v *Viewer) drawStatus(c term.Canvas, line ui.Line) {
	c.Fill(term.PanelBg)
	line = line.Add(fmt.Sprintf(" %d, %d ", v.scene.camera.X, v.scene.camera.Y), ui.Strong)
	if o, ok := v.scene.Object(v.scene.following); ok {
		line = line.Add(" following "+ui.Truncate(o.Name, 16)+" ", ui.Plain)
	} else if v.scene.following == world.System {
		line = line.Add(" free camera ", ui.Plain)
	}
	line = line.Add(fmt.Sprintf(" %d playing ", v.scene.players), ui.Dim)
	if !v.settings.Sound {
		line = line.Add(" muted ", ui.Dim)
	}
	x := line.Draw(c, 0, 0)

	// The hints that matter most are the last, and the last to be left out.
	w, _ := c.Size()
	var pairs []string
	for _, control := range v.controls {
		if control.hint != "" {
			pairs = append(pairs, v.keysOf(control)[0], control.hint)
		}
	}
	for len(pairs) > 0 && ui.Hints(pairs...).Width() > w-x {
		pairs = pairs[2:]
	}
	ui.Hints(pairs...).Draw(c, w-ui.Hints(pairs...).Width(), 0)
}
