package app

import (
	"time"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/input/tools"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
)

// play takes an event that no panel wanted.
func (a *App) play(event tcell.Event) {
	typing := a.kit.Tool() == tools.Text && !a.screen.showMap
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
			a.kit.Type(a.target(), event.Text)
		} else { // never as keys, which would build who knows what
			a.openChat("")
			a.panels.Handle(event)
		}
	}
	if at, begun := a.kit.Typing(); begun {
		a.cursor.moveTo(at, a.visit.self().At)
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
		a.kit.Hotbar.Slot = int(name[0]-'0'+9) % 10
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

var arrows = map[tcell.Key]world.Dir{
	tcell.KeyLeft: world.West, tcell.KeyRight: world.East, tcell.KeyUp: world.North, tcell.KeyDown: world.South,
}

// typeKey takes a key while the Text tool is in hand. No letter is a command then.
func (a *App) typeKey(event *tcell.EventKey) {
	switch event.Key() {
	case tcell.KeyRune:
		a.kit.Type(a.target(), string(event.Rune()))
	case tcell.KeyEnter:
		a.kit.Type(a.target(), "\n")
	case tcell.KeyBackspace:
		a.kit.Backspace()
	case tcell.KeyEscape:
		a.kit.Cancel()
	default:
		if d, ok := arrows[event.Key()]; ok {
			a.kit.SetTool(tools.Text) // afresh, so that the next line starts below the new place
			moveCursor(d.Offset().X, d.Offset().Y)(a)
		} else {
			a.key(event)
		}
	}
}

// escapeThenKey reports whether Alt and a character are better read as Esc and
// then that character. Older terminals send the same bytes for both, and a slow
// link brings together keys that were pressed apart.
func (a *App) escapeThenKey(event *tcell.EventKey) bool {
	_, chatting := a.panels.Top().(*ui.ChatInput)
	byWord := chatting && (event.Rune() == 'b' || event.Rune() == 'f') // as in a shell
	return event.Key() == tcell.KeyRune && event.Modifiers() == tcell.ModAlt &&
		a.keys.Action(event) == "" && !byWord && !a.terminal.ReportsReleases()
}
