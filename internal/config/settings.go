package config

import (
	"errors"
	"fmt"
	"image/color"
	"io/fs"
	"math/rand/v2"
	"strings"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/internal/atomicfile"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// MaxName is the most characters in a name, which is what classic servers allow.
const MaxName = 20

// Settings is what the settings file says.
type Settings struct {
	Name string
	Look world.Look
	// ColorByName says that the player has chosen no colour, so that of Look is unused.
	ColorByName bool
	CellWidth   int // terminal columns per cell: 1 or 2
	Graphics    term.Graphics
	Zoom        int // of pictures, or 0 to suit the font
	Palette     Palette
	Sound       bool
	Volume      int // 0 to 100
	// Keys has the entries of the [keys] table, in the file's order. [Settings.Keymap] checks them.
	Keys []keymap.Binding

	keyLocations map[keymap.Action]location
}

// PlayerLook returns the look to play with.
func (s Settings) PlayerLook() world.Look {
	if s.ColorByName {
		return world.Look{Char: s.Look.Char, Color: world.NameColor(s.Name)}
	}
	return s.Look
}

// Keymap returns the default keymap with Keys applied. The error for a wrong binding
// names its line in the file.
func (s Settings) Keymap() (*keymap.Keymap, error) {
	keys, err := keymap.New(s.Keys)
	wrong, ok := errors.AsType[*keymap.BindingError](err)
	if !ok {
		return keys, err
	}
	where, inFile := s.keyLocations[wrong.Action]
	switch {
	case !inFile:
		return nil, err
	case wrong.Err == keymap.ErrUnknownAction:
		return nil, where.wrap(fmt.Errorf("%w: the comments in this file list them, and other settings go above [keys]", wrong.Err))
	}
	return nil, where.wrap(wrong.Err)
}

// A Palette chooses the sixteen colours. The zero Palette is the game's own.
type Palette struct {
	Terminal bool         // use the colours of the terminal's theme
	Colors   []color.RGBA // sixteen in CGA order, or none
}

// Default returns the settings that apply where the file gives no value.
func Default() Settings {
	return Settings{Name: "player", Look: world.KindPlayer.DefaultLook(0), ColorByName: true, CellWidth: 2, Sound: true, Volume: 70}
}

// firstRun returns the settings of a player who has no file yet.
func (h Home) firstRun() Settings {
	s := Default()
	s.Name += fmt.Sprint(100 + rand.N(900)) // so that newcomers can tell each other apart
	h.importOriginal(&s)
	return s
}

// Read returns the settings, and writes nothing. With no file it returns those
// of a first run. A mistake in the file is an error that names its line and key.
func (h Home) Read() (Settings, error) {
	content, err := readText(h.SettingsFile())
	if errors.Is(err, fs.ErrNotExist) {
		return h.firstRun(), nil
	}
	if err != nil {
		return Settings{}, fmt.Errorf("reading the settings: %w", err)
	}
	doc, err := parse(h.SettingsFile(), content)
	return doc.settings, err
}

// Create writes a commented settings file, unless there is one. It takes name,
// look and palette from the original game if that has been played here, and
// lists the default bindings as comments.
func (h Home) Create() error {
	if exists(h.SettingsFile()) {
		return nil
	}
	return h.save(template(h.firstRun()))
}

// Update changes settings in the file as it is now, keeping its comments and
// layout. It does not store Keys. If the file has a mistake, or the change would
// make one, the file stays as it is.
func (h Home) Update(change func(*Settings)) error {
	if err := h.Create(); err != nil {
		return err
	}
	content, err := readText(h.SettingsFile())
	if err != nil {
		return fmt.Errorf("reading the settings: %w", err)
	}
	doc, err := parse(h.SettingsFile(), content)
	if err != nil {
		return err
	}
	wanted := doc.settings
	change(&wanted)
	if doc, err = doc.with(wanted); err != nil || doc.text == content {
		return err
	}
	return h.save(doc.text)
}

func (h Home) save(content string) error {
	if err := atomicfile.Write(h.SettingsFile(), []byte(content)); err != nil {
		return fmt.Errorf("saving the settings: %w", err)
	}
	return nil
}

func template(s Settings) string {
	var b strings.Builder
	b.WriteString("# px64's settings, in TOML. The game's menu changes values here and keeps your\n" +
		"# comments. Delete the file to start afresh.\n")
	for _, o := range options {
		fmt.Fprintf(&b, "\n# %s\n%s = %s\n", strings.ReplaceAll(o.help, "\n", "\n# "), o.key, o.format(s))
	}
	b.WriteString("\n# To rebind an action, remove the # before it and list its keys. [] unbinds it.\n[keys]\n")
	for _, d := range keymap.Defaults() {
		line := fmt.Sprintf("# %s = %s", d.Action, encode(d.Keys))
		fmt.Fprintf(&b, "%-42s # %s\n", line, keymap.EntryOf(d.Action).Help)
	}
	return b.String()
}
