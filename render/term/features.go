package term

import (
	"image"
	"slices"
	"strings"
	"sync"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/render/term/internal/graphics"
)

// The queries. Nothing waits for their replies: frames are text until those come.
// They are sent before the first frame, which covers any that a terminal prints.
const (
	identityQuery   = "\x1b[>c" // secondary device attributes
	attributesQuery = "\x1b[c"  // primary device attributes; sent last, because every terminal replies
	charSizeQuery   = "\x1b[16t\x1b[14t"
	registersQuery  = "\x1b[?1;1;0S"
	maxImageQuery   = "\x1b[?2;1;0S"
	// This sets a true colour, and asks what colour is set.
	depthQuery = "\x1b[38;2;1;2;3m\x1bP$qm\x1b\\\x1b[0m"
)

// features is what a terminal has said about itself, and what is wanted of it.
type features struct {
	wanted Graphics

	identified  bool // it has replied to identityQuery
	answered    bool // it has replied to attributesQuery
	multiplexer bool // it is tmux or screen, or is taken to be until it is identified
	gnuScreen   bool

	kitty, sixel bool
	registers    int // 0 if unknown
	maxImage     image.Point

	char, textArea image.Point      // in pixels
	measuredIn     tcell.WindowSize // the window when those two were reported

	trueColor, colors256 bool
	wideAmbiguous        bool
	pixelMouse           bool // it can report the mouse in pixels
}

// sharedFeatures is features that the decoder's goroutine changes.
type sharedFeatures struct {
	mu       sync.Mutex
	features features
}

func (s *sharedFeatures) get() features {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.features
}

func (s *sharedFeatures) update(change func(*features)) (before, after features) {
	s.mu.Lock()
	defer s.mu.Unlock()
	before = s.features
	change(&s.features)
	return before, s.features
}

// firstQueries returns all that is asked when the terminal is taken over.
func (t *Terminal) firstQueries() string {
	queries := identityQuery + charSizeQuery + registersQuery + maxImageQuery + pixelMouseQuery
	if !t.profile.ASCII {
		queries += ambiguousWidthQuery
	}
	return queries + t.stringQueries() + attributesQuery
}

// stringQueries returns the queries that are control strings, or nothing if they may do
// harm: a console prints them, and tmux and screen take them as a title or pass them on.
func (t *Terminal) stringQueries() (queries string) {
	f := t.features.get()
	if f.multiplexer || t.profile.console && !f.identified {
		return ""
	}
	if !t.profile.FixedDepth && t.profile.Depth != TrueColor && !f.trueColor && !f.colors256 {
		queries += depthQuery
	}
	if !f.kitty && (f.wanted == AutoGraphics || f.wanted == Kitty) {
		queries += graphics.KittyQuery
	}
	return queries
}

// askStrings sends the queries that had to be left out at first.
func (t *Terminal) askStrings() {
	if queries := t.stringQueries(); queries != "" {
		t.out.control("", queries, "")
		t.out.repaint.Store(true) // in case the terminal prints them
	}
}

// askSizes asks again what a change of window or font changes.
func (t *Terminal) askSizes() {
	switch f := t.features.get(); {
	case f.multiplexer:
	case f.sixel:
		t.out.control("", charSizeQuery+maxImageQuery, "")
	case f.kitty || f.wanted == Kitty || f.wanted == Sixel:
		t.out.control("", charSizeQuery, "")
	}
}

// handleReply runs on the decoder's goroutine.
func (t *Terminal) handleReply(r *reply) {
	window, _ := t.tty.WindowSize() // on an error its size is unknown
	shown, errBefore := t.display()
	before, after := t.features.update(func(f *features) { f.read(r, window) })
	if strings.HasPrefix(r.body, pixelMouseReply) {
		t.mouse.confirm()
	}
	if after.identified && !before.identified && (before.multiplexer || t.profile.console) {
		t.askStrings()
	}
	if now, err := t.display(); now != shown || (err == nil) != (errBefore == nil) {
		t.deliver(tcell.NewEventResize(window.Width, window.Height), t.quit)
	}
}

// read takes in a reply. It ignores those that nobody asked for, and sizes that make no sense.
func (f *features) read(r *reply, window tcell.WindowSize) {
	switch {
	case r.kind == '_' && r.body == graphics.KittyOK:
		f.kitty = true
	case r.kind == 'P' && strings.Contains(r.body, "$r"):
		style := strings.ReplaceAll(r.body, ":", ";")
		f.trueColor, f.colors256 = strings.Contains(style, ";1;2;3"), strings.Contains(style, "38;5;")
	case r.kind == '[':
		start := len(r.body) - len(strings.TrimLeft(r.body, "?>"))
		final := strings.TrimLeft(r.body[start:], "0123456789;")
		f.readCSI(r.body[:start]+final, numbers(r.body[start:len(r.body)-len(final)], ";", 4), window)
	}
}

// readCSI takes a reply's characters other than its numbers, and at least four numbers.
func (f *features) readCSI(form string, n []int, window tcell.WindowSize) {
	const screen, tmux, sixel = 'S', 'T', 4
	switch {
	case form == ">c":
		f.identified, f.gnuScreen, f.multiplexer = true, n[0] == screen, n[0] == screen || n[0] == tmux
	case form == "?c":
		f.answered, f.sixel = true, slices.Contains(n[1:], sixel)
	case form == "t" && (n[0] == 6 || n[0] == 4):
		if window != f.measuredIn {
			f.char, f.textArea, f.measuredIn = image.Point{}, image.Point{}, window
		}
		if n[0] == 6 {
			f.char = image.Pt(n[2], n[1])
		} else {
			f.textArea = image.Pt(n[2], n[1])
		}
	case form == "?S" && n[0] == 1 && n[1] == 0:
		f.registers = n[2]
	case form == "?S" && n[0] == 2 && n[1] == 0:
		f.maxImage = image.Pt(n[2], n[3])
	case form == "?$y" && n[0] == 1016:
		f.pixelMouse = n[1] == 1 || n[1] == 2 // set or reset, and not unknown or fixed
	case form == "R" && n[0] == ambiguousWidthRow:
		f.wideAmbiguous = n[1] == 3
	}
}

func (f *features) hasSixel() bool { return f.sixel && (f.registers == 0 || f.registers >= 16) }

// charSize returns the size of a character in pixels, or the zero Point if it is unknown.
// What the terminal said is exact, but out of date for a moment after a resize. The tty's
// size in pixels is current, but may include a margin, and is missing on some systems.
func (f *features) charSize(window tcell.WindowSize) image.Point {
	perChar := func(pixels image.Point, w tcell.WindowSize) image.Point {
		return image.Pt(pixels.X/max(w.Width, 1), pixels.Y/max(w.Height, 1))
	}
	fromTty := perChar(image.Pt(window.PixelWidth, window.PixelHeight), window)
	sizes := []image.Point{f.char, perChar(f.textArea, f.measuredIn), fromTty}
	if window != f.measuredIn {
		sizes = slices.Insert(sizes, 0, fromTty)
	}
	// xterm tells neither by default, but gives its text area as the largest image.
	if size := perChar(f.maxImage, window); max(f.maxImage.X, f.maxImage.Y) < sixelLimit &&
		f.maxImage == image.Pt(size.X*window.Width, size.Y*window.Height) {
		sizes = append(sizes, size)
	}
	const maxPixels = 1 << 26 // twice an 8K screen
	for _, size := range sizes {
		if size.In(image.Rect(3, 5, 128, 256)) && size.X*window.Width*size.Y*window.Height <= maxPixels {
			return size
		}
	}
	return image.Point{}
}

// depth returns the profile's colour depth, corrected by what the terminal has said.
func (f *features) depth(p Profile) Depth {
	switch {
	case p.FixedDepth:
		return p.Depth
	case f.gnuScreen:
		return max(p.Depth, Colors256)
	case f.trueColor || f.kitty:
		return TrueColor
	case f.colors256:
		return min(p.Depth, Colors256)
	}
	return p.Depth
}
