package tui

import (
	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
)

// A Key is the event that a mode gets for a key press.
type Key struct {
	// EventKey is the key that it acts as, whatever the keyboard's layout.
	*tcell.EventKey
	// Typed is the key for someone who is typing text. It differs only for a character.
	Typed *tcell.EventKey
	// ID is the same in the key's [term.KeyRelease]. It is 0 if no release will come.
	ID term.KeyID
}

func (u *UI) translate(press term.KeyPress) Key {
	key := Key{Typed: press.EventKey, ID: press.ID}
	key.EventKey = u.layout.Translate(u.Keys, keymap.Press{
		Event: press.EventKey, Base: press.Base, Unshifted: press.Unshifted, Shift: press.Shift, Keypad: press.Keypad,
	})
	if press.Modifiers() != tcell.ModNone { // a shortcut, even in text
		key.Typed = key.EventKey
	}
	return key
}

// handleKey fails only if the terminal cannot be taken back after Ctrl-Z.
func (u *UI) handleKey(mode Mode, press term.KeyPress) error {
	u.focus.keyPressed()
	key := u.translate(press)
	switch name := keymap.Name(key.EventKey); {
	case name == "ctrl+c":
		u.Quit()
	case name == "ctrl+z":
		mode.ReleaseInput()
		return u.terminal.Suspend()
	case u.isEscapeThenKey(press):
		u.dispatch(mode, u.translate(term.KeyPress{EventKey: tcell.NewEventKey(tcell.KeyEscape, 0, tcell.ModNone)}))
		return u.handleKey(mode, term.KeyPress{EventKey: tcell.NewEventKey(tcell.KeyRune, press.Rune(), tcell.ModNone)})
	default:
		u.dispatch(mode, key)
	}
	return nil
}

// isEscapeThenKey reports whether Alt and a character should be read as Esc and
// then that character. Older terminals send the same bytes for both, and a slow
// connection can deliver together two keys that were pressed apart.
func (u *UI) isEscapeThenKey(press term.KeyPress) bool {
	movesByWord := u.typingChat() && (press.Rune() == 'b' || press.Rune() == 'f') // as in a shell
	olderTerminal := press == term.KeyPress{EventKey: press.EventKey}
	return olderTerminal && press.Key() == tcell.KeyRune && press.Modifiers() == tcell.ModAlt &&
		u.Keys.Action(press.EventKey) == "" && !movesByWord
}

// forPanel returns an event as a panel takes it.
func forPanel(panel ui.Panel, event tcell.Event) tcell.Event {
	key, isKey := event.(Key)
	if !isKey {
		return event
	}
	if typist, ok := panel.(ui.TextPanel); ok && typist.TakesText() {
		return key.Typed
	}
	return key.EventKey
}
