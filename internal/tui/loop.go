package tui

import (
	"time"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
)

const (
	// minFrameGap is the least time between frames that changes in the world
	// cause. An event from the terminal gets its frame at once.
	minFrameGap = 12 * time.Millisecond
	// maxFrameGap keeps the figures in the status line up to date.
	maxFrameGap = time.Second
)

// A Layout is what a mode asks the UI to draw over its world.
type Layout struct {
	// Top, if it has a line, goes in the middle of the world's first row.
	Top Bar
	// Status is the last row. If it has no line there is no world yet, and only panels are drawn.
	Status Bar
	// BarRows is how many rows above the status line the panels must leave uncovered.
	BarRows int
	// CoveredRows is how many of the world's last rows the mode has drawn over. Chat goes above them.
	CoveredRows int
}

// A Bar is a line of text, and buttons with the most important first.
type Bar struct {
	Line    ui.Line
	Buttons []ui.Button
}

// Run shows a mode until the user quits, the context ends, the terminal closes or the mode fails.
func (u *UI) Run(terminal *term.Terminal, mode Mode) error {
	u.terminal = terminal
	terminal.SetGraphics(u.Settings.Graphics)
	for u.ctx.Err() == nil {
		changed, now := mode.Changed(), u.Clock.Now() // the channel first, so that no change is missed
		next, err := u.Frame(terminal.Canvas(), mode, now)
		if err != nil {
			return err
		}
		terminal.Show()
		u.keepToShare(now, minFrameCost)
		if err := u.sleep(mode, changed, now, next); err != nil {
			return err
		}
	}
	return nil
}

// Frame updates the mode and draws the whole screen. It returns when the next frame is due.
func (u *UI) Frame(c term.Canvas, mode Mode, now time.Time) (next time.Time, err error) {
	if next, err = mode.Update(now); err != nil {
		crash.Rethrow(err)
		return next, err
	}
	if speaker := u.Settings.speaker; speaker != nil {
		if err := speaker.TakeError(); err != nil {
			crash.Rethrow(err)
			u.Messages.Log(ui.Sentence(err))
		}
	}

	w, h := c.Size()
	u.Bars = ui.Bars{}
	layout := mode.Draw(c.Sub(0, 0, w, h-1), now)
	explainAt := u.graphics.explain(now)
	if layout.Status.Line != nil {
		u.Bars.DrawStatus(c.Row(h-1), layout.Status.Line, layout.Status.Buttons)
		noticeRow := 0
		if layout.Top.Line != nil {
			u.Bars.DrawCentered(u.World.canvas.Row(0), layout.Top.Line, layout.Top.Buttons)
			noticeRow++
		}
		u.Messages.drawNotice(u.World.canvas, noticeRow, now)
		if !u.typingChat() {
			_, rows := u.World.canvas.Size()
			u.Messages.Chat.Draw(u.World.canvas.Sub(0, 0, w, rows-layout.CoveredRows), now)
		}
	}
	u.Panels.Draw(c.Sub(0, 0, w, h-1-layout.BarRows))
	return earliestAfter(now, now.Add(maxFrameGap), next, explainAt, u.Messages.Chat.NextExpiry(now), u.Messages.noticeEnd), nil
}

// earliestAfter returns the earliest of some times, leaving out the others that are before now.
func earliestAfter(now, first time.Time, others ...time.Time) time.Time {
	for _, t := range others {
		if !t.Before(now) && t.Before(first) {
			first = t
		}
	}
	return first
}

// sleep returns when there is something new to draw, and at the latest at next.
func (u *UI) sleep(mode Mode, changed <-chan struct{}, drawn, next time.Time) error {
	timer := u.Clock.After(next.Sub(u.Clock.Now()))
	for {
		select {
		case <-changed:
			if changed = mode.Changed(); mode.NeedsRedraw() {
				changed, timer = nil, u.Clock.After(earliestAfter(drawn, drawn.Add(minFrameGap), next).Sub(u.Clock.Now()))
			}
			continue
		case event := <-u.terminal.Events():
			err := u.Handle(mode, event)
			for n := len(u.terminal.Events()); n > 0 && err == nil; n-- { // one frame for all that came together
				err = u.Handle(mode, <-u.terminal.Events())
			}
			return err
		case finish := <-u.finished:
			u.tasks--
			finish()
		case <-timer:
		case <-u.ctx.Done():
		}
		return nil
	}
}

// Handle passes an event from the terminal to the top panel, or else to the mode.
// It fails only if the terminal cannot be taken back after Ctrl-Z.
func (u *UI) Handle(mode Mode, event tcell.Event) error {
	if u.ctx.Err() != nil {
		return nil
	}
	defer u.keepToShare(u.Clock.Now(), 0)
	switch event := event.(type) {
	case *tcell.EventError: // the terminal has closed, so an error would reach nobody
		u.Quit()
		return nil
	case *tcell.EventFocus:
		if u.focus.set(event.Focused, u.Clock.Now()); !event.Focused {
			mode.ReleaseInput()
		}
		return nil
	case *term.KeyRelease:
		mode.Handle(event)
		return nil
	case *tcell.EventKey:
		return u.handleKey(mode, term.KeyPress{EventKey: event})
	case term.KeyPress:
		return u.handleKey(mode, event)
	case *tcell.EventMouse:
		if u.focus.ignores(event, u.Clock.Now()) {
			return nil
		}
	}
	u.dispatch(mode, event)
	return nil
}

func (u *UI) dispatch(mode Mode, event tcell.Event) {
	if !u.Panels.Handle(forPanel(u.Panels.Top(), event)) {
		mode.Handle(event)
	}
	if u.Panels.Top() != nil {
		mode.ReleaseInput()
	}
}

func (u *UI) typingChat() bool {
	_, typing := u.Panels.Top().(*ui.ChatInput)
	return typing
}
