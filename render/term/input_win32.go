package term

import (
	"strings"
	"unicode"
	"unicode/utf16"

	"github.com/gdamore/tcell/v2"
)

// A win32Report is the sequence "CSI key;scan;char;down;state;count _", which
// Windows Terminal sends in win32 input mode as each key goes down or up.
type win32Report struct {
	key, scan int  // the virtual key code, and the scan code of its place
	char      rune // a UTF-16 code unit, or 0
	down      bool
	state     int
	count     int // of repeats that were merged into this report
}

// The bits of a report's state.
const (
	win32Alt      = 0x01 | 0x02
	win32Ctrl     = 0x04 | 0x08
	win32Shift    = 0x10
	win32Enhanced = 0x100 // tells the arrows from the keypad, which has the same scan codes
)

// Virtual key codes.
const (
	vkAlt                       = 0x12
	vkKeypadFirst, vkKeypadLast = 0x60, 0x6F
	vkF1, vkF12                 = 0x70, 0x7B
	vkInputMethod, vkPacket     = 0xE5, 0xE7
)

// maxWin32Count bounds the events that one report can cause.
const maxWin32Count = 64

// win32Bases has the character that a US keyboard has at each scan code, or a space.
const win32Bases = "  1234567890-=  qwertyuiop[]  asdfghjkl;'` \\zxcvbnm,./"

var win32Names = [...]tcell.Key{
	0x08: tcell.KeyBackspace, 0x09: tcell.KeyTab, 0x0D: tcell.KeyEnter, 0x1B: tcell.KeyEscape,
	0x21: tcell.KeyPgUp, tcell.KeyPgDn, tcell.KeyEnd, tcell.KeyHome, tcell.KeyLeft, tcell.KeyUp, tcell.KeyRight, tcell.KeyDown,
	0x2D: tcell.KeyInsert, tcell.KeyDelete,
}

func parseWin32(seq string) (r win32Report, ok bool) {
	params, final, _ := cutCSI(seq)
	if final != '_' {
		return r, false
	}
	n := numbers(params, ";", 6)
	return win32Report{key: n[0], scan: n[1], char: rune(n[2]), down: n[3] == 1, state: n[4], count: min(max(n[5], 1), maxWin32Count)}, true
}

// isText reports whether the character comes from no one key: from an input method, a
// paste or Alt and a number, or as part of a sequence that the console has wrapped.
func (r win32Report) isText() bool {
	return r.key == 0 || r.key == vkPacket || r.key == vkInputMethod || utf16.IsSurrogate(r.char) || r.key == vkAlt && r.char != 0
}

func (r win32Report) id() KeyID {
	if r.scan == 0 {
		return KeyID(-r.key)
	}
	return KeyID(r.scan<<9 | r.state&win32Enhanced)
}

func (r win32Report) base() rune {
	if r.scan < len(win32Bases) && win32Bases[r.scan] != ' ' {
		return rune(win32Bases[r.scan])
	}
	return 0
}

func (r win32Report) modifiers() (mods tcell.ModMask) {
	if r.state&win32Shift != 0 {
		mods |= tcell.ModShift
	}
	if r.state&win32Ctrl != 0 {
		mods |= tcell.ModCtrl
	}
	if r.state&win32Alt != 0 {
		mods |= tcell.ModAlt
	}
	return mods
}

// press returns the event of a key going down. Its EventKey is nil for a modifier or a dead key.
func (r win32Report) press() KeyPress {
	mods := r.modifiers()
	press := KeyPress{ID: r.id(), Shift: mods&tcell.ModShift != 0}
	const ctrlAlt = tcell.ModCtrl | tcell.ModAlt
	switch letter := r.key >= 'A' && r.key <= 'Z'; {
	case r.key < len(win32Names) && win32Names[r.key] != 0:
		press.EventKey = tcell.NewEventKey(win32Names[r.key], 0, mods)
	case r.key >= vkF1 && r.key <= vkF12:
		press.EventKey = tcell.NewEventKey(tcell.KeyF1+tcell.Key(r.key-vkF1), 0, mods)
	case mods&ctrlAlt == ctrlAlt && isText(r.char): // AltGr
		press.EventKey = runeKey(r.char, tcell.ModNone)
	case mods&tcell.ModCtrl != 0 && letter: // the virtual key is a Latin letter in every layout
		press.EventKey = runeKey(unicode.ToLower(rune(r.key)), mods)
	case !isText(r.char):
	case r.key >= vkKeypadFirst && r.key <= vkKeypadLast:
		press.EventKey, press.Keypad = runeKey(r.char, mods), true
	default:
		press.EventKey, press.Base = runeKey(r.char, mods&^tcell.ModShift), r.base()
	}
	return press
}

// A win32Keyboard turns reports into events.
type win32Keyboard struct {
	active bool // a key has been reported
	high   rune // the first half of a surrogate pair
}

// text returns what a report types.
func (k *win32Keyboard) text(r win32Report) string {
	char := r.char
	switch typed := r.down != (r.key == vkAlt); { // Alt and a number types as Alt comes up
	case !typed || char == 0:
		return ""
	case char >= 0xD800 && char < 0xDC00:
		k.high = char
		return ""
	case utf16.IsSurrogate(char):
		char = utf16.DecodeRune(k.high, char)
	}
	if k.high = 0; char == unicode.ReplacementChar {
		return ""
	}
	return strings.Repeat(string(char), r.count)
}

func (k *win32Keyboard) events(r win32Report) (events []tcell.Event) {
	if k.active = true; !r.down {
		return []tcell.Event{&KeyRelease{ID: r.id()}}
	}
	if press := r.press(); press.EventKey != nil {
		for range r.count {
			events = append(events, press)
		}
	}
	return events
}
