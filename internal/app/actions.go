package app

import (
	"maps"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/input/tools"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/edit"
)

// walkDirections holds the actions that depend on whether their key stays down.
var walkDirections = map[keymap.Action][]world.Dir{
	keymap.WalkWest: {world.West}, keymap.WalkEast: {world.East}, keymap.WalkNorth: {world.North}, keymap.WalkSouth: {world.South},
	keymap.WalkNorthWest: {world.North, world.West}, keymap.WalkNorthEast: {world.North, world.East},
	keymap.WalkSouthWest: {world.South, world.West}, keymap.WalkSouthEast: {world.South, world.East},
}

// handlerTable says what every other action does.
func (a *App) handlerTable() map[keymap.Action]tui.Handler {
	const leap = 5 // cells
	move, build, view := a.movement, a.building, &a.ui.World

	// try shows the error of an action that can fail.
	try := func(do func() error) func() { return func() { a.ui.Messages.Error(do()) } }
	// inWorld is try for an action that needs the world in view. Over the map, it only closes the map.
	inWorld := func(do func() error) func() {
		return func() {
			if view.ShowMap {
				view.ShowMap = false
			} else {
				a.ui.Messages.Error(do())
			}
		}
	}
	atCursor := func(do func(world.Point) error) func() { return inWorld(func() error { return do(move.target()) }) }
	shoot := func(d world.Dir) func() { return try(func() error { return move.shoot(d) }) }
	cursor := func(dx, dy int) func() { return func() { move.moveCursor(world.Pt(dx, dy)) } }
	tool := func(t tools.Tool) func() { return func() { build.toggleTool(t) } }
	zoomOrSpeed := func(steps int) func() {
		return func() {
			if view.ShowMap {
				view.ZoomMap(steps)
			} else {
				a.speed.multiply(steps)
			}
		}
	}

	table := map[keymap.Action]tui.Handler{
		keymap.WalkToCursor: {Do: move.walkToCursor},
		keymap.WalkTool:     {Do: build.toggleClickToWalk},
		keymap.Respawn:      {Do: move.respawn},
		keymap.UndoTeleport: {Do: try(a.teleports.undo)},

		keymap.ShootWest:  {Do: shoot(world.West)},
		keymap.ShootEast:  {Do: shoot(world.East)},
		keymap.ShootNorth: {Do: shoot(world.North)},
		keymap.ShootSouth: {Do: shoot(world.South)},

		keymap.CursorWest:  {Do: cursor(-1, 0)},
		keymap.CursorEast:  {Do: cursor(1, 0)},
		keymap.CursorNorth: {Do: cursor(0, -1)},
		keymap.CursorSouth: {Do: cursor(0, 1)},
		keymap.LeapWest:    {Do: cursor(-leap, 0)},
		keymap.LeapEast:    {Do: cursor(leap, 0)},
		keymap.LeapNorth:   {Do: cursor(0, -leap)},
		keymap.LeapSouth:   {Do: cursor(0, leap)},

		keymap.Use:        {Do: try(build.use)},
		keymap.Erase:      {Do: atCursor(build.Delete)},
		keymap.Pick:       {Do: atCursor(build.Pick)},
		keymap.Blocks:     {Do: build.chooseBlock},
		keymap.Characters: {Do: build.chooseCharacter},
		keymap.Colors:     {Do: build.chooseColor},
		keymap.Recent:     {Do: try(build.chooseRecent)},
		keymap.Rotate:     {Do: atCursor(build.Turn)},
		keymap.Mirror:     {Do: func() { build.Transform(edit.Mirror) }},
		keymap.Flip:       {Do: func() { build.Transform(edit.Flip) }},
		keymap.Undo:       {Do: inWorld(build.Builder.Undo)},
		keymap.Redo:       {Do: inWorld(build.Builder.Redo)},

		keymap.Tools:          {Do: func() { showToolList(a.ui, a.handlers) }},
		keymap.Wire:           {Do: tool(tools.Wire)},
		keymap.Pen:            {Do: tool(tools.Pen)},
		keymap.Line:           {Do: tool(tools.Line)},
		keymap.Rectangle:      {Do: tool(tools.Rectangle)},
		keymap.SolidRectangle: {Do: tool(tools.SolidRectangle)},
		keymap.Fill:           {Do: tool(tools.Fill)},
		keymap.Text:           {Do: tool(tools.Text)},
		keymap.Repaint:        {Do: tool(tools.Repaint)},
		keymap.Select:         {Do: tool(tools.Select)},
		keymap.Copy:           {Do: atCursor(func(p world.Point) error { return build.reportCopy(build.Copy(p)) })},
		keymap.Cut:            {Do: atCursor(func(p world.Point) error { return build.reportCopy(build.Cut(p)) })},
		keymap.Paste:          {Do: inWorld(build.beginPaste)},
		keymap.Blueprints:     {Do: a.blueprints.choose},
		keymap.SaveBlueprint:  {Do: atCursor(a.blueprints.save), Unavailable: a.needFiles()},

		keymap.Challenges:  {Do: a.attempt.showGoalOrList},
		keymap.Check:       {Do: try(a.attempt.check)},
		keymap.Switch:      {Do: atCursor(build.flipSwitch)},
		keymap.TruthTable:  {Do: inWorld(func() error { return a.circuits.showTruthTable(a.attempt.area()) })},
		keymap.Inspect:     {Do: func() { a.circuits.inspecting = !a.circuits.inspecting }},
		keymap.Probe:       {Do: atCursor(a.circuits.toggleProbe)},
		keymap.NameProbe:   {Do: atCursor(a.circuits.nameProbe)},
		keymap.SaveTraces:  {Do: try(a.circuits.saveTraces), Unavailable: a.needFiles()},
		keymap.ClearProbes: {Do: a.circuits.clearProbes},
		keymap.Pause:       {Do: a.speed.togglePause},
		keymap.Step:        {Do: func() { a.speed.step(+1) }},
		keymap.StepBack:    {Do: func() { a.speed.step(-1) }},
		keymap.Faster:      {Do: zoomOrSpeed(+1)},
		keymap.Slower:      {Do: zoomOrSpeed(-1)},

		keymap.Chat:    {Do: func() { a.chat.open("") }},
		keymap.Command: {Do: func() { a.chat.open("/") }},
		keymap.Players: {Do: a.players.showList},
		keymap.Details: {Do: func() { a.ui.Panels.Open(newDetailsPanel(a.conn)) }},
		keymap.Help:    {Do: func() { a.ui.Panels.Open(helpPage(a.ui, a.handlers, a.chat.commands)) }},
		keymap.Back:    {Do: a.back},
		keymap.Menu:    {Do: func() { showMenu(a.ui, a.menuTable()) }},
		keymap.Picture: {Do: try(func() error { return a.capture.takePicture(build.selection()) }), Unavailable: a.needFiles()},
		keymap.Record:  {Do: try(a.capture.toggleRecording), Unavailable: a.needFiles()},
	}
	maps.Copy(table, a.ui.SharedHandlers())
	return table
}

func (a *App) needFiles() error {
	if a.home == nil {
		return errNoFiles
	}
	return nil
}

// back cancels the first of these that is active. If none is, it opens the menu.
func (a *App) back() {
	move, view := a.movement, &a.ui.World
	switch _, walking := move.walker.Goal(); {
	case walking:
		move.walker.Stop()
	case view.ShowMap:
		view.ShowMap = false
	case move.clickToWalk:
		move.clickToWalk = false
	case a.toolbox.Cancel():
	case move.cursor.Panned():
		move.resetCursor()
	case view.Viewport.ByFunction:
		view.Viewport.ByFunction = false
	case a.circuits.inspecting:
		a.circuits.inspecting = false
	default:
		a.ui.Do(a.handlers[keymap.Menu])
	}
}
