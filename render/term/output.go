package term

import (
	"io"
	"sync"
	"sync/atomic"
	"time"

	"github.com/px64/px64/internal/crash"
)

// The modes that the game turns on, and off again: the alternate screen with no
// wrapping, and reports of the mouse, of pasting, of focus and of key releases.
const (
	enterScreen  = "\x1b[?1049h\x1b[?7l"
	leaveScreen  = "\x1b[0m\x1b[2J\x1b[H\x1b[?7h\x1b[?25h\x1b[?1049l"
	enterReports = "\x1b[?1000h\x1b[?1002h\x1b[?1003h\x1b[?1006h\x1b[?2004h\x1b[?1004h"
	leaveReports = "\x1b[?1004l\x1b[?2004l\x1b[?1006l\x1b[?1003l\x1b[?1002l\x1b[?1000l"
	enterKitty   = "\x1b[>31u\x1b[?u" // see kittyReleases
	leaveKitty   = "\x1b[<u"
)

// reports returns what turns a terminal's reports on, and off.
func reports(profile Profile) (on, off string) {
	if profile.basic {
		return enterReports, leaveReports
	}
	return enterReports + enterKitty, leaveKitty + leaveReports
}

// SSH takes megabytes before it pushes back, and a player would then watch
// frames that are minutes old. So the terminal is asked for its status after
// every so many bytes, and no more are sent while too many answers are owed.
const (
	askStatus = "\x1b[5n"
	askEvery  = 8 << 10
	maxOwed   = 3

	answerTime  = 10 * time.Second // after which an answer is taken to be lost
	partingTime = 2 * time.Second  // for the last answers, and again for the last write
)

// An output writes frames on a goroutine of its own. Only the newest frame waits.
type output struct {
	w       io.Writer
	profile Profile
	stale   atomic.Bool // the screen may not hold what was last painted

	mu      sync.Mutex
	newest  Frame
	offered chan struct{}

	answers chan struct{}
	owed    int
	heard   bool // whether this terminal answers at all

	quit, done chan struct{}
}

func startOutput(w io.Writer, profile Profile, onPanic func(error)) *output {
	o := &output{
		w: w, profile: profile,
		offered: make(chan struct{}, 1), answers: make(chan struct{}, 2*maxOwed),
		quit: make(chan struct{}), done: make(chan struct{}),
	}
	go o.run(onPanic)
	return o
}

func (o *output) offer(f *Frame) {
	o.mu.Lock()
	o.newest = Frame{f.size, append(o.newest.cells[:0], f.cells...), f.cursor}
	o.mu.Unlock()
	select {
	case o.offered <- struct{}{}:
	default:
	}
}

func (o *output) answered() {
	select {
	case o.answers <- struct{}{}:
	default:
	}
}

// close waits for the terminal's modes to be put back, but not for a terminal
// that has stopped reading.
func (o *output) close() {
	close(o.quit)
	select {
	case <-o.done:
	case <-time.After(2 * partingTime):
	}
}

func (o *output) run(onPanic func(error)) {
	defer close(o.done)
	on, off := reports(o.profile)
	o.send([]byte(enterScreen+on), false)
	if err := crash.Catch(o.paintUntilQuit); err != nil {
		onPanic(err)
	}
	// Whatever the terminal sent before it stopped reporting, such as the release
	// of Ctrl-C, comes ahead of this answer, and so never reaches the shell.
	o.await(o.owed, partingTime, nil) // takes in the answers that have come
	o.send([]byte(off), o.heard)
	o.await(0, partingTime, nil)
	o.send([]byte(leaveScreen), false)
}

func (o *output) paintUntilQuit() {
	p := painter{inks: newInkwell(o.profile.Depth, o.profile.Palette), ascii: o.profile.ASCII}
	var out []byte
	for unasked := askEvery; ; {
		select {
		case <-o.quit:
			return
		case <-o.offered:
		}
		if o.stale.Swap(false) {
			p.forget()
		}
		if out = o.paintNewest(&p, out[:0]); len(out) == 0 {
			continue
		}
		unasked += len(out)
		if o.send(out, unasked >= askEvery); unasked >= askEvery {
			unasked = 0
		}
		o.await(maxOwed-1, answerTime, o.quit)
	}
}

func (o *output) paintNewest(p *painter, out []byte) []byte {
	o.mu.Lock()
	defer o.mu.Unlock()
	return p.paint(out, &o.newest)
}

func (o *output) send(data []byte, ask bool) {
	if ask {
		data = append(data, askStatus...)
		if o.owed++; !o.heard {
			o.owed = min(o.owed, maxOwed)
		}
	}
	if _, err := o.w.Write(data); err != nil {
		o.heard = false // it is gone, as the reader will report, and will answer nothing
	}
}

// await returns when the terminal owes at most limit answers, or seems not to give any.
func (o *output) await(limit int, patience time.Duration, quit <-chan struct{}) {
	for len(o.answers) > 0 || o.heard && o.owed > limit {
		select {
		case <-o.answers:
			o.heard, o.owed = true, max(o.owed-1, 0)
		case <-time.After(patience):
			o.heard, o.owed = false, 0
		case <-quit:
			return
		}
	}
}
