package app

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"sync"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/input/tools"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/edit"
)

func (a *App) shelf() edit.Folder { return edit.Folder(a.home.Blueprints()) }

func (a *App) copied(err error) error {
	if err == nil {
		size := a.kit.Clipboard.Bounds().Size()
		a.notify("Copied %dx%d. Press %s to paste.", size.X, size.Y, a.keys.Key(keymap.Paste))
	}
	return err
}

func (a *App) beginPaste() error {
	a.makeWayForTool()
	return a.kit.BeginPaste()
}

// chooseBlueprint offers the built-in library, and then the player's own.
func (a *App) chooseBlueprint() {
	type entry struct {
		help string
		load func() (*world.Blueprint, error)
	}
	var entries []entry
	list := &ui.List{Title: "Blueprints", PreviewSize: world.Pt(56, 18)}
	add := func(name, help string, load func() (*world.Blueprint, error)) {
		entries = append(entries, entry{help, load})
		list.Items = append(list.Items, ui.Item{Label: ui.Truncate(name, 16), Do: func() { a.complain(a.paste(load())) }})
	}
	for _, part := range assets.Library() {
		add(part.Name, part.Help, func() (*world.Blueprint, error) { return part.Blueprint, nil })
	}
	names, err := a.shelf().Names()
	a.complain(err)
	for _, name := range names {
		add(name, "Yours: "+name, sync.OnceValues(func() (*world.Blueprint, error) { return a.shelf().Load(name) }))
	}
	list.Preview = func(c term.Canvas, i int) {
		w, h := c.Size()
		caption := ui.Line{{Text: entries[i].help, Style: ui.Plain}}
		if blueprint, err := entries[i].load(); err != nil {
			caption = ui.Line{{Text: ui.Sentence(err), Style: ui.Bad}}
		} else {
			drawBlueprint(c.Sub(0, 2, w, h), blueprint)
		}
		for y, row := range caption.Wrap(w) {
			row.Draw(c, 0, y)
		}
	}
	a.panels.Open(list)
}

func (a *App) loadBlueprint(name string) error {
	if name == "" {
		a.chooseBlueprint()
		return nil
	}
	return a.paste(a.shelf().Load(name))
}

func (a *App) paste(blueprint *world.Blueprint, err error) error {
	if err != nil {
		return err
	}
	a.kit.Clipboard = blueprint
	return a.beginPaste()
}

func drawBlueprint(c term.Canvas, b *world.Blueprint) {
	c.Fill(term.Black)
	w, _ := c.Size()
	size := b.Bounds().Size()
	viewport := ui.Viewport{Narrow: 2*size.X > w}
	viewport.Layout(c, world.Pt(size.X/2, size.Y/2))
	land := &world.Snapshot{Land: map[world.ChunkPos]*world.Chunk{}}
	for pos := range viewport.Area().Chunks() {
		land.Land[pos] = new(world.Chunk)
	}
	for p := range viewport.Area().Points() {
		land.Land[p.Chunk()].Set(p, b.Cell(p))
	}
	viewport.Draw(land)
}

// saveBlueprint asks for a name for the selection, or else for the clipboard.
func (a *App) saveBlueprint() error {
	what := "the clipboard's"
	if !a.kit.Selection(a.target()).Empty() || a.kit.Clipboard == nil || a.kit.Tool() == tools.Select {
		what = "these"
		if err := a.kit.Copy(a.target()); err != nil {
			return err
		}
	}
	blueprint, taken := a.kit.Clipboard, ""
	size := blueprint.Bounds().Size()
	a.panels.Open(&ui.Prompt{
		Title:    "Save a blueprint",
		Question: fmt.Sprintf("A name for %s %dx%d cells:", what, size.X, size.Y),
		Submit: func(name string) error {
			name = strings.TrimSpace(name)
			err := a.shelf().Save(name, blueprint, name == taken)
			if errors.Is(err, fs.ErrExist) {
				taken = name
				return errors.New("that name is taken: press Enter again to replace it")
			}
			if err == nil {
				a.notify("Saved %s", a.shelf().Path(name))
			}
			return err
		},
	})
	return nil
}
