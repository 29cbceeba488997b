package term

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"

	"github.com/gdamore/tcell/v2"
)

// The flags of the kitty keyboard protocol that a terminal may confirm. A Terminal
// asks for all five: the others add the shifted key, the base key and the text.
const (
	kittyDisambiguate = 1
	kittyReleases     = 2 | 8 // 2 reports releases, and 8 makes letters report them too
)

// kittyModifiers lists the modifiers by their bit in a report.
var kittyModifiers = [...]tcell.ModMask{tcell.ModShift, tcell.ModAlt, tcell.ModCtrl, tcell.ModMeta}

// A kittyReport is the sequence "CSI code:shifted:base;modifiers:action;text u", or
// one with another final byte for an arrow or a function key.
type kittyReport struct {
	code, shifted, base rune
	mods                tcell.ModMask
	capsLock, released  bool
	text                []rune
	final               byte
}

func parseKitty(seq string) (r kittyReport, ok bool) {
	params, final, _ := cutCSI(seq)
	if strings.IndexByte("u~ABCDEFHPQS", final) < 0 || strings.Trim(params, "0123456789:;") != "" {
		return r, false
	}
	fields := append(strings.Split(params, ";"), "", "")
	key, state := numbers(fields[0], ":", 3), numbers(fields[1], ":", 2)
	if final == '~' && key[0] == 27 { // xterm's modifyOtherKeys, which has the code last
		key, fields[2], final = numbers(fields[2], ":", 3), "", 'u'
	}
	const capsLock, release = 64, 3
	held := max(state[0]-1, 0)
	r = kittyReport{
		code: rune(key[0]), shifted: rune(key[1]), base: rune(key[2]),
		capsLock: held&capsLock != 0, released: state[1] == release, final: final,
	}
	for bit, mod := range kittyModifiers {
		if held>>bit&1 != 0 {
			r.mods |= mod
		}
	}
	for _, n := range numbers(fields[2], ":", 0) {
		if isText(rune(n)) {
			r.text = append(r.text, rune(n))
		}
	}
	return r, true
}

// isText reports whether a key can type a character. Persian and emoji need the joiners.
func isText(r rune) bool { return unicode.IsGraphic(r) || unicode.Is(unicode.Join_Control, r) }

// ownText reports whether the text, if any, is just the key's character with or without Shift.
func (r kittyReport) ownText() bool {
	if len(r.text) != 1 {
		return len(r.text) == 0
	}
	return unicode.ToLower(r.text[0]) == unicode.ToLower(r.code) || r.text[0] == r.shifted ||
		r.mods == tcell.ModShift && r.shifted == 0 && r.code != 0 ||
		r.capsLock && r.text[0] == unicode.ToUpper(r.base) // as in Hebrew
}

// char returns what the key would type, for a report that has no text.
func (r kittyReport) char() rune {
	shift := r.mods&tcell.ModShift != 0
	switch {
	case r.mods&tcell.ModCtrl != 0:
		return r.code
	case r.capsLock && shift && unicode.IsLower(r.code):
		return r.code
	case shift:
		return cmp.Or(r.shifted, unicode.ToUpper(r.code))
	case r.capsLock:
		return unicode.ToUpper(r.code)
	}
	return r.code
}

// The keypad has codes of its own, in this order: the keys with Num Lock on, and then
// those with it off.
const (
	kittyKeypad      = 57399
	kittyKeypadChars = "0123456789./*-+\r=,"
	kittyKeypadTwins = "468293710.5" // what each key of the second kind types with Num Lock on
)

var kittyKeypadKeys = [len(kittyKeypadTwins)]tcell.Key{
	tcell.KeyLeft, tcell.KeyRight, tcell.KeyUp, tcell.KeyDown, tcell.KeyPgUp, tcell.KeyPgDn,
	tcell.KeyHome, tcell.KeyEnd, tcell.KeyInsert, tcell.KeyDelete, tcell.KeyCenter,
}

// keypadKey returns the key, if it is on the keypad, and its character with Num Lock on.
func (r kittyReport) keypadKey() (key *tcell.EventKey, char byte) {
	switch i, n := int(r.code-kittyKeypad), len(kittyKeypadChars); {
	case i < 0 || i >= n+len(kittyKeypadKeys):
		return nil, 0
	case i >= n:
		return tcell.NewEventKey(kittyKeypadKeys[i-n], 0, r.mods), kittyKeypadTwins[i-n]
	case kittyKeypadChars[i] == '\r':
		return tcell.NewEventKey(tcell.KeyEnter, 0, r.mods), '\r'
	case len(r.text) == 1: // the decimal key may type a comma
		return runeKey(r.text[0], r.mods), kittyKeypadChars[i]
	default:
		return runeKey(rune(kittyKeypadChars[i]), r.mods), kittyKeypadChars[i]
	}
}

// A kittyKeyboard turns reports into events.
type kittyKeyboard struct {
	flags     int           // that the terminal has confirmed
	sendsText bool          // a report has had text
	bases     map[rune]rune // the base key of each code that is down
}

// takeFlags reads the reply to the query for the flags, and reports whether seq is that.
func (k *kittyKeyboard) takeFlags(seq string) bool {
	params, final, _ := cutCSI(seq)
	flags, ok := strings.CutPrefix(params, "?")
	if ok = ok && final == 'u'; ok {
		k.flags = numbers(flags, ";", 1)[0]
	}
	return ok
}

func (k *kittyKeyboard) encodesEscape() bool { return k.flags&kittyDisambiguate != 0 }

// id identifies a key by its place, so that it is released even if the layout has changed.
func (k *kittyKeyboard) id(r kittyReport) KeyID {
	const keypad, named = 1 << 21, 1 << 22 // above any code
	if key, char := r.keypadKey(); key != nil {
		return keypad + KeyID(char)
	}
	switch {
	case r.final != 'u':
		return named*KeyID(r.final) + KeyID(max(r.code, 1))
	case r.released:
		defer delete(k.bases, r.code)
		return KeyID(cmp.Or(k.bases[r.code], r.base, r.code))
	case k.bases == nil || len(k.bases) > 64: // so many have lost their releases
		k.bases = map[rune]rune{}
	}
	k.bases[r.code] = r.base
	return KeyID(cmp.Or(r.base, r.code))
}

func (k *kittyKeyboard) events(r kittyReport, legacy legacyParser) (events []tcell.Event) {
	press := KeyPress{ID: k.id(r), Shift: r.mods&tcell.ModShift != 0}
	if r.released {
		return []tcell.Event{&KeyRelease{ID: press.ID}}
	}
	if k.flags&kittyReleases != kittyReleases {
		press.ID = 0
	}
	k.sendsText = k.sendsText || len(r.text) > 0

	var keys []*tcell.EventKey
	switch pad, _ := r.keypadKey(); {
	case pad != nil:
		keys, press.Keypad = append(keys, pad), true
	case r.final != 'u' || r.code > 0 && unicode.IsControl(r.code):
		for _, event := range legacy.parse(r.asLegacy()) {
			if key, ok := event.(*tcell.EventKey); ok {
				keys = append(keys, key)
			}
		}
	case !r.ownText(): // AltGr, Option, a dead key's result or an input method
		for _, char := range r.text {
			keys = append(keys, runeKey(char, tcell.ModNone))
		}
	case !isText(r.code): // Shift on its own, and the like
	case k.sendsText && len(r.text) == 0 && r.mods&^tcell.ModShift == 0 && strings.ContainsRune("^`´¨~ˇ¸˛˘˙˚΄", r.char()):
		// A dead key, whose accent comes with the next letter.
	default:
		char, mods := r.char(), r.mods
		if len(r.text) > 0 && mods&tcell.ModCtrl == 0 {
			char = r.text[0]
		}
		if mods&tcell.ModCtrl == 0 {
			mods &^= tcell.ModShift // it is in the character
		}
		keys = append(keys, runeKey(char, mods))
		if press.Unshifted, press.Base = r.code, r.base; r.base == 0 && r.code <= unicode.MaxASCII && k.flags != 0 {
			press.Base = r.code // the terminal leaves out a base key that is the same
		}
	}
	for _, press.EventKey = range keys {
		if press.ID == 0 && press.Unshifted == 0 && !press.Keypad {
			events = append(events, press.EventKey)
		} else {
			events = append(events, press)
		}
	}
	return events
}

// asLegacy returns the sequence of a named key without what the protocol adds to it.
func (r kittyReport) asLegacy() string {
	held := 0
	for bit, mod := range kittyModifiers {
		if r.mods&mod != 0 {
			held |= 1 << bit
		}
	}
	return fmt.Sprintf("\x1b[%d;%d%c", max(r.code, 1), held+1, r.final)
}
