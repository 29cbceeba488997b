// Package tui is the one UI loop, and the parts of the screen that playing,
// watching and replaying share: the world view, chat, notices, sound, panels and
// the status line. A [Mode] adds the rest: package app has the one for playing,
// and package viewer the one for watching and replaying.
//
//	u, err := tui.New(ctx, tui.Options{Settings: settings})
//	if err != nil {
//		return err
//	}
//	defer u.Close()
//	return u.Run(terminal, mode)
//
// One goroutine runs the loop: update, draw, and sleep until an event or a timer.
// A UI uses only the terminal and the options that it is given, so one process
// can run many.
package tui

import (
	"context"
	"time"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/internal/config"
	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/render/sound"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
)

// A Mode supplies a UI's world, and decides what the keys and the mouse do.
type Mode interface {
	// Update does what is due before a frame. It returns when it next has
	// something to do, or the zero time. An error ends the UI.
	Update(now time.Time) (next time.Time, err error)
	// Draw draws the world and the mode's own bars on c, which is all of the
	// screen above the status line.
	Draw(c term.Canvas, now time.Time) Layout

	// Changed returns a channel that is ready when the world may have changed, or nil.
	Changed() <-chan struct{}
	// NeedsRedraw reports whether such a change is worth a frame.
	NeedsRedraw() bool

	// Handle takes an event that no panel used. A key press comes as a [Key].
	Handle(event tcell.Event)
	// ReleaseInput treats all keys and buttons as released. It is called when
	// their real releases may not reach Handle.
	ReleaseInput()
}

// A Clock tells the time and sets timers.
type Clock interface {
	Now() time.Time
	After(d time.Duration) <-chan time.Time
}

type systemClock struct{}

func (systemClock) Now() time.Time                         { return time.Now() }
func (systemClock) After(d time.Duration) <-chan time.Time { return time.After(d) }

// Options is all that a UI takes from outside, besides its terminal.
type Options struct {
	Settings config.Settings
	// Speaker plays the sounds, and the caller closes it. With nil there is no sound.
	Speaker *sound.Player
	// Clock is the system's if it is nil.
	Clock Clock
	// Limits is for a UI that runs on someone else's machine.
	Limits Limits
}

// A UI is one person's screen.
type UI struct {
	Clock    Clock
	Limits   Limits
	Keys     *keymap.Keymap
	Settings *Settings
	World    WorldView
	Messages Messages
	Panels   ui.Stack
	Bars     ui.Bars // of the last frame
	// Quit ends [UI.Run], and cancels the background tasks.
	Quit func()

	ctx      context.Context
	terminal *term.Terminal
	layout   keymap.Layout
	focus    focus
	throttle throttle
	graphics graphics
	tasks    int         // how many are running in the background
	finished chan func() // delivers the last part of each
}

// New returns a UI that ends when ctx does. It fails if the settings bind keys wrongly.
func New(ctx context.Context, options Options) (*UI, error) {
	keys, err := options.Settings.Keymap()
	if err != nil {
		return nil, err
	}
	u := &UI{Clock: options.Clock, Limits: options.Limits, Keys: keys, finished: make(chan func())}
	if u.Clock == nil {
		u.Clock = systemClock{}
	}
	u.ctx, u.Quit = context.WithCancel(ctx)
	u.World.Map.Scale, u.World.limits = defaultMapScale, options.Limits
	u.Messages.clock = u.Clock
	u.Settings = &Settings{Settings: options.Settings, speaker: options.Speaker, view: &u.World, messages: &u.Messages}
	u.Settings.apply()
	u.graphics = graphics{ui: u}
	return u, nil
}

// Close ends the UI, and waits for its background tasks.
func (u *UI) Close() {
	for u.Quit(); u.tasks > 0; u.tasks-- {
		(<-u.finished)()
	}
}

// Context returns a context that ends with the UI.
func (u *UI) Context() context.Context { return u.ctx }

// Go runs slow work on another goroutine. The function that the work returns then
// runs on the UI's goroutine, and so does its panic.
func (u *UI) Go(work func() (finish func())) {
	u.tasks++
	go func() {
		var finish func()
		if err := crash.Catch(func() { finish = work() }); err != nil {
			finish = func() { crash.Rethrow(err) }
		}
		u.finished <- finish
	}()
}

// AddEvent adds an event to the chat, or plays it as heard from the listener's cell.
func (u *UI) AddEvent(event world.Event, listener world.Point) {
	u.Messages.Chat.AddEvent(event, u.Clock.Now())
	if s, ok := event.(world.Sound); ok && u.Settings.speaker != nil {
		u.Settings.speaker.Play(s, listener)
	}
}

// CanSuspend reports whether Ctrl-Z does anything.
func (u *UI) CanSuspend() bool { return u.terminal != nil && u.terminal.CanSuspend() }
