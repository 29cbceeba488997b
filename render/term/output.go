package term

import (
	"io"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/px64/px64/internal/crash"
)

// The modes that a Terminal turns on, and off again: the alternate screen with no
// wrapping, and reports of the mouse, of pasting, of focus and of key releases.
const (
	enterScreen  = "\x1b[?1049h\x1b[?7l"
	leaveScreen  = "\x1b[0m\x1b[2J\x1b[H\x1b[?7h\x1b[?25h\x1b[?1049l"
	enterReports = "\x1b[?1000h\x1b[?1002h\x1b[?1003h\x1b[?1015h\x1b[?1006h\x1b[?2004h\x1b[?1004h"
	leaveReports = "\x1b[?1004l\x1b[?2004l\x1b[?1006l\x1b[?1015l\x1b[?1003l\x1b[?1002l\x1b[?1000l"

	// The keypad's application mode, which xterm ignores under Num Lock until 1035 is
	// off; win32 input mode; and the kitty protocol (see kittyReleases).
	enterKeyboard = "\x1b=\x1b[?1035l\x1b[?9001h\x1b[>31u\x1b[?u"
	leaveKeyboard = "\x1b[<u\x1b[?9001l\x1b[?1035h\x1b>"
)

// An output writes to the tty on a goroutine of its own. A frame that has not
// been written when the next one arrives is dropped.
type output struct {
	w       io.Writer
	repaint atomic.Bool // the screen may not hold what was last painted
	tooSlow atomic.Bool // for pictures

	mu       sync.Mutex
	frame    *Frame // the newest, or else one to reuse
	isNew    bool   // frame has not been painted
	controls []byte // escape sequences to send before the frame
	undo     string // escape sequences to send on closing
	changed  chan struct{}

	// Only the output's goroutine uses these, apart from flow.replies.
	painting *Frame
	painter  painter
	flow     flow

	quit, done chan struct{}
}

// startOutput takes over the screen, and sends some queries.
func startOutput(w io.Writer, profile Profile, queries string, onPanic func(error)) *output {
	o := &output{
		w: w, frame: new(Frame), painting: new(Frame), changed: make(chan struct{}, 1),
		painter: painter{ascii: profile.ASCII, palette: profile.Palette},
		flow:    flow{replies: make(chan time.Time, 2*maxUnanswered)},
		quit:    make(chan struct{}), done: make(chan struct{}),
	}
	go func() {
		defer close(o.done)
		if err := crash.Catch(func() { o.run(profile, queries) }); err != nil {
			onPanic(err)
		}
	}()
	return o
}

func (o *output) setFrame(f *Frame) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.frame.copyFrom(f)
	o.isNew = true
	notify(o.changed)
}

// statusReplied notes the reply to a status query.
func (o *output) statusReplied() {
	select {
	case o.flow.replies <- time.Now():
	default: // more than were asked for
	}
}

// control queues an escape sequence. If it changes a setting, save is sent before
// the first such change, and restore on closing.
func (o *output) control(save, sequence, restore string) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if !strings.Contains(o.undo, restore) {
		o.undo, sequence = o.undo+restore, save+sequence
	}
	o.controls = append(o.controls, sequence...)
	notify(o.changed)
}

// close waits for the terminal's modes to be restored, but gives up on a terminal
// that has stopped reading.
func (o *output) close() {
	close(o.quit)
	select {
	case <-o.done:
	case <-time.After(2 * closeTimeout):
	}
}

func (o *output) run(profile Profile, queries string) {
	on, off := enterReports+enterKeyboard, leaveKeyboard+leaveReports
	if profile.console {
		on, off = enterReports, leaveReports
	}
	o.write([]byte(enterScreen+on+queries), false)
	defer o.restore(off)

	var out []byte
	for first := true; ; {
		select {
		case <-o.quit:
			return
		case <-o.changed:
		}
		if out = o.appendChanges(out[:0]); len(out) == 0 {
			continue
		}
		o.flow.current.bytes += len(out)
		o.write(out, first || o.flow.current.bytes >= queryInterval)
		first = false
		if o.flow.await(maxUnanswered-1, replyTimeout, o.quit); o.flow.takeTooSlow() {
			o.tooSlow.Store(true)
		}
	}
}

// appendChanges paints outside the lock, so that Show never waits for a picture to be encoded.
func (o *output) appendChanges(out []byte) []byte {
	o.mu.Lock()
	isNew := o.isNew
	if out, o.controls, o.isNew = append(out, o.controls...), nil, false; isNew {
		o.frame, o.painting = o.painting, o.frame
	}
	o.mu.Unlock()

	controls := len(out)
	if controls > 0 {
		o.painter.style = unknownStyle
	}
	if !isNew {
		return out
	}
	if o.repaint.Swap(false) {
		o.painter.invalidate()
	}
	if out = o.painter.paint(out, o.painting); len(out) > controls && o.painting.display.showsPictures() {
		o.flow.current.pictures++
	}
	return out
}

// restore removes any picture, turns the reports off and leaves the alternate screen. Before
// leaving it waits for the reply to one more query. Input that was already on its way, such as the
// release of Ctrl-C, arrives before that reply, so it is read here and not by the shell.
func (o *output) restore(reportsOff string) {
	o.mu.Lock()
	off := string(o.controls) + o.undo + reportsOff
	o.mu.Unlock()
	o.flow.await(len(o.flow.unanswered), closeTimeout, nil) // only counts the replies that have come
	o.write(append(o.painter.picture.clear(nil), off...), o.flow.responsive)
	o.flow.await(0, closeTimeout, nil)
	o.write([]byte(leaveScreen), false)
}

func (o *output) write(data []byte, query bool) {
	if query {
		data = append(data, statusQuery...)
	}
	began := time.Now()
	if _, err := o.w.Write(data); err != nil {
		o.flow.responsive = false // reading fails too, and reports the error
	}
	o.flow.wrote(began, query)
}
