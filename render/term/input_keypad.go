package term

import (
	"strings"

	"github.com/gdamore/tcell/v2"
)

// applicationKeypadKey reads the keypad in application mode: ESC O, perhaps a
// modifier, and the key's character plus 64.
func applicationKeypadKey(seq string) (key KeyPress, ok bool) {
	final := seq[len(seq)-1]
	switch ss3 := strings.HasPrefix(seq, "\x1bO") && len(seq) > 2; {
	case ss3 && final == 'M':
		key.EventKey = tcell.NewEventKey(tcell.KeyEnter, 0, tcell.ModNone)
	case ss3 && final == 'X':
		key.EventKey = runeKey('=', tcell.ModNone)
	case ss3 && final >= 'j' && final <= 'y':
		key.EventKey = runeKey(rune(final-64), tcell.ModNone)
	default:
		return key, false
	}
	key.Keypad = true
	return key, true
}
