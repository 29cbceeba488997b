package viewer

import (
	"context"
	"time"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
)

// staleAfter is how old the newest frame is when the status line shows "no signal".
const staleAfter = 2 * time.Second

// A live is the source for a server's game as it happens.
type live struct {
	ui          *tui.UI
	spectator   *client.Spectator
	cursor      client.Cursor
	stale       bool
	reconnector reconnector
}

// Watch returns a viewer of what a server's spectator sees. It ends when ctx does.
func Watch(ctx context.Context, options tui.Options, server Server) (*Viewer, error) {
	u, err := tui.New(ctx, options)
	if err != nil {
		return nil, err
	}
	l := &live{ui: u, spectator: server.Spectator}
	l.reconnector = reconnector{ui: u, server: server, joined: func(s *client.Spectator) { l.spectator, l.cursor = s, client.Cursor{} }}
	v := newViewer(u, l)
	v.closeSource = l.reconnector.close
	return v, nil
}

func (l *live) advance(now time.Time) (frame client.Frame, events []world.Event, _ time.Time, _ error) {
	frame = l.spectator.Frame()
	events, l.cursor = l.spectator.Events(l.cursor)
	l.stale = now.Sub(frame.Arrived) > staleAfter
	l.reconnector.check()
	return frame, events, time.Time{}, nil
}

func (l *live) changed() <-chan struct{} { return l.spectator.Changed() }
func (l *live) resize(size world.Point)  { l.spectator.Resize(size) }
func (l *live) follow(step int)          { l.spectator.Follow(step) }
func (l *live) pan(by world.Point)       { l.spectator.Pan(by) }
func (l *live) click(int, int)           {}

func (l *live) controls() []control {
	open := func(initial string) func() {
		return func() { l.ui.Panels.Open(l.ui.Messages.Chat.Input(initial, l.say)) }
	}
	return []control{
		{keymap.Command, nil, "a command, such as /who", "", open("/")},
		{keymap.Chat, nil, "chat", "chat", open("")},
		{"", []string{"r"}, "reconnect, if disconnected", "", l.reconnector.reconnect},
	}
}

func (l *live) say(line string) {
	if err := l.spectator.Say(line); err != nil {
		l.ui.Messages.Log("Not sent: " + err.Error())
	}
}

func (l *live) drawBars(term.Canvas) (int, ui.Line) {
	if l.reconnector.err != nil {
		return 0, ui.Line{}.Add(" disconnected: r reconnects ", ui.Bad.Reversed())
	}
	if l.stale {
		return 0, ui.Line{}.Add(" no signal ", ui.Bad.Reversed())
	}
	line := ui.Line{}.Add(" watching ", ui.Good.Reversed())
	if l.spectator.Private() {
		return 0, line.Add(" private ", ui.Good)
	}
	return 0, line.Add(" plain ", ui.Accent)
}
