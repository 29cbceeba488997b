package app

import (
	"errors"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/input/tools"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/edit"
)

const leap = 5 // cells

// walks holds the actions that depend on whether their key stays down.
var walks = map[keymap.Action]world.Dir{
	keymap.WalkWest: world.West, keymap.WalkEast: world.East, keymap.WalkNorth: world.North, keymap.WalkSouth: world.South,
}

// actions holds the rest.
var actions = map[keymap.Action]func(*App){
	keymap.WalkToCursor: (*App).walkToCursor,
	keymap.WalkTool:     func(a *App) { a.kit.SetTool(tools.Pencil); a.cursor.walks = !a.cursor.walks },
	keymap.Map:          func(a *App) { a.screen.showMap, a.screen.mark = !a.screen.showMap, world.Point{} },
	keymap.Respawn:      func(a *App) { a.walker = walker{}; a.visit.Do(world.Respawn{}) },

	keymap.ShootWest:  shoot(world.West),
	keymap.ShootEast:  shoot(world.East),
	keymap.ShootNorth: shoot(world.North),
	keymap.ShootSouth: shoot(world.South),

	keymap.CursorWest:  moveCursor(-1, 0),
	keymap.CursorEast:  moveCursor(1, 0),
	keymap.CursorNorth: moveCursor(0, -1),
	keymap.CursorSouth: moveCursor(0, 1),
	keymap.LeapWest:    moveCursor(-leap, 0),
	keymap.LeapEast:    moveCursor(leap, 0),
	keymap.LeapNorth:   moveCursor(0, -leap),
	keymap.LeapSouth:   moveCursor(0, leap),

	keymap.Use:        (*App).use,
	keymap.Erase:      inWorld(func(a *App) error { return a.kit.Delete(a.target()) }),
	keymap.Pick:       inWorld(func(a *App) error { return a.kit.Pick(a.target()) }),
	keymap.Blocks:     (*App).chooseBlock,
	keymap.Characters: (*App).chooseCharacter,
	keymap.Colors:     (*App).chooseColor,
	keymap.Recent:     (*App).chooseRecent,
	keymap.Rotate:     func(a *App) { a.kit.Transform(edit.Clockwise) },
	keymap.Mirror:     func(a *App) { a.kit.Transform(edit.Mirror) },
	keymap.Flip:       func(a *App) { a.kit.Transform(edit.Flip) },
	keymap.Undo:       inWorld(func(a *App) error { return a.kit.Builder.Undo() }),
	keymap.Redo:       inWorld(func(a *App) error { return a.kit.Builder.Redo() }),

	keymap.Line:           take(tools.Line),
	keymap.Rectangle:      take(tools.Rectangle),
	keymap.SolidRectangle: take(tools.SolidRectangle),
	keymap.Fill:           take(tools.Fill),
	keymap.Text:           take(tools.Text),
	keymap.Repaint:        take(tools.Repaint),
	keymap.Select:         take(tools.Select),
	keymap.Copy:           inWorld(func(a *App) error { return a.copied(a.kit.Copy(a.target())) }),
	keymap.Cut:            inWorld(func(a *App) error { return a.copied(a.kit.Cut(a.target())) }),
	keymap.Paste:          inWorld((*App).beginPaste),
	keymap.Blueprints:     (*App).chooseBlueprint,
	keymap.SaveBlueprint:  inWorld((*App).saveBlueprint),

	keymap.Inspect:      func(a *App) { a.screen.inspect = !a.screen.inspect },
	keymap.FunctionView: func(a *App) { a.screen.viewport.ByFunction = !a.screen.viewport.ByFunction },
	keymap.Probe:        inWorld((*App).toggleProbe),
	keymap.ClearProbes:  func(a *App) { a.probes = ui.Probes{} },
	keymap.Pause:        func(a *App) { a.commandTime("/pause", 0) },
	keymap.Step:         func(a *App) { a.commandTime("/step", 1) },
	keymap.StepBack:     func(a *App) { a.commandTime("/back", -1) },
	keymap.Faster:       func(a *App) { a.zoomOrSpeed(+1) },
	keymap.Slower:       func(a *App) { a.zoomOrSpeed(-1) },

	keymap.Chat:      func(a *App) { a.openChat("") },
	keymap.Command:   func(a *App) { a.openChat("/") },
	keymap.Players:   (*App).listPlayers,
	keymap.Help:      (*App).showHelp,
	keymap.Back:      (*App).back,
	keymap.Menu:      (*App).openMenu,
	keymap.CellWidth: (*App).toggleCellWidth,
	keymap.Mute:      (*App).toggleSound,
	keymap.Quieter:   func(a *App) { a.setSound(true, a.settings.Volume-10) },
	keymap.Louder:    func(a *App) { a.setSound(true, a.settings.Volume+10) },
	keymap.Picture:   func(a *App) { a.complain(a.takePicture()) },
	keymap.Record:    func(a *App) { a.complain(a.toggleRecording()) },
	keymap.Redraw:    func(a *App) { a.terminal.Repaint() },
}

// inWorld makes an action that needs the cursor in view, and that can fail.
func inWorld(do func(*App) error) func(*App) {
	return func(a *App) {
		if a.screen.showMap {
			a.screen.showMap = false
			return
		}
		a.complain(do(a))
	}
}

func moveCursor(dx, dy int) func(*App) {
	return func(a *App) {
		at := a.visit.self().At
		if a.screen.showMap {
			stride := 2 * a.screen.overview.Scale // a row of the map
			a.screen.markAt(at.Add(a.screen.mark).Add(world.Pt(dx*stride, dy*stride)), at)
		} else {
			a.cursor.moveTo(a.cursor.at(at).Add(world.Pt(dx, dy)), at)
		}
	}
}

// take makes an action that takes a tool, or puts it down if it is in hand.
func take(tool tools.Tool) func(*App) {
	return func(a *App) {
		a.makeWayForTool()
		if a.kit.Tool() == tool {
			a.kit.SetTool(tools.Pencil)
		} else {
			a.kit.SetTool(tool)
		}
	}
}

// makeWayForTool leaves the modes in which no tool works, and drops the last
// notice, which would seem to be about the new tool.
func (a *App) makeWayForTool() {
	a.cursor.walks, a.screen.showMap, a.screen.notice = false, false, notice{}
}

func shoot(d world.Dir) func(*App) {
	return func(a *App) {
		if a.visit.rules() != world.Classic {
			a.complain(errors.New("only the classic rules have bullets; to walk, turn Caps Lock off"))
			return
		}
		a.visit.Do(world.Shoot{Dir: d})
	}
}

// target returns the cell under the cursor.
func (a *App) target() world.Point { return a.cursor.at(a.visit.self().At) }

func (a *App) use() {
	if a.cursor.walks || a.screen.showMap {
		a.walkToCursor()
		return
	}
	inWorld(func(a *App) error {
		defer a.kit.Builder.EndStroke()
		return a.kit.Press(a.target())
	})(a)
}

func (a *App) walkToCursor() {
	if a.screen.showMap {
		a.walker.goTo(a.visit.self().At.Add(a.screen.mark))
	} else {
		a.walker.goTo(a.target())
	}
	a.cursor.comeHome()
	a.screen.mark = world.Point{}
}

// back closes the latest thing that is going on. With nothing left, it opens the menu.
func (a *App) back() {
	switch {
	case a.walker.goal != nil:
		a.walker = walker{}
	case a.screen.showMap:
		a.screen.showMap = false
	case a.cursor.walks:
		a.cursor.walks = false
	case a.kit.Cancel():
	case a.cursor.pan != world.Point{}:
		a.cursor.comeHome()
	case a.screen.viewport.ByFunction:
		a.screen.viewport.ByFunction = false
	case a.screen.inspect:
		a.screen.inspect = false
	default:
		a.openMenu()
	}
}
