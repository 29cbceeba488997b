package app

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"sync"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/input/tools"
	"github.com/px64/px64/internal/config"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/challenge"
	"github.com/px64/px64/world/edit"
)

// blueprints lists, pastes and saves blueprints.
type blueprints struct {
	ui       *tui.UI
	building *building
	solved   *challenge.Progress
	folder   edit.Folder // empty if the game has no files
}

func newBlueprints(u *tui.UI, building *building, home *config.Home, solved *challenge.Progress) *blueprints {
	b := &blueprints{ui: u, building: building, solved: solved}
	if home != nil {
		b.folder = edit.Folder(home.Blueprints())
	}
	return b
}

type blueprintEntry struct {
	name, help string
	load       func() (*world.Blueprint, error)
}

// solvedPrefix starts the name of a part that the player made in a challenge.
const solvedPrefix = "my "

// entries lists the built-in library, the challenges that the player has solved, and their own blueprints.
func (b *blueprints) entries() (entries []blueprintEntry, _ error) {
	for _, part := range assets.Library() {
		entries = append(entries, blueprintEntry{part.Name, part.Help, func() (*world.Blueprint, error) { return part.Blueprint, nil }})
	}
	errSolved := b.solved.Load()
	for _, name := range b.solved.Names() {
		load := sync.OnceValues(func() (*world.Blueprint, error) { return b.solved.Part(name) })
		entries = append(entries, blueprintEntry{solvedPrefix + name, "Your solution to the challenge " + name + ".", load})
	}
	if b.folder == "" {
		return entries, nil
	}
	names, err := b.folder.Names()
	for _, name := range names {
		load := sync.OnceValues(func() (*world.Blueprint, error) { return b.folder.Load(name) })
		entries = append(entries, blueprintEntry{name, "Yours: " + name, load})
	}
	return entries, cmp.Or(err, errSolved)
}

func (b *blueprints) choose() {
	entries, err := b.entries()
	b.ui.Messages.Error(err)
	list := &ui.List{Title: "Blueprints", PreviewSize: world.Pt(56, 18), Preview: func(c term.Canvas, i int) { entries[i].drawPreview(c) }}
	for _, entry := range entries {
		list.Items = append(list.Items, ui.Item{Label: ui.Truncate(entry.name, 16), Do: func() { b.ui.Messages.Error(b.paste(entry.load())) }})
	}
	b.ui.Panels.Open(list)
}

func (e blueprintEntry) drawPreview(c term.Canvas) {
	w, h := c.Size()
	caption := ui.Line{}.Add(e.help, ui.Plain)
	if blueprint, err := e.load(); err != nil {
		caption = ui.Line{}.Add(ui.Sentence(err), ui.Bad)
	} else {
		ui.DrawBlueprint(c.Sub(0, 2, w, h), blueprint)
	}
	for y, row := range caption.Wrap(w) {
		row.Draw(c, 0, y)
	}
}

// load pastes a blueprint by its name or its path. With no name it opens the list.
func (b *blueprints) load(name string) error {
	if name == "" {
		b.choose()
		return nil
	}
	return b.paste(b.folder.Load(name))
}

func (b *blueprints) paste(blueprint *world.Blueprint, err error) error {
	if err != nil {
		return err
	}
	b.building.Clipboard = blueprint
	return b.building.beginPaste()
}

// save asks for a name for the selection, or else for the clipboard.
func (b *blueprints) save(cursor world.Point) error {
	box, what := b.building, "the clipboard's"
	if !box.Selection(cursor).Empty() || box.Clipboard == nil || box.Tool() == tools.Select {
		what = "these"
		if err := box.Copy(cursor); err != nil {
			return err
		}
	}
	blueprint, taken := box.Clipboard, ""
	size := blueprint.Bounds().Size()
	b.ui.Panels.Open(&ui.Prompt{
		Title:    "Save a blueprint",
		Question: fmt.Sprintf("A name for %s %dx%d cells:", what, size.X, size.Y),
		Submit: func(name string) error {
			name = strings.TrimSpace(name)
			err := b.folder.Save(name, blueprint, name == taken)
			if errors.Is(err, fs.ErrExist) {
				taken = name
				return errors.New("that name is taken: press Enter again to replace it")
			}
			if err == nil {
				b.ui.Messages.Notify("Saved %s", b.folder.Path(name))
			}
			return err
		},
	})
	return nil
}
