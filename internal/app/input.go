package app

import (
	"time"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/internal/keymap"
	"github.com/px64/px64/internal/term"
	"github.com/px64/px64/world"
)

// play takes an event that no panel wanted.
func (a *App) play(event tcell.Event) {
	_, typing := a.kit.Typing()
	switch event := event.(type) {
	case *tcell.EventKey:
		if typing {
			a.typeKey(event)
		} else {
			a.key(event)
		}
	case *tcell.EventMouse:
		a.mouse(event)
	case *term.Paste:
		if typing {
			a.kit.Type(event.Text)
		} else { // never as keys, which would build who knows what
			a.openChat("")
			a.panels.Handle(event)
		}
	}
	// A small job is done before the next key, however soon that comes.
	a.work()
}

func (a *App) key(event *tcell.EventKey) {
	action := a.keys.Action(event)
	if d, ok := walks[action]; ok {
		a.walk(d, event)
	} else if do, ok := actions[action]; ok {
		do(a)
	} else if name := keymap.Name(event); len(name) == 1 && name >= "0" && name <= "9" {
		a.kit.Slot = int(name[0]-'0'+9) % 10
	}
}

func (a *App) walk(d world.Dir, key *tcell.EventKey) {
	a.cursor.follow(d)
	if a.terminal.ReportsReleases() && holdable(key) {
		a.walker.hold(a.visit, key, d, time.Now())
	} else {
		// Each repeat is one step and none is queued, so letting go stops at once.
		a.walker = walker{}
		a.visit.Do(world.Move{Dir: d})
	}
}

// typeKey takes a key while text is being typed into the world.
func (a *App) typeKey(event *tcell.EventKey) {
	switch event.Key() {
	case tcell.KeyRune:
		a.kit.Type(string(event.Rune()))
	case tcell.KeyEnter:
		a.kit.Type("\n")
	case tcell.KeyBackspace:
		a.kit.Backspace()
	case tcell.KeyEscape:
		a.kit.Cancel()
	}
	if at, typing := a.kit.Typing(); typing {
		a.cursor.moveTo(at, a.visit.self().At)
	}
}
