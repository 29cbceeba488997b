package app

import (
	"time"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/internal/keymap"
	"github.com/px64/px64/internal/term"
	"github.com/px64/px64/internal/ui"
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
	if a.terminal.ReportsReleases() {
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

func (a *App) mouse(event *tcell.EventMouse) {
	buttons := event.Buttons()
	if wheel := map[tcell.ButtonMask]int{tcell.WheelUp: -1, tcell.WheelDown: 1}[buttons]; wheel != 0 {
		a.kit.Slot = (a.kit.Slot + wheel + len(a.kit.Hotbar)) % len(a.kit.Hotbar)
		return
	}
	held, from := a.cursor.buttons, a.cursor.dragged
	pressed := buttons != held && buttons != 0
	at, inWorld := a.screen.under(event)
	if !inWorld && held == 0 {
		if buttons == tcell.Button1 && !a.cursor.onBar {
			a.clickBar(event)
		}
		a.cursor.onBar = buttons != 0
		return
	}
	a.cursor.buttons, a.cursor.dragged, a.cursor.onBar = buttons, at, false
	if a.screen.showMap || a.cursor.walks || event.Modifiers()&(tcell.ModCtrl|tcell.ModAlt) != 0 && held == 0 {
		if !a.screen.showMap {
			a.cursor.moveTo(at, a.visit.self().At)
		}
		if pressed && buttons == tcell.Button1 {
			a.walker.goTo(at)
		}
		a.cursor.buttons = 0 // nothing is being dragged
		return
	}
	if _, typing := a.kit.Typing(); inWorld && (!typing || pressed) {
		a.cursor.moveTo(at, a.visit.self().At)
	}
	if pressed {
		from = at
	}
	switch {
	case buttons == tcell.Button1 && pressed:
		a.complain(a.kit.Press(at))
	case buttons == tcell.Button1:
		a.kit.Drag(from, at)
	case buttons == tcell.Button2:
		a.kit.Erase(from, at)
	case buttons == tcell.Button3 && pressed:
		a.kit.Pick(at)
	case held == tcell.Button1:
		a.complain(a.kit.Release(at))
	case held != 0:
		a.kit.EndStroke()
	}
}

func (a *App) clickBar(event *tcell.EventMouse) {
	for _, b := range a.screen.buttons {
		if _, inside := ui.MouseAt(event, b.area); inside {
			b.press()
		}
	}
}
