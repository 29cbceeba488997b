package term

import (
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/gdamore/tcell/v2"
)

// A decoder turns the terminal's bytes into events. It reads no clock: call expire
// at the time that due returns.
type decoder struct {
	raw     splitter
	wrapped splitter // of the bytes that arrive inside win32 key reports
	paste   pasteBuffer
	kitty   kittyKeyboard
	win32   win32Keyboard
	legacy  legacyParser
}

func newDecoder() *decoder { return &decoder{legacy: newLegacyParser()} }

// feed takes the bytes of one read, and returns the events that they complete.
func (d *decoder) feed(data []byte, now time.Time) (events []tcell.Event) {
	for _, seq := range d.raw.split(data, now) {
		report, ok := parseWin32(seq)
		if !ok {
			events = append(events, d.decode(seq, now)...)
		} else if report.isText() || d.paste.open || len(d.wrapped.pending) > 0 {
			events = append(events, d.decodeAll(d.wrapped.split([]byte(d.win32.text(report)), now), now)...)
		} else {
			events = append(events, d.win32.events(report)...)
		}
	}
	d.paste.endRead(now)
	return events
}

// due returns when the decoder stops waiting for the rest of something, or the zero time.
func (d *decoder) due() (first time.Time) {
	for _, t := range []time.Time{d.rawDue(), d.wrapped.due(false), d.paste.deadline} {
		if !t.IsZero() && (first.IsZero() || t.Before(first)) {
			first = t
		}
	}
	return first
}

func (d *decoder) rawDue() time.Time {
	return d.raw.due(d.paste.open || d.kitty.encodesEscape() || d.win32.active)
}

// expire returns the events for whatever has waited too long.
func (d *decoder) expire(now time.Time) (events []tcell.Event) {
	if !now.Before(d.rawDue()) {
		events = d.decodeAll(d.raw.flush(), now)
	}
	if !now.Before(d.wrapped.due(false)) {
		events = append(events, d.decodeAll(d.wrapped.flush(), now)...)
	}
	if d.paste.open && !now.Before(d.paste.deadline) {
		events = append(events, d.paste.end())
	}
	return events
}

func (d *decoder) decodeAll(sequences []string, now time.Time) (events []tcell.Event) {
	for _, seq := range sequences {
		events = append(events, d.decode(seq, now)...)
	}
	return events
}

// decode returns the events of one character or sequence.
func (d *decoder) decode(seq string, now time.Time) []tcell.Event {
	if answer := parseReply(seq); answer != nil {
		if d.kitty.takeFlags(seq) {
			return nil
		}
		return []tcell.Event{answer}
	}
	switch {
	case d.paste.open && (seq == pasteEnd || d.isCtrlC(seq)): // Ctrl-C ends a paste whose end was lost
		return []tcell.Event{d.paste.end()}
	case d.paste.open:
		d.paste.add(seq)
		return nil
	case seq == pasteStart:
		d.paste.begin(now)
		return nil
	case seq == pasteEnd: // of a paste that has timed out
		return nil
	}
	return d.keyOrMouse(seq)
}

func (d *decoder) isCtrlC(seq string) bool {
	report, ok := parseKitty(seq)
	return seq == "\x03" || ok && report.mods == tcell.ModCtrl && (report.code == 'c' || report.base == 'c')
}

func (d *decoder) keyOrMouse(seq string) []tcell.Event {
	if report, ok := parseKitty(seq); ok {
		return d.kitty.events(report, d.legacy)
	}
	if key, ok := applicationKeypadKey(seq); ok {
		return []tcell.Event{key}
	}
	if sgr, ok := mouseAsSGR(seq); ok {
		return d.legacy.parse(sgr)
	}
	switch {
	case seq == "\x1b":
		return []tcell.Event{tcell.NewEventKey(tcell.KeyEscape, 0, tcell.ModNone)}
	case seq == "\n":
		return d.legacy.parse("\r")
	case seq[0] == esc && len(seq) == 2:
		return []tcell.Event{runeKey(rune(seq[1]), tcell.ModAlt)}
	case !utf8.ValidString(seq) && len(seq) > 1 || seq[0] == esc && startsString([]byte(seq)):
		return nil // cut short
	case strings.HasPrefix(seq, "\x1bO") && len(seq) > 3: // with modifiers, as in old versions of Konsole
		return d.legacy.parse("\x1b[1;" + strings.TrimPrefix(seq[2:], "1;"))
	}
	return d.legacy.parse(seq)
}

// cutCSI returns the parameters and the final byte of a control sequence.
func cutCSI(seq string) (params string, final byte, ok bool) {
	if len(seq) < 3 || !strings.HasPrefix(seq, "\x1b[") || strings.HasPrefix(seq, x10Mouse) {
		return "", 0, false
	}
	return seq[2 : len(seq)-1], seq[len(seq)-1], true
}

// numbers returns at least n numbers from a list. One that is missing or wrong is 0.
func numbers(list, separator string, n int) []int {
	var found []int
	for field := range strings.SplitSeq(list, separator) {
		number, err := strconv.ParseUint(field, 10, 21)
		if err != nil {
			number = 0
		}
		found = append(found, int(number))
	}
	return append(found, make([]int, max(n-len(found), 0))...)
}

// A legacyParser has tcell read the keys and the mouse of terminals like xterm, a
// whole sequence at a time.
type legacyParser struct {
	parser tcell.InputProcessor
	parsed chan tcell.Event
}

func newLegacyParser() legacyParser {
	p := legacyParser{parsed: make(chan tcell.Event, 16)}
	p.parser = tcell.NewInputProcessor(p.parsed)
	p.parser.SetSize(1<<15, 1<<15) // it keeps the mouse within this size, and reports it
	<-p.parsed
	return p
}

func (p legacyParser) parse(seq string) (events []tcell.Event) {
	const longest = 32
	if _, final, _ := cutCSI(seq); seq == "" || len(seq) > longest || final == '_' { // tcell puts no bound on a win32 repeat count
		return nil
	}
	p.parser.ScanUTF8([]byte(seq))
	for len(p.parsed) > 0 {
		events = append(events, <-p.parsed)
	}
	if len(events) == 0 && seq[0] == esc { // in case it waits for more: CAN ends any sequence
		p.parser.ScanUTF8([]byte{0x18})
		for len(p.parsed) > 0 {
			<-p.parsed
		}
	}
	return events
}
