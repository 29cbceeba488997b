// Package keymap maps key presses to the game's actions.
//
// An [Action] is something that a player can ask for, such as [WalkWest] or [Undo].
// [New] starts from the default keys and applies a player's own bindings, and
// [Keymap.Action] then looks up each key event:
//
//	keys, err := keymap.New([]keymap.Binding{{Action: keymap.Undo, Keys: []string{"ctrl+u"}}})
//	...
//	switch keys.Action(event) {
//	case keymap.WalkWest: ...
//	}
//
// A key is written as the character that it types, such as "a", "A" or "?", or
// by name: "space", "left", "f2", "ctrl+s", "shift+up". [Groups] has the text
// for a help page. A [Layout] makes the same bindings work on Russian, French and
// other keyboards.
package keymap

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gdamore/tcell/v2"
)

// A Keymap holds the action of each key. It never changes, so any goroutine may use it.
type Keymap struct {
	actions map[string]Action
	keys    map[Action][]string
	chosen  map[string]bool // the keys that the player has bound, other than to their default actions
}

// A Binding lists the keys of one action. With no keys, the action is unbound.
type Binding struct {
	Action Action
	Keys   []string
}

// A BindingError says which binding [New] rejected, and why.
type BindingError struct {
	Action Action
	Err    error
}

func (e *BindingError) Error() string { return fmt.Sprintf("binding %q: %v", e.Action, e.Err) }

func (e *BindingError) Unwrap() error { return e.Err }

// ErrUnknownAction is the cause of a [BindingError] for an action that does not exist.
var ErrUnknownAction = errors.New("there is no such action")

// Defaults lists every action with its default keys.
func Defaults() (bindings []Binding) {
	for _, group := range Groups() {
		for _, entry := range group.Entries {
			for i, action := range entry.Actions {
				bindings = append(bindings, Binding{action, strings.Fields(entry.keys[i])})
			}
		}
	}
	return bindings
}

// New returns the default keymap with some bindings changed. A changed action loses
// its default keys, and its new keys are removed from any default binding that has
// them. The error is a [*BindingError].
func New(changes []Binding) (*Keymap, error) {
	m := &Keymap{map[string]Action{}, map[Action][]string{}, map[string]bool{}}
	defaults := Defaults()
	for _, change := range changes {
		i := slices.IndexFunc(defaults, func(b Binding) bool { return b.Action == change.Action })
		if i < 0 {
			return nil, &BindingError{change.Action, ErrUnknownAction}
		}
		usual := defaults[i].Keys
		defaults[i].Keys = nil
		for _, written := range change.Keys {
			key, err := parse(written)
			if err != nil {
				return nil, &BindingError{change.Action, err}
			}
			if other := m.bind(key, change.Action); other != change.Action {
				return nil, &BindingError{change.Action, fmt.Errorf("%q is already the key for %s", written, other)}
			}
			m.chosen[key] = !slices.Contains(usual, key)
		}
	}
	for _, binding := range defaults {
		for _, key := range binding.Keys {
			m.bind(key, binding.Action)
		}
	}
	return m, nil
}

// bind gives a key to an action unless it is taken, and returns the action that has it.
func (m *Keymap) bind(key string, action Action) Action {
	if _, taken := m.actions[key]; !taken {
		m.actions[key], m.keys[action] = action, append(m.keys[action], key)
	}
	return m.actions[key]
}

// Action returns what a key does, or "" for nothing.
func (m *Keymap) Action(event *tcell.EventKey) Action { return m.actions[Name(event)] }

// Keys returns an action's keys.
func (m *Keymap) Keys(action Action) []string { return slices.Clone(m.keys[action]) }

// Key returns an action's first key, or "(no key)", to show in a hint.
func (m *Keymap) Key(action Action) string {
	if len(m.keys[action]) == 0 {
		return "(no key)"
	}
	return m.keys[action][0]
}

var names = func() map[tcell.Key]string {
	names := map[tcell.Key]string{
		tcell.KeyUp: "up", tcell.KeyDown: "down", tcell.KeyLeft: "left", tcell.KeyRight: "right",
		tcell.KeyEnter: "enter", tcell.KeyEscape: "esc", tcell.KeyTab: "tab", tcell.KeyBackspace: "backspace",
		tcell.KeyDelete: "delete", tcell.KeyInsert: "insert", tcell.KeyHome: "home", tcell.KeyEnd: "end",
		tcell.KeyPgUp: "pgup", tcell.KeyPgDn: "pgdn",
	}
	for i := range 12 {
		names[tcell.KeyF1+tcell.Key(i)] = fmt.Sprint("f", i+1)
	}
	return names
}()

// Name returns how a key is written.
func Name(event *tcell.EventKey) string {
	key, mods := event.Key(), event.Modifiers()
	name := names[key]
	switch {
	case key == tcell.KeyBacktab:
		name, mods = "tab", mods|tcell.ModShift
	case key >= tcell.KeyCtrlA && key <= tcell.KeyCtrlZ:
		name, mods = string(rune('a'+key-tcell.KeyCtrlA)), mods|tcell.ModCtrl
	case key == tcell.KeyRune && event.Rune() == ' ':
		name = "space"
	case key == tcell.KeyRune:
		name = string(event.Rune())
	}
	return withModifiers(name, mods)
}

var modifiers = []struct {
	prefix string
	mask   tcell.ModMask
}{{"shift+", tcell.ModShift}, {"alt+", tcell.ModAlt}, {"ctrl+", tcell.ModCtrl}, {"meta+", tcell.ModMeta}}

func withModifiers(name string, mods tcell.ModMask) string {
	for _, m := range modifiers {
		if mods&m.mask != 0 {
			name = m.prefix + name
		}
	}
	return name
}

// parse returns the name that [Name] gives the key that a player wrote.
func parse(written string) (string, error) {
	name, mods := written, tcell.ModNone
	for range modifiers { // they may come in any order
		for _, m := range modifiers {
			if n := len(m.prefix); len(name) > n && strings.EqualFold(name[:n], m.prefix) {
				name, mods = name[n:], mods|m.mask
			}
		}
	}
	r, size := utf8.DecodeRuneInString(name)
	switch lower := strings.ToLower(name); {
	case lower == "space" || name == " ":
		name = "space"
	case slices.Contains(slices.Collect(maps.Values(names)), lower):
		name = lower
	case name == "" || size != len(name) || !unicode.IsGraphic(r):
		return "", fmt.Errorf(`%q is not a key: write one character, or a name such as "space", "left", "f2" or "ctrl+s"`, written)
	case mods&tcell.ModCtrl != 0:
		name = lower
	case mods&tcell.ModShift != 0 && !unicode.IsLetter(r):
		return "", fmt.Errorf("%q depends on the keyboard: write the character that it types", written)
	case mods&tcell.ModShift != 0:
		name, mods = strings.ToUpper(name), mods&^tcell.ModShift
	}
	name = withModifiers(name, mods)
	if name == "ctrl+c" || name == "ctrl+z" {
		return "", fmt.Errorf("%q cannot be bound: Ctrl-C always quits, and Ctrl-Z always suspends", written)
	}
	return name, nil
}
