package term

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gdamore/tcell/v2"
)

// A KeyRelease is the event of a key being released. Only a terminal for which
// [Terminal.ReportsReleases] is true sends them.
type KeyRelease struct{ *tcell.EventKey }

// A Paste is the event of text being pasted.
type Paste struct {
	tcell.EventTime
	Text string
}

// The terminal's replies to queries, which are not delivered as events.
type (
	keyboardReport struct {
		tcell.EventTime
		releases bool
	}
	statusReport struct{ tcell.EventTime }
)

const (
	esc         = 0x1B
	ctrlC       = 0x03
	pasteStart  = "\x1b[200~"
	pasteEnd    = "\x1b[201~"
	maxPaste    = 64 << 10
	maxSequence = 256
)

// A decoder turns the terminal's bytes into events. It cuts them into sequences
// and has tcell parse each one, except those that tcell would misread or drop:
// key releases, and the replies to queries.
type decoder struct {
	pending []byte
	pasting bool
	pasted  []byte

	parser tcell.InputProcessor
	parsed chan tcell.Event
}

func newDecoder() *decoder {
	d := &decoder{parsed: make(chan tcell.Event, maxSequence)}
	d.parser = tcell.NewInputProcessor(d.parsed)
	d.parser.SetSize(1<<15, 1<<15) // it keeps the mouse within this size, and reports it
	<-d.parsed
	return d
}

// feed takes more bytes and returns the events that they complete. With last
// set, nothing more is on its way: a lone escape is then the Escape key.
func (d *decoder) feed(data []byte, last bool) (events []tcell.Event) {
	d.pending = append(d.pending, data...)
	for len(d.pending) > 0 {
		n := sequenceLength(d.pending)
		if n == 0 && (!last || d.pasting) {
			break
		}
		if n == 0 {
			n = 1
		}
		events = append(events, d.decode(string(d.pending[:n]))...)
		d.pending = d.pending[n:]
	}
	return events
}

// sequenceLength returns the length of the character or the escape sequence
// that starts data, or 0 if it is not all there.
func sequenceLength(data []byte) int {
	if data[0] != esc {
		if !utf8.FullRune(data) {
			return 0
		}
		_, n := utf8.DecodeRune(data)
		return n
	}
	length := 2 // Alt and a key
	switch {
	case len(data) == 1:
	case data[1] < ' ' || data[1] >= utf8.RuneSelf:
		length = 1
	case data[1] == 'O':
		length = 3
	case bytes.HasPrefix(data, []byte("\x1b[[")): // the Linux console's function keys
		length = 4
	case data[1] == '[':
		for length < min(len(data), maxSequence) && data[length] >= ' ' && data[length] < '@' {
			length++
		}
		if length == len(data) || data[length] != esc {
			length++
		}
	}
	if length > len(data) {
		return 0
	}
	return length
}

func (d *decoder) decode(seq string) []tcell.Event {
	switch {
	case d.pasting && (seq == pasteEnd || seq[0] == ctrlC): // Ctrl-C ends a paste whose end marker was lost
		text := string(d.pasted)
		d.pasting, d.pasted = false, nil
		return []tcell.Event{&Paste{Text: text}}
	case d.pasting:
		if len(d.pasted) < maxPaste {
			d.pasted = append(d.pasted, seq...)
		}
		return nil
	case seq == pasteStart:
		d.pasting = true
		return nil
	case seq == "\x1b":
		return []tcell.Event{tcell.NewEventKey(tcell.KeyEscape, 0, tcell.ModNone)}
	case seq == "\n":
		return d.parse("\r")
	case seq[0] == esc && len(seq) == 2:
		return []tcell.Event{tcell.NewEventKey(tcell.KeyRune, rune(seq[1]), tcell.ModAlt)}
	case seq == "\x1b[0n":
		return []tcell.Event{new(statusReport)}
	case !strings.HasPrefix(seq, "\x1b["):
		return d.parse(seq)
	}
	params, final := seq[2:len(seq)-1], seq[len(seq)-1]
	if flags, ok := strings.CutPrefix(params, "?"); ok && final == 'u' {
		n, _ := strconv.Atoi(flags)
		return []tcell.Event{&keyboardReport{releases: n&kittyReleases == kittyReleases}}
	}
	if final == 'u' || strings.Contains(params, ":") {
		return d.kittyKey(params, final)
	}
	if final == '_' { // a Windows key report, never asked for, whose repeat count has no bound
		return nil
	}
	return d.parse(seq)
}

// parse asks tcell what a whole sequence means.
func (d *decoder) parse(seq string) (events []tcell.Event) {
	if strings.IndexByte(seq[1:], esc) >= 0 {
		return nil
	}
	d.parser.ScanUTF8([]byte(seq))
	for len(d.parsed) > 0 {
		events = append(events, <-d.parsed)
	}
	if len(events) == 0 && seq[0] == esc { // in case it waits for more: CAN ends any sequence
		d.parser.ScanUTF8([]byte{0x18})
		for len(d.parsed) > 0 {
			<-d.parsed
		}
	}
	return events
}

// A Terminal asks for all five of the kitty keyboard protocol's flags, and needs
// these two: 2 reports releases, and 8 makes letters report them too. The rest
// add the shifted key and the text that a key types.
const kittyReleases = 2 | 8

// keypad gives the keypad's own codes, from 57399 on, the meaning of the main keys.
var keypad = strings.Fields("0 1 2 3 4 5 6 7 8 9 . / * - + \x1b[13u = , " +
	"\x1b[D \x1b[C \x1b[A \x1b[B \x1b[5~ \x1b[6~ \x1b[H \x1b[F \x1b[2~ \x1b[3~")

// kittyKey reads the parameters "code:shifted;modifiers:action;text".
func (d *decoder) kittyKey(params string, final byte) (events []tcell.Event) {
	var fields [3][]rune
	for i, field := range strings.SplitN(params, ";", len(fields)) {
		for number := range strings.SplitSeq(field, ":") {
			n, _ := strconv.ParseUint(number, 10, 21)
			fields[i] = append(fields[i], rune(n))
		}
	}
	key, state, text := append(fields[0], 0), append(fields[1], 0, 0), fields[2]
	const shift, alt, ctrl, super, released = 1, 2, 4, 8, 3
	code, mods := key[0], max(state[0]-1, 0)&(shift|alt|ctrl|super) // ignoring Caps Lock and Num Lock
	switch pad := int(code - 57399); {
	case final == 'u' && pad >= 0 && pad < len(keypad):
		events = d.parse(keypad[pad])
	case final == 'u' && unicode.Is(unicode.Co, code): // Shift on its own, and the like
	case final == 'u' && mods&^shift == 0 && (code == 0 || unicode.IsPrint(code)):
		if len(text) == 0 || state[1] == released {
			text = []rune{code}
			if mods == shift && state[1] != released {
				text[0] = unicode.ToUpper(code)
				if key[1] != 0 {
					text[0] = key[1]
				}
			}
		}
		for _, r := range text {
			if unicode.IsGraphic(r) {
				events = append(events, tcell.NewEventKey(tcell.KeyRune, r, tcell.ModNone))
			}
		}
	case strings.IndexByte("u~ABCDFHPQS", final) >= 0:
		events = d.parse(fmt.Sprintf("\x1b[%d;%d%c", max(code, 1), mods+1, final))
	}
	for i, event := range events {
		if key, ok := event.(*tcell.EventKey); ok && state[1] == released {
			events[i] = KeyRelease{key}
		}
	}
	return events
}
