package term

import "github.com/gdamore/tcell/v2"

// A KeyPress is the event of a key going down or repeating, where the terminal says
// more than what the key types. Other keys arrive as a plain *tcell.EventKey.
type KeyPress struct {
	*tcell.EventKey // what the key types, or its name

	// ID is the same in the key's [KeyRelease]. It is 0 if no release will come.
	ID KeyID
	// Base is the character at the key's place on a US keyboard, and Unshifted the one
	// that it types with no modifier. Each is 0 if it is unknown, or if the text comes
	// from AltGr, a dead key or an input method and so says more than the key does.
	Base, Unshifted rune
	// Shift reports whether Shift is down. Caps Lock does not count.
	Shift bool
	// Keypad reports whether the key is on the numeric keypad.
	Keypad bool
}

// A KeyID identifies a key of the keyboard, whatever modifiers are down.
type KeyID int

// A KeyRelease is the event of a key coming up.
type KeyRelease struct {
	tcell.EventTime
	ID KeyID
}

// A Paste is the event of text being pasted.
type Paste struct {
	tcell.EventTime
	Text string
}

func runeKey(r rune, mods tcell.ModMask) *tcell.EventKey {
	return tcell.NewEventKey(tcell.KeyRune, r, mods)
}
