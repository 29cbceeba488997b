package app

import (
	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/input/control"
	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/input/tools"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// An input routes the keys and the mouse events that no panel used.
type input struct {
	ui       *tui.UI
	movement *movement
	building *building
	chat     *chat
	handlers map[keymap.Action]tui.Handler

	mouse      control.Mouse
	ignoreDrag bool // a button is still down after its click has had its effect
}

func (in *input) handle(event tcell.Event) {
	switch event := event.(type) {
	case *term.KeyRelease:
		in.movement.walker.Release(int(event.ID))
		return
	case tui.Key:
		if in.building.typing() {
			in.textKey(event)
		} else {
			in.key(event)
		}
	case *tcell.EventMouse:
		in.mouseEvent(event)
	case *term.Paste:
		if in.building.typing() {
			in.building.Type(in.movement.target(), event.Text)
		} else { // read as keys, the text would run arbitrary actions
			in.chat.open("")
			in.ui.Panels.Handle(event)
		}
	}
	if at, begun := in.building.Typing(); begun {
		in.movement.cursor.MoveTo(at, in.movement.conn.self().At)
	}
	in.building.followCursor()
	in.building.sendBatch() // so that a small edit is done before the next key, however soon that comes
}

// release treats all keys and buttons as released.
func (in *input) release() {
	in.movement.walker.ReleaseAll()
	in.mouse.Release(in.building.Toolbox)
	in.ignoreDrag = false
}

func (in *input) key(event tui.Key) {
	action, name := in.ui.Keys.Action(event.EventKey), keymap.Name(event.EventKey)
	if dirs, walks := walkDirections[action]; walks {
		in.movement.cursor.Step(dirs[len(dirs)-1])
		in.movement.walker.Press(in.movement.conn, int(event.ID), in.ui.Clock.Now(), dirs...)
	} else if action != "" {
		in.ui.Do(in.handlers[action])
	} else if len(name) == 1 && name >= "0" && name <= "9" {
		in.building.SelectSlot(int(name[0]-'0'+9) % 10)
	}
}

var arrowDirections = map[tcell.Key]world.Dir{
	tcell.KeyLeft: world.West, tcell.KeyRight: world.East, tcell.KeyUp: world.North, tcell.KeyDown: world.South,
}

// textKey takes a key while the Text tool is selected. No character runs an action then.
func (in *input) textKey(event tui.Key) {
	switch event.Typed.Key() {
	case tcell.KeyRune:
		in.building.Type(in.movement.target(), string(event.Typed.Rune()))
	case tcell.KeyEnter:
		in.building.Type(in.movement.target(), "\n")
	case tcell.KeyBackspace:
		in.building.Backspace()
	case tcell.KeyEscape:
		in.building.Cancel()
	default:
		if d, ok := arrowDirections[event.Key()]; ok {
			in.building.SetTool(tools.Text) // restarts the tool, so that the next line starts below the new position
			in.movement.moveCursor(d.Offset())
		} else {
			in.key(event)
		}
	}
}

func (in *input) mouseEvent(event *tcell.EventMouse) {
	view, buttons := &in.ui.World, event.Buttons()
	at, inView := view.CellAt(event)
	press, onBar := in.ui.Bars.At(event)
	walks := view.ShowMap || in.movement.clickToWalk || event.Modifiers()&(tcell.ModCtrl|tcell.ModAlt) != 0
	switch idle := !in.mouse.Dragging(); {
	case buttons == tcell.WheelUp:
		in.wheel(-1)
	case buttons == tcell.WheelDown:
		in.wheel(+1)
	case idle && (!inView || onBar || in.ignoreDrag):
		clicked := buttons == tcell.ButtonPrimary && !in.ignoreDrag
		if in.ignoreDrag = buttons != 0; clicked && press != nil {
			press()
		}
	case idle && buttons == tcell.ButtonPrimary && walks:
		in.movement.walker.GoTo(at)
	case view.ShowMap:
		in.movement.pointAt(at)
	default:
		in.buildWithMouse(view.Area().Clamp(at), buttons)
	}
}

func (in *input) wheel(down int) {
	if slots := len(in.building.Hotbar.Brushes); in.ui.World.ShowMap {
		in.ui.World.ZoomMap(-down)
	} else {
		in.building.SelectSlot((in.building.Hotbar.Slot + down + slots) % slots)
	}
}

func (in *input) buildWithMouse(at world.Point, buttons tcell.ButtonMask) {
	if _, typing := in.building.Typing(); buttons != 0 {
		in.movement.pointAt(at) // so that walking draws the stroke on
	} else if !typing {
		in.movement.cursor.Hover(at, in.movement.conn.self().At)
	}
	in.ui.Messages.Error(in.mouse.Update(in.building.Toolbox, at, buttons, in.ui.World.Area()))
}

// continueDrag extends a stroke when the player walks with a button down, which scrolls the world under the mouse.
func (in *input) continueDrag() {
	in.mouse.DragTo(in.building.Toolbox, in.movement.target(), in.ui.World.Area())
}
