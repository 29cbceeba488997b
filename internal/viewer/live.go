package viewer

import (
	"time"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/internal/config"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
)

// silence is how old a frame is when the status line says so.
const silence = 2 * time.Second

// A live is a show of a server's game as it happens.
type live struct {
	viewer    *Viewer
	spectator *client.Spectator
	cursor    client.Cursor
	silent    bool
}

// Watch returns a viewer of what a spectator sees.
func Watch(settings config.Settings, spectator *client.Spectator) (*Viewer, error) {
	v, err := newViewer(settings)
	if err != nil {
		return nil, err
	}
	return v.present(&live{viewer: v, spectator: spectator}), nil
}

func (l *live) advance(now time.Time, size world.Point) (_ scene, events []world.Event, _ error) {
	l.spectator.Resize(size)
	f := l.spectator.Frame()
	events, l.cursor = l.spectator.Events(l.cursor)
	l.silent = now.Sub(f.Arrived) > silence
	return scene{f.View, f.Camera, f.Following, f.Players}, events, l.spectator.Err()
}

func (l *live) changed() <-chan struct{} { return l.spectator.Changed() }
func (l *live) wake() time.Duration      { return silence / 2 }
func (l *live) follow(step int)          { l.spectator.Follow(step) }
func (l *live) pan(by world.Point)       { l.spectator.Pan(by) }
func (l *live) click(int, int)           {}

func (l *live) controls() []control {
	open := func(initial string) func() {
		return func() { l.viewer.panels.Open(l.viewer.chat.Input(initial, l.say)) }
	}
	return []control{
		{keymap.Command, nil, "a command, such as /who", "", open("/")},
		{keymap.Chat, nil, "chat", "chat", open("")},
	}
}

func (l *live) say(line string) {
	if err := l.spectator.Say(line); err != nil {
		l.viewer.note(time.Now(), "Not sent: %v", err)
	}
}

func (l *live) drawBars(term.Canvas) (int, ui.Line) {
	if l.silent {
		return 0, ui.Line{}.Add(" no signal ", ui.Bad.Reversed())
	}
	return 0, ui.Line{}.Add(" watching ", ui.Good.Reversed())
}
