package keymap

import (
	"strings"
	"unicode"

	"github.com/gdamore/tcell/v2"
)

// A Press is a key event, with what else the terminal has said about the key.
type Press struct {
	Event *tcell.EventKey
	// Base is the character at the key's place on a US keyboard, and Unshifted the
	// one that it types with no modifier. Each is 0 if it is unknown.
	Base, Unshifted rune
	// Shift reports whether Shift is down. It counts only if Base or Unshifted is known.
	Shift bool
	// Keypad reports whether the key is on the numeric keypad.
	Keypad bool
}

// A Layout makes the bindings work on any keyboard layout. It learns which kind is
// in use from the keys that it is given, so use one for each keyboard. The zero
// Layout is ready to use.
type Layout struct {
	// The script of the last letter. Neither is true before the first.
	latin, nonLatin bool
}

// Translate returns the key that a press acts as, to look up with [Keymap.Action].
// Text should be typed from the press's own event.
//
//   - The keypad's digits act as they do with Num Lock off.
//   - A character that the player has bound acts as itself.
//   - The number row acts as its digits, unless Shift is down.
//   - A key of a non-Latin layout acts as the key at its place on a US keyboard.
//   - A Latin letter acts as itself wherever it is, and ignores Caps Lock if it can.
func (l *Layout) Translate(m *Keymap, p Press) *tcell.EventKey {
	char, mods := p.Event.Rune(), p.Event.Modifiers()
	if p.Event.Key() != tcell.KeyRune {
		return p.Event
	}
	if p.Keypad && isDigit(char) {
		return tcell.NewEventKey(keypadKeys[char-'0'], 0, mods)
	}
	l.learn(p)
	switch known := p.Base != 0 || p.Unshifted != 0; {
	case p.Keypad:
	case isDigit(p.Base) && !p.Shift && !m.chosen[Name(p.Event)]:
		char = p.Base
	case known && unicode.In(char, unicode.Latin):
		if char = unicode.ToLower(char); p.Shift && mods&tcell.ModCtrl == 0 {
			char = unicode.ToUpper(char)
		}
	case m.chosen[Name(p.Event)]:
	case p.Base != 0 && l.actsAsBase(p):
		if char = p.Base; p.Shift && mods&tcell.ModCtrl == 0 {
			char = shiftedOnUS(char)
		}
	case p.Base == 0:
		char = l.guessBase(char)
	}
	return tcell.NewEventKey(tcell.KeyRune, char, mods)
}

func isDigit(r rune) bool { return r >= '0' && r <= '9' }

var keypadKeys = [10]tcell.Key{
	tcell.KeyInsert, tcell.KeyEnd, tcell.KeyDown, tcell.KeyPgDn, tcell.KeyLeft,
	tcell.KeyCenter, tcell.KeyRight, tcell.KeyHome, tcell.KeyUp, tcell.KeyPgUp,
}

func (l *Layout) learn(p Press) {
	char := p.Unshifted
	if char == 0 && !p.Shift { // Hebrew has Latin capitals on Shift
		char = p.Event.Rune()
	}
	if latin, other := unicode.IsLower(char) && unicode.In(char, unicode.Latin), isNonLatin(char); latin || other {
		l.latin, l.nonLatin = latin, other
	}
}

// isNonLatin reports whether a character belongs to a script other than Latin.
// Punctuation that many scripts share belongs to none.
func isNonLatin(r rune) bool {
	return r > unicode.MaxLatin1 && unicode.IsGraphic(r) && !unicode.In(r, unicode.Latin, unicode.Common)
}

// actsAsBase reports whether a key is part of a non-Latin layout. For punctuation
// that depends on the letters so far: Hebrew and Dvorak both have some on letter keys.
func (l *Layout) actsAsBase(p Press) bool {
	char := p.Event.Rune()
	switch {
	case isNonLatin(char) || isNonLatin(p.Unshifted):
		return true
	case isDigit(p.Base): // with Shift, whose symbols are printed on the keys
		return false
	case char == '\'' && p.Base == 'w' || char == '/' && p.Base == 'q': // only Hebrew has these
		return true
	case char == ';' && p.Base == 'q': // Greek, or Programmer Dvorak
		return !l.latin
	}
	return l.nonLatin
}

const usKeys, usShifted = "`1234567890-=[]\\;',./", `~!@#$%^&*()_+{}|:"<>?`

func shiftedOnUS(r rune) rune {
	if i := strings.IndexRune(usKeys, r); i >= 0 {
		return rune(usShifted[i])
	}
	return unicode.ToUpper(r)
}

// usualLayouts has the usual layout of each script: its characters, and the US keys
// at the same places. A script's capitals are on Shift.
var usualLayouts = [...]struct{ chars, bases string }{
	{"ёйцукенгшщзхъфывапролджэячсмитьбю", "`qwertyuiop[]asdfghjkl;'zxcvbnm,."},
	{"іїєґў", `s]'\o`}, // where Ukrainian and Belarusian differ from Russian
	{"ςερτυθιοπασδφγηξκλζχψωβνμ", "wertyuiopasdfghjklzxcvbnm"},
	{"קראטוןםפשדגכעיחלךףזסבהנמצתץ", "ertyuiopasdfghjkl;zxcvbnm,."},
	{"ذضصثقفغعهخحجدشسيبلاتنمكطئءؤرﻻىةوزظ؟", "`qwertyuiop[]asdfghjkl;'zxcvbnm,./?"},
	{"یک", "d;"}, // where Persian has its own form of an Arabic letter
	{"ๅภถุึคตจขชๆไำพะัีรนยบลฃฟหกดเ้่าสวงผปแอิืทมใฝ", `14567890-=qwertyuiop[]\asdfghjkl;'zxcvbnm,./`},
	{"ㅂㅈㄷㄱㅅㅛㅕㅑㅐㅔㅁㄴㅇㄹㅎㅗㅓㅏㅣㅋㅌㅊㅍㅠㅜㅡ", "qwertyuiopasdfghjklzxcvbnm"},
}

// guessBase returns the US key for a character from a terminal that does not say
// which key typed it. It returns any other character as it is.
func (l *Layout) guessBase(char rune) rune {
	if char == '\'' && l.nonLatin { // Hebrew's W, which walks
		return 'w'
	}
	if char <= unicode.MaxASCII {
		return char
	}
	lower := unicode.ToLower(char)
	for _, layout := range usualLayouts {
		for i, r := range []rune(layout.chars) {
			if base := rune(layout.bases[i]); r == char {
				return base
			} else if r == lower {
				return shiftedOnUS(base)
			}
		}
	}
	return char
}
