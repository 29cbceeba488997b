package term

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/input/keymap"
)

// describe returns a word for each event. A key has its base key after @ and is
// marked # on the keypad. A release is ^ and the press that has the same ID.
func describe(events []tcell.Event) string {
	var words []string
	pressed := map[KeyID]string{}
	for _, event := range events {
		word := fmt.Sprintf("%T", event)
		switch event := event.(type) {
		case *tcell.EventKey:
			word = keymap.Name(event)
		case KeyPress:
			word = keymap.Name(event.EventKey)
			if pressed[event.ID] = word; event.Keypad {
				word = "#" + word
			} else if event.Base != 0 && event.Base != event.Rune() {
				word += "@" + string(event.Base)
			}
		case *KeyRelease:
			word = "^" + pressed[event.ID]
		case *Paste:
			word = fmt.Sprintf("%q", event.Text)
		case *tcell.EventMouse:
			x, y := event.Position()
			word = fmt.Sprintf("mouse%d@%d,%d", event.Buttons(), x, y)
		case *reply:
			word = fmt.Sprintf("reply%c%s", event.kind, event.body)
		}
		words = append(words, word)
	}
	return strings.Join(words, " ")
}

const kittyOn = "\x1b[?31u"

// wrapWin32 returns text as a console sends it when it comes from no key.
func wrapWin32(text string) (reports string) {
	for _, r := range text {
		reports += fmt.Sprintf("\x1b[0;0;%d;1;0;1_", r)
	}
	return reports
}

var inputs = []struct{ name, bytes, want string }{
	{"plain keys", "aé世 \r\x7f\x13", "a é 世 space enter backspace ctrl+s"},
	{"named keys", "\x1b[A\x1bOB\x1b[1;2D\x1b[21~\x1bO2A\x1b[7$\x1b[[A", "up down shift+left f10 shift+up f1"},
	{"escapes", "\x1b\x1b\x1b[C\x1b", "esc esc right esc"},
	{"Alt", "\x1b]x\x1b[1;\x1b[A\x1bPq\x1b_", "alt+] x up alt+P q alt+_"},
	{"modifyOtherKeys", "\x1b[27;5;99~\x1b[27;2;13~", "ctrl+c shift+enter"},
	{"application keypad", "\x1bOw\x1bOp\x1bOk\x1bOM\x1bO2x\x1b[E", "#7 #0 #+ #enter #8"},

	{"SGR mouse", "\x1b[<0;300;70M\x1b[<32;-3;4M\x1b[<0;3;4m\x1b[<128;1;1M", "mouse1@299,69 mouse1@0,3 mouse0@2,3"},
	{"X10 mouse", "\x1b[M dd\x1b[M@ed\x1b[M#dd\x1b[M`!!w", "mouse1@67,67 mouse1@68,67 mouse0@67,67 mouse256@0,0 w"},
	{"X10 beyond 95", "\x1b[M \xc3\xa9\x1b[M#\xff\x80\x1b[MC\x00!w", "mouse1@162,136 mouse0@222,95 mouse0@223,0 w"},
	{"X10 cut short", "\x1b[M \x1b[A", "up"},
	{"urxvt mouse", "\x1b[34;300;7M\x1b[35;300;7M\x1b[97;1;1M", "mouse2@299,6 mouse0@299,6 mouse512@0,0"},

	{"paste", "\x1b[200~a\x1b[A\r\nb\x1b[201~c", `"a\r\nb" c`},
	{"paste with no end", "\x1b[200~lost", `"lost"`},
	{"paste ended by Ctrl-C", "\x1b[200~a\x03d\x1b[200~b\x1b[1089::99;5ud", `"a" d "b" d`},

	{"status and focus", "\x1b[0n\x1b[O", "*term.statusReport *tcell.EventFocus"},
	{"CSI replies", "\x1b[?62;4c\x1b[6;16;8t\x1b[1;3R\x1b[?1;0;256S\x1b[?2026;2$yw",
		"reply[?62;4c reply[6;16;8t reply[1;3R reply[?1;0;256S reply[?2026;2$y w"},
	{"string replies", "\x1b_Gi=31;OK\x1b\\\x1bP>|kitty\x1b\\\x1b]11;rgb:0/0/0\aw", "reply_Gi=31;OK replyP>|kitty reply]11;rgb:0/0/0 w"},
	{"a reply cut short", "\x1b_Gi=31;sad\x1b[A\x1bP1$rwasd", "up"},
	{"a reply within a paste", "\x1b[200~a\x1b[0nb\x1b[201~", `*term.statusReport "ab"`},

	{"kitty: repeat and release", kittyOn + "\x1b[97;;97u\x1b[97;1:2;97u\x1b[97;2:3u\x1b[C\x1b[1;1:3C", "a a ^a right ^right"},
	{"kitty: Shift", "\x1b[57441;2u\x1b[47:63;2;63u\x1b[47:63;2u\x1b[98;2u", "? ? B"},
	{"kitty: locks", "\x1b[97;129;97u\x1b[1;129:1A\x1b[97;65;65u\x1b[99;197u", "a up A ctrl+c"},
	{"kitty: named keys", "\x1b[99;5u\x1b[27u\x1b[13u\x1b[32u\x1b[127u\x1b[9;2u\x1b[13~", "ctrl+c esc enter space backspace shift+tab f3"},
	{"kitty: keypad", kittyOn + "\x1b[57406;129;55u\x1b[57423;1:3u\x1b[57414u\x1b[57417;1u\x1b[57409;129;44u", "#7 ^7 #enter #left #,"},
	{"kitty: Russian", "\x1b[1089::99;5u\x1b[1094:1062:119;2;1062u", "ctrl+с@c Ц@w"},
	{"kitty: Hebrew under Caps Lock", "\x1b[1490::100;65;68u", "D@d"},
	{"kitty: a change of layout", kittyOn + "\x1b[1094::119;;1094u\x1b[119;1:3u", "ц@w ^ц"},
	{"kitty: Option and AltGr", "\x1b[53;3;91u\x1b[40::53;1;91u\x1b[113;7;64u\x1b[55:47;4;92u", `[ [ @ \`},
	{"kitty: Alt", "\x1b[98;3u\x1b[98;3;98u", "alt+b alt+b"},
	{"kitty: dead key", "\x1b[97;;97u\x1b[94::91u\x1b[101;;234u", "a ê"},
	{"kitty: input method", "\x1b[0;;229:946u\x1b[0;;1605:8204u", "å β م \u200c"},

	{"win32: down and up", "\x1b[68;32;100;1;0;1_\x1b[68;32;68;0;16;1_", "d ^d"},
	{"win32: repeat count", "\x1b[88;45;120;1;0;3_\x1b[88;45;120;1_", "x x x x"},
	{"win32: named keys", "\x1b[38;72;0;1;256;1_\x1b[13;28;13;1;0;1_\x1b[27;1;27;1;0;1_\x1b[112;59;0;1;0;1_\x1b[9;15;9;1;16;1_",
		"up enter esc f1 shift+tab"},
	{"win32: Russian", "\x1b[17;29;0;1;8;1_\x1b[67;46;3;1;8;1_\x1b[87;17;1094;1;32;1_", "ctrl+c ц@w"},
	{"win32: AltGr and a dead key", "\x1b[53;6;91;1;9;1_\x1b[221;26;0;1;0;1_\x1b[69;18;234;1;0;1_", "[ ê@e"},
	{"win32: keypad", "\x1b[103;71;55;1;32;1_\x1b[36;71;0;0;0;1_", "#7 ^7"},
	{"win32: surrogates", "\x1b[0;0;55357;1;0;1_\x1b[0;0;55357;0;0;1_\x1b[0;0;56832;1;0;1_\x1b[0;0;56832;0;0;1_\x1b[0;0;56832;1;0;1_", "😀"},
	{"win32: Alt and a number", "\x1b[18;56;0;1;2;1_\x1b[97;79;0;1;2;1_\x1b[18;56;233;0;0;1_", "é"},
	{"win32: wrapped sequences", wrapWin32("\x1b[<0;3;4M\x1b[?62c\x1b[200~") + "\x1b[65;30;97;1;0;1_\x1b[65;30;97;0;0;1_" + wrapWin32("\x1b[201~"),
		`mouse1@2,3 reply[?62c "a"`},
}

// decodeReads gives a decoder some reads with a gap after each, and then silence.
func decodeReads(d *decoder, gap time.Duration, reads ...string) (events []tcell.Event) {
	now := time.Unix(0, 0)
	wait := func(until time.Time) {
		for due := d.due(); !due.IsZero() && !due.After(until); due = d.due() {
			events = append(events, d.expire(due)...)
		}
		now = until
	}
	for _, read := range reads {
		events = append(events, d.feed([]byte(read), now)...)
		wait(now.Add(gap))
	}
	wait(now.Add(time.Minute))
	return events
}

func eachByte(input string) (reads []string) {
	for i := range len(input) {
		reads = append(reads, input[i:i+1])
	}
	return reads
}

func TestDecodeWholeAndByteByByte(t *testing.T) {
	for _, c := range inputs {
		if got := describe(decodeReads(newDecoder(), 0, c.bytes)); got != c.want {
			t.Errorf("%s is %s, want %s", c.name, got, c.want)
		}
		if got := describe(decodeReads(newDecoder(), time.Millisecond, eachByte(c.bytes)...)); got != c.want {
			t.Errorf("%s, a byte at a time, is %s, want %s", c.name, got, c.want)
		}
	}
}

func TestReadsThatAreFarApart(t *testing.T) {
	for _, c := range []struct {
		name  string
		reads []string
		want  string
	}{
		{"sequences wait for their rest", []string{"\x1b[", "<0;3", ";4M\xd1", "\x86\x1b_Gi", "=1\x1b", "\\"}, "mouse1@2,3 ц reply_Gi=1"},
		{"Escape does not", []string{"\x1b", "[", "A"}, "esc [ A"},
		{"a late rest is not keys", []string{"\x1b", "[?62;4c"}, "esc reply[?62;4c"},
		{"a lone escape is no key in the kitty protocol", []string{kittyOn + "\x1b", "[97u"}, "a"},
		{"a slow paste stays whole", []string{"\x1b[200~aa", "bb", "cc", "dd", "ee", "ff\x1b", "[201~"}, `"aabbccddeeff"`},
		{"pressing keys does not keep a paste open", []string{"\x1b[200~aa", "w", "w", "w", "d", "d"}, `"aawww" d d`},
		{"a late end is nothing", []string{"\x1b[200~aa", "", "", "", "\x1b[201~d"}, `"aa" d`},
	} {
		if got := describe(decodeReads(newDecoder(), 300*time.Millisecond, c.reads...)); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestARepeatCountIsBounded(t *testing.T) {
	if n := len(decodeReads(newDecoder(), 0, "\x1b[88;45;120;1;0;999999_")); n != maxWin32Count {
		t.Errorf("got %d keys", n)
	}
}

func FuzzDecode(f *testing.F) {
	for _, c := range inputs {
		f.Add(c.bytes)
	}
	f.Fuzz(func(t *testing.T, input string) {
		d := newDecoder()
		whole, split := describe(decodeReads(d, 0, input)), describe(decodeReads(newDecoder(), 0, eachByte(input)...))
		if whole != split {
			t.Errorf("whole it is %s, and split it is %s", whole, split)
		}
		if got := describe(decodeReads(d, 0, "q")); got != "q" {
			t.Errorf("afterwards a key is %s", got)
		}
	})
}
