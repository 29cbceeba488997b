package keymap

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/gdamore/tcell/v2"
)

// translateAll takes presses written as the typed character, and then optionally the
// unshifted character and the base key. ⇧ in front is Shift, ^ is Ctrl, and # is the keypad.
func translateAll(m *Keymap, presses string) string {
	var layout Layout
	var names []string
	for word := range strings.FieldsSeq(presses) {
		var p Press
		var ctrl bool
		word, p.Shift = strings.CutPrefix(word, "⇧")
		word, ctrl = strings.CutPrefix(word, "^")
		word, p.Keypad = strings.CutPrefix(word, "#")
		chars, mods := append([]rune(word), 0, 0), tcell.ModNone
		if ctrl {
			mods = tcell.ModCtrl
		}
		p.Event, p.Unshifted, p.Base = tcell.NewEventKey(tcell.KeyRune, chars[0], mods), chars[1], chars[2]
		names = append(names, Name(layout.Translate(m, p)))
	}
	return strings.Join(names, " ")
}

func TestLayouts(t *testing.T) {
	m, err := New([]Binding{{Action: Undo, Keys: []string{"ю", "ç"}}, {Action: Slower, Keys: []string{"-"}}})
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ name, presses, want string }{
		{"Russian", "ццw ^ссc ⇧Ссc хх[ ⇧Жж; ../ ⇧?77", "w ctrl+c C [ : / ?"},
		{"Caps Lock", "Ццw Www ⇧www", "w w W"},
		{"Greek", ";;q ςςw ⇧Σςw ^ψψc", "q w W ctrl+c"},
		{"Hebrew", "''w //q ששa ⇧Aשa ../", "w q a A /"},
		{"Arabic", "صصw ⇧]يd ﻻﻻb ١١1", "w D b 1"},
		{"Thai", "ไไw ััy //2 ⇧\"ไw", "w y 2 W"},
		{"AZERTY", "&&1 éé2 --6 __8 ⇧6-6 zzw qqa ,,m ))-", "1 2 6 8 6 z q , )"},
		{"Czech", "++1 ěě2 éé0 Ěě2 ⇧2ě2 zzy", "1 2 0 2 2 z"},
		{"Bépo", "\"\"1 ««2 ((4 ++7 --8 //9 ww] ..v", "1 2 4 7 8 9 w ."},
		{"Dvorak", "''q ,,w ..e ooS ;;z ww, ^cci", "' , . o ; w ctrl+c"},
		{"Programmer Dvorak", "aaa ;;q", "a ;"},
		{"no base key given", "ц Ф ы в і Ж ς σ ש ' ص ไ ㅈ ^с", "w A s d s : w s a w w w w ctrl+c"},
		{"Latin with no base key", "é - ' W", "é - ' W"},
		{"the player's own bindings", "юю. ю çç9", "ю ю ç"},
		{"the keypad", "#8 #4 #7 #3 #+ #-", "up left home pgdn + -"},
	} {
		if got := translateAll(m, c.presses); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestEachUsualLayoutHasABaseForEachCharacter(t *testing.T) {
	for _, layout := range usualLayouts {
		if n := utf8.RuneCountInString(layout.chars); n != len(layout.bases) {
			t.Errorf("%s has %d characters and %d bases", layout.chars, n, len(layout.bases))
		}
	}
}
