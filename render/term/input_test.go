package term

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/input/keymap"
)

func describe(events []tcell.Event) string {
	var words []string
	for _, event := range events {
		switch event := event.(type) {
		case *tcell.EventKey:
			words = append(words, keymap.Name(event))
		case KeyRelease:
			words = append(words, "^"+keymap.Name(event.EventKey))
		case *Paste:
			words = append(words, fmt.Sprintf("%q", event.Text))
		case *tcell.EventMouse:
			x, y := event.Position()
			words = append(words, fmt.Sprintf("mouse%d@%d,%d", event.Buttons(), x, y))
		case *keyboardReport:
			words = append(words, fmt.Sprint("releases=", event.releases))
		default:
			words = append(words, fmt.Sprintf("%T", event))
		}
	}
	return strings.Join(words, " ")
}

var inputs = map[string]string{
	"aé世 \r\x7f\x13":                      "a é 世 space enter backspace ctrl+s",
	"\x1b[A\x1bOB\x1b[1;2D\x1b[21~":       "up down shift+left f10",
	"\x1b\x1b\x1b[C\x1b":                  "esc esc right esc",
	"\x1b]x\x1b[1;\x1b[A":                 "alt+] x up",
	"\x1b[<0;300;70M\x1b[<0;3;4m":         "mouse1@299,69 mouse0@2,3",
	"\x1b[200~a\x1b[A\r\nb\x1b[201~c":     `"a\x1b[A\r\nb" c`,
	"\x1b[200~lost\x03d":                  `"lost" d`,
	"\x1b[?31u\x1b[?1u\x1b[0n\x1b[O":      "releases=true releases=false *term.statusReport *tcell.EventFocus",
	"\x1b[97;;97u\x1b[97;1:2;97u":         "a a",
	"\x1b[97;1:3u\x1b[1;1:3C\x1b[1;1:2C":  "^a ^right right",
	"\x1b[57441;2u\x1b[47:63;2;63u":       "?",
	"\x1b[47:63;2u\x1b[98;2u":             "? B",
	"\x1b[97;129;97u\x1b[1;129:1A":        "a up",
	"\x1b[99;5u\x1b[27u\x1b[13u\x1b[32u":  "ctrl+c esc enter space",
	"\x1b[57400u\x1b[57414u\x1b[57417;1u": "1 enter left",
	"\x1b[0;;229:946u\x1b[3;1:3~":         "å β ^delete",
	"\x1b[1;1;1;1;1;999999999_z":          "z",
}

func TestDecodeWholeAndByteByByte(t *testing.T) {
	for input, want := range inputs {
		if got := describe(newDecoder().feed([]byte(input), true)); got != want {
			t.Errorf("%q is %s, want %s", input, got, want)
		}
		if got := describe(feedBytes([]byte(input))); got != want {
			t.Errorf("%q, a byte at a time, is %s, want %s", input, got, want)
		}
	}
}

func feedBytes(input []byte) (events []tcell.Event) {
	d := newDecoder()
	for i := range input {
		events = append(events, d.feed(input[i:i+1], i == len(input)-1)...)
	}
	return events
}

func FuzzDecode(f *testing.F) {
	for input := range inputs {
		f.Add([]byte(input))
	}
	f.Fuzz(func(t *testing.T, input []byte) {
		d := newDecoder()
		if whole, split := describe(d.feed(input, true)), describe(feedBytes(input)); whole != split {
			t.Errorf("whole it is %s, and split it is %s", whole, split)
		}
		// After any input, keys still work.
		if got := describe(d.feed([]byte("\x03\x03q"), true)); !strings.HasSuffix(got, "q") {
			t.Errorf("afterwards a key is %s", got)
		}
	})
}
