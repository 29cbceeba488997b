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

// Flow control. SSH buffers megabytes before a write blocks, so a player on a slow
// link would see frames that are minutes old. The output therefore sends a status
// query after every queryInterval bytes, and pauses while too many are unanswered.
const (
	statusQuery   = "\x1b[5n"
	queryInterval = 8 << 10
	maxUnanswered = 3

	replyTimeout = 10 * time.Second
	closeTimeout = 2 * time.Second // for the last replies, and again for the last write
)

// An output writes to the tty on a goroutine of its own. A frame that has not
// been written when the next one arrives is dropped.
type output struct {
	w       io.Writer
	repaint atomic.Bool // the screen may not hold what was last painted

	mu       sync.Mutex
	frame    Frame
	controls []byte // escape sequences to send before the frame
	undo     string // escape sequences to send on closing
	changed  chan struct{}

	replies    chan struct{}
	unanswered int
	responsive bool // this terminal replies to status queries

	quit, done chan struct{}
}

func startOutput(w io.Writer, profile Profile, onPanic func(error)) *output {
	o := &output{
		w: w, changed: make(chan struct{}, 1), replies: make(chan struct{}, 2*maxUnanswered),
		quit: make(chan struct{}), done: make(chan struct{}),
	}
	go func() {
		defer close(o.done)
		if err := crash.Catch(func() { o.run(profile) }); err != nil {
			onPanic(err)
		}
	}()
	return o
}

func (o *output) setFrame(f *Frame) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.frame = Frame{size: f.size, cells: append(o.frame.cells[:0], f.cells...), cursor: f.cursor}
	notify(o.changed)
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

func (o *output) run(profile Profile) {
	on, off := enterReports+enterKeyboard, leaveKeyboard+leaveReports
	if profile.console {
		on, off = enterReports, leaveReports
	}
	o.write([]byte(enterScreen+on), false)
	defer o.restore(off)

	p := painter{sgr: newSGRTable(profile.Depth, profile.Palette), ascii: profile.ASCII}
	var out []byte
	for sinceQuery := queryInterval; ; {
		select {
		case <-o.quit:
			return
		case <-o.changed:
		}
		if out = o.appendChanges(out[:0], &p); len(out) == 0 {
			continue
		}
		sinceQuery += len(out)
		if o.write(out, sinceQuery >= queryInterval); sinceQuery >= queryInterval {
			sinceQuery = 0
		}
		o.awaitReplies(maxUnanswered-1, replyTimeout, o.quit)
	}
}

func (o *output) appendChanges(out []byte, p *painter) []byte {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.repaint.Swap(false) {
		p.invalidate()
	}
	out, o.controls = append(out, o.controls...), nil
	return p.paint(out, &o.frame)
}

// restore turns the reports off and leaves the alternate screen. In between it waits
// for the reply to one more query. Input that was already on its way, such as the
// release of Ctrl-C, arrives before that reply, so it is read here and not by the shell.
func (o *output) restore(reportsOff string) {
	o.mu.Lock()
	off := string(o.controls) + o.undo + reportsOff
	o.mu.Unlock()
	o.awaitReplies(o.unanswered, closeTimeout, nil) // only counts the replies that have come
	o.write([]byte(off), o.responsive)
	o.awaitReplies(0, closeTimeout, nil)
	o.write([]byte(leaveScreen), false)
}

func (o *output) write(data []byte, query bool) {
	if query {
		data = append(data, statusQuery...)
		if o.unanswered++; !o.responsive {
			o.unanswered = min(o.unanswered, maxUnanswered)
		}
	}
	if _, err := o.w.Write(data); err != nil {
		o.responsive = false // reading fails too, and reports the error
	}
}

// awaitReplies returns when at most limit queries are unanswered. After the
// timeout it assumes that the terminal does not reply.
func (o *output) awaitReplies(limit int, timeout time.Duration, quit <-chan struct{}) {
	for len(o.replies) > 0 || o.responsive && o.unanswered > limit {
		select {
		case <-o.replies:
			o.responsive, o.unanswered = true, max(o.unanswered-1, 0)
		case <-time.After(timeout):
			o.responsive, o.unanswered = false, 0
		case <-quit:
			return
		}
	}
}
