package config

import (
	"image/color"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/internal/atomicfile"
	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/world"
)

func newHome(t *testing.T) Home {
	dir := t.TempDir()
	return Home{filepath.Join(dir, "config"), filepath.Join(dir, "data"), filepath.Join(dir, ".64pixels")}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func writeText(path, content string) error { return atomicfile.Write(path, []byte(content)) }

func contentOf(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return string(data)
}

func TestFirstRunWritesAFileWhoseBindingsCanBeUncommented(t *testing.T) {
	h := newHome(t)
	must(t, h.Create())
	content := contentOf(t, h.SettingsFile())
	must(t, writeText(h.SettingsFile(), strings.Replace(content, "# walk_north", "walk_north", 1)))
	must(t, h.Create())

	s, err := h.Read()
	must(t, err)
	if !strings.HasPrefix(s.Name, "player") || s.Look != Default().Look || len(s.Keys) != 1 {
		t.Fatalf("read %+v from\n%s", s, content)
	}
	if keys, err := s.Keymap(); err != nil || !slices.Equal(keys.Keys(keymap.WalkNorth), []string{"w", "up"}) {
		t.Errorf("the keys are %q, and the error is %v", s.Keys[0].Keys, err)
	}
}

func TestAWrongBindingNamesItsLine(t *testing.T) {
	h := newHome(t)
	for binding, want := range map[string]string{
		"fly = 'f'":        "line 3: keys.fly: there is no such action: the comments in this file list them",
		"use = 'spacebar'": `line 3: keys.use: "spacebar" is not a key`,
	} {
		must(t, writeText(h.SettingsFile(), "[keys]\nundo = 'z'\n"+binding))
		s, err := h.Read()
		must(t, err)
		if _, err := s.Keymap(); err == nil || !strings.Contains(err.Error(), "settings.toml, "+want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestLocateFollowsEachPlatform(t *testing.T) {
	root := t.TempDir()
	for _, c := range []struct{ goos, env, config, data, original string }{
		{"linux", "HOME", "HOME/.config/px64", "HOME/.local/share/px64", "HOME/.64pixels"},
		{"linux", "XDG_CONFIG_HOME XDG_DATA_HOME", "XDG_CONFIG_HOME/px64", "XDG_DATA_HOME/px64", ""},
		{"linux", "HOME PX64_HOME", "PX64_HOME", "PX64_HOME", "HOME/.64pixels"},
		{"linux", "XDG_CONFIG_HOME", "", "", ""},
		{"darwin", "HOME", "HOME/Library/Application Support/px64", "HOME/Library/Application Support/px64", "HOME/.64pixels"},
		{"windows", "AppData USERPROFILE", "AppData/px64", "AppData/px64", "USERPROFILE/.64pixels"},
	} {
		path := func(name string) string {
			if name == "" {
				return ""
			}
			return filepath.Join(root, name)
		}
		env := map[string]string{}
		for name := range strings.FieldsSeq(c.env) {
			env[name] = path(name)
		}
		got, err := locateOn(c.goos, func(name string) string { return env[name] })
		if want := (Home{path(c.config), path(c.data), path(c.original)}); got != want || (err != nil) != (want == Home{}) {
			t.Errorf("%s with %s: got %v, %v; want %v", c.goos, c.env, got, err, want)
		}
	}
}

func TestReadTakesWhatWindowsSaves(t *testing.T) {
	const content = "name = \"Zoë\"\r\nvolume = 5\r\n[keys]\r\nundo = 'u'\r\n"
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(content)
	for _, saved := range []string{content, "\uFEFF" + content, utf16} {
		h := newHome(t)
		must(t, writeText(h.SettingsFile(), saved))
		must(t, h.Update(func(s *Settings) { s.Sound = false }))
		s, err := h.Read()
		if err != nil || s.Name != "Zoë" || s.Volume != 5 || s.Sound || s.Keys[0].Keys[0] != "u" {
			t.Errorf("read %+v, %v from %q", s, err, saved)
		}
	}
}

var mistakes = map[string]string{
	"\nvolume = 101":                  "line 2: volume: cannot be 101; use a whole number",
	"volume = 'loud'":                 "line 1: volume: cannot be 'loud'",
	"char = 256":                      "line 1: char: cannot be 256",
	"color = -1":                      "line 1: color: cannot be -1",
	"name = ''":                       "line 1: name: cannot be ''",
	`name = "a\u001b[2J"`:             "line 1: name: cannot be",
	"# hi\nname = ann\n":              "line 2: name: ",
	"sound = true\nname =":            "line 2: name: ",
	"name = 'Zo\xEB'":                 "line 1: name: this is not UTF-8",
	"name = “ann”":                    "line 1: name: unexpected character U+201C",
	"colour = 7":                      "line 1: colour: unknown setting; use name, char, color",
	"palette = ['#000000']":           "line 1: palette: cannot be",
	"char = 1\n\nchar = 2":            "line 3: char: already set on line 1",
	"[key]":                           `line 1: unknown table "key"`,
	"[keys]\nundo = 3":                "line 2: keys.undo: cannot be 3",
	"[keys]\nundo = 'u'\nvolume = 30": "line 3: keys.volume: this setting belongs above [keys]",
}

func TestAMistakeNamesItsLineAndKeyAndIsNotOverwritten(t *testing.T) {
	h := newHome(t)
	for content, want := range mistakes {
		must(t, writeText(h.SettingsFile(), content))
		if _, err := h.Read(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", content, err, want)
		}
		if h.Update(func(s *Settings) { s.Volume = 1 }) == nil || contentOf(t, h.SettingsFile()) != content {
			t.Errorf("%q was updated", content)
		}
	}
}

func TestUpdateChangesOnlyTheValues(t *testing.T) {
	h := newHome(t)
	must(t, writeText(h.SettingsFile(), "# mine\r\nchar=0x01\r\n\"name\"  =  \"a#b\"  # me\r\n\r\n[keys] # vi\r\nname = 'n'\r\n"))
	must(t, h.Update(func(s *Settings) { s.Name, s.CellWidth = "o'neil", 1 }))
	const want = "# mine\r\nchar=0x01\r\n\"name\"  =  \"o'neil\"  # me\r\ncell_width = 1\r\n\r\n[keys] # vi\r\nname = 'n'\r\n"
	if err := h.Update(func(s *Settings) { s.Name = "" }); err == nil {
		t.Error("an empty name was taken")
	}
	if got := contentOf(t, h.SettingsFile()); got != want {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func FuzzSettings(f *testing.F) {
	f.Add(template(Default()))
	f.Add("keys = {undo = ['u', 'z']}\nvolume = 3")
	f.Add("player-name=ann\nplayer-char=-3")
	for content := range mistakes {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		want := Settings{Name: "z", CellWidth: 1, Palette: Palette{Terminal: true}, Volume: 9}
		want.importConfig(content)
		doc, err := parse("file", content)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "file, line ") {
				t.Fatalf("%q names no line", err)
			}
			doc, _ = parse("file", "")
		}
		bindings := len(doc.settings.Keys)
		doc, err = doc.with(want)
		must(t, err)
		want.Keys, want.keyLocations = doc.settings.Keys, doc.settings.keyLocations
		if !reflect.DeepEqual(doc.settings, want) || len(want.Keys) != bindings {
			t.Fatalf("%q says %+v, want %+v", doc.text, doc.settings, want)
		}
	})
}

func TestFirstRunImportsTheOriginalGame(t *testing.T) {
	h := newHome(t)
	if h.HasOriginalWorld() {
		t.Error("found a world in an empty folder")
	}
	for name, content := range map[string]string{
		"config.txt":       "player-x=4\r\nplayer-name=Zo\xEB\r\nplayer-char=-2\r\nplayer-color=-113\r\n",
		"palette.bin":      strings.Repeat("\x01\x02\xFF", 16),
		"map/0/chunk0.cnk": "original",
	} {
		must(t, writeText(filepath.Join(h.Original, name), content))
	}
	must(t, h.Create())
	s, err := h.Read()
	must(t, err)
	if s.Name != "Zoë" || s.Look != (world.Look{Char: 254, Color: 0x8F}) || s.Palette.Colors[15] != (color.RGBA{1, 2, 255, 255}) {
		t.Errorf("imported %+v", s)
	}

	dir, err := h.CopyOriginalWorld()
	must(t, err)
	chunk := filepath.Join(dir, "0", "chunk0.cnk")
	if !h.HasOriginalWorld() || contentOf(t, chunk) != "original" {
		t.Error("the world was not copied")
	}
	must(t, writeText(chunk, "built on"))
	if again, err := h.CopyOriginalWorld(); err != nil || again != dir || contentOf(t, chunk) != "built on" {
		t.Errorf("a second copy gave %s, %v, and the chunk %q", again, err, contentOf(t, chunk))
	}
}

func TestRecentServersAreFewAndNewestFirst(t *testing.T) {
	h := newHome(t)
	for _, address := range strings.Fields("a b c d e f g h i j k l E") {
		must(t, h.RememberServer(address))
	}
	if got := strings.Join(h.RecentServers(), " "); got != "E l k j i h g f d c" {
		t.Errorf("got %q", got)
	}
}

func TestPicturesInOneSecondGetTheirOwnNames(t *testing.T) {
	h := newHome(t)
	for _, want := range []string{"2011-02-03_040506.png", "2011-02-03_040506_2.png"} {
		path, err := h.NewPicture(time.Date(2011, 2, 3, 4, 5, 6, 0, time.UTC))
		must(t, err)
		if path != filepath.Join(h.Data, "pictures", want) {
			t.Errorf("got %s, want %s", path, want)
		}
		must(t, os.WriteFile(path, nil, 0o666))
	}
}

func FuzzOriginalConfig(f *testing.F) {
	f.Add("player-name=Zo\xeb\r\nplayer-char=-2\nplayer-color=31")
	f.Add("player-name=\x1b[2J = \n")
	f.Fuzz(func(t *testing.T, content string) {
		s := Settings{Name: "ann"}
		s.importConfig(content)
		if s.Name == "" || s.Name != text.Clean(s.Name) || utf8.RuneCountInString(s.Name) > MaxName {
			t.Errorf("the name is %q", s.Name)
		}
	})
}
