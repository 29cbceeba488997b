package keymap

import (
	"slices"
	"strings"
	"testing"

	"github.com/gdamore/tcell/v2"
)

func TestNoTwoDefaultsShareAKey(t *testing.T) {
	m, err := New(Defaults()) // as changes, they are checked
	if err != nil {
		t.Fatal(err)
	}
	for _, binding := range Defaults() {
		if got := m.Keys(binding.Action); !slices.Equal(got, binding.Keys) {
			t.Errorf("%s has the keys %q, want %q", binding.Action, got, binding.Keys)
		}
	}
}

func TestAChangeTakesItsKeyAndGivesUpTheOld(t *testing.T) {
	m, err := New([]Binding{{Action: "undo", Keys: []string{"z", "Ctrl+U", "shift+q", "Shift+CTRL+Left"}}})
	if err != nil {
		t.Fatal(err)
	}
	for key, want := range map[*tcell.EventKey]Action{
		tcell.NewEventKey(tcell.KeyRune, 'z', 0):                          Undo,
		tcell.NewEventKey(tcell.KeyRune, 'Q', 0):                          Undo,
		tcell.NewEventKey(tcell.KeyCtrlU, 0, tcell.ModCtrl):               Undo,
		tcell.NewEventKey(tcell.KeyLeft, 0, tcell.ModCtrl|tcell.ModShift): Undo,
		tcell.NewEventKey(tcell.KeyRune, 'u', 0):                          "",
		tcell.NewEventKey(tcell.KeyLeft, 0, 0):                            WalkWest,
	} {
		if got := m.Action(key); got != want {
			t.Errorf("%s does %q, want %q", Name(key), got, want)
		}
	}
	if keys := m.Keys(Inspect); len(keys) != 0 {
		t.Errorf("the inspector still has %q", keys)
	}
}

func TestMistakes(t *testing.T) {
	for want, binding := range map[string]Binding{
		"no such action":          {Action: "fly", Keys: []string{"f"}},
		`"spacebar" is not a key`: {Action: "use", Keys: []string{"spacebar"}},
		"already the key for map": {Action: "use", Keys: []string{"F3"}},
		"always quits":            {Action: "copy", Keys: []string{"ctrl+C"}},
		"depends on the keyboard": {Action: "copy", Keys: []string{"shift+1"}},
	} {
		_, err := New([]Binding{{Action: "map", Keys: []string{"f3"}}, binding})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"a", "+", "ctrl++", "alt+shift+é", "F12", "", "ctrl+", "\xff", " "} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, written string) {
		if name, err := parse(written); err == nil {
			if again, err := parse(name); again != name || err != nil {
				t.Errorf("%q is %q, and that is %q, %v", written, name, again, err)
			}
		}
	})
}
