// Package tools turns a player's presses, drags and typing into placements.
//
// A [Toolbox] holds the current [Tool], the [Hotbar] of blocks, the selection and
// the clipboard. Give it a [Game] to build in, then call it as input arrives:
//
//	box := tools.NewToolbox()
//	box.SetGame(game, rules.Allows)
//	box.SetTool(tools.Line)
//	box.Press(from)
//	preview := box.Preview(view, to, onScreen) // what a second press would build
//	err := box.Press(to)
//
// Freehand drawing and typing are sent at once. A shape, fill, paste or undo becomes
// a job of the toolbox's [Builder], which sends it in batches so that it can be cancelled:
//
//	if box.Builder.Busy() { // once a frame
//		box.Builder.Continue(120)
//	}
//
// The package takes cells, not keys or screen positions. Package edit computes the
// shapes and keeps the undo history. A Toolbox is for one goroutine at a time.
package tools

import (
	"errors"
	"fmt"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/edit"
)

// A Tool is what a press does.
type Tool uint8

// The tools.
const (
	Pencil         Tool = iota // draws freehand
	Line                       // draws between two cells
	Rectangle                  // draws the outline between two corners
	SolidRectangle             // fills the area between two corners
	Fill                       // fills an enclosed area
	Text                       // writes what [Toolbox.Type] is given
	Repaint                    // changes the look of cells and keeps their blocks
	Select                     // selects the area between two corners
	Paste                      // builds the clipboard, as often as it is pressed
	Wire                       // routes a wire between two cells
	Pen                        // draws wherever [Toolbox.MoveCursor] goes
)

var titles = [...]string{"Pencil", "Line", "Rectangle", "Solid rectangle", "Fill", "Text", "Repaint", "Select", "Paste", "Wire", "Pen down"}

// String returns the tool's name, as a player sees it.
func (t Tool) String() string {
	if int(t) >= len(titles) {
		return fmt.Sprintf("Tool(%d)", t)
	}
	return titles[t]
}

// takesTwoCells reports whether the tool works between two presses.
func (t Tool) takesTwoCells() bool {
	return t == Line || t == Rectangle || t == SolidRectangle || t == Select || t == Wire
}

// A Toolbox is one player's editing state. Call [Toolbox.SetGame] before using its tools.
type Toolbox struct {
	Hotbar  Hotbar
	Builder Builder
	// Clipboard is what the Paste tool builds, or nil.
	Clipboard *world.Blueprint
	// WireArea, unless empty, is where the Wire tool stays if both ends are in it or at its edge.
	WireArea world.Rect
	// OriginalServer is set if the game may be on the original's server, which needs more gates in a wire.
	OriginalServer bool
	// MaxCells, unless 0, is the most cells in a solid shape, a copy or a cut, and in the undo
	// history. Set it before the game.
	MaxCells int

	tool      Tool
	anchor    *world.Point // the first cell of a tool that takes two
	selection world.Rect
	text      *edit.TextCursor
	pen       *world.Point // where the Pen has drawn to
	route     *route
}

// NewToolbox returns a toolbox with the most common blocks on its hotbar.
func NewToolbox() *Toolbox { return &Toolbox{Hotbar: defaultHotbar()} }

// SetGame makes the tools build in another game, where only the blocks that allows
// accepts may be placed. It keeps the hotbar and the clipboard, and clears the undo history.
func (t *Toolbox) SetGame(game Game, allows func(world.Block) bool) {
	t.Builder, t.selection, t.WireArea = Builder{game: game, editor: edit.Editor{Allows: allows, MaxCells: t.MaxCells}}, world.Rect{}, world.Rect{}
	t.SetTool(Pencil)
}

// Tool returns the current tool.
func (t *Toolbox) Tool() Tool { return t.tool }

// Anchored reports whether the tool has its first cell and waits for the second.
func (t *Toolbox) Anchored() bool { return t.anchor != nil }

// SetTool changes the tool. Paste with an empty clipboard gives the Pencil.
func (t *Toolbox) SetTool(tool Tool) {
	if tool == Paste && t.Clipboard == nil {
		tool = Pencil
	}
	t.Builder.EndStroke()
	t.tool, t.anchor, t.text, t.pen = tool, nil, nil, nil
}

// Cancel ends the first of these that exists: a job, a half-made shape, and a tool
// other than the Pencil or a selection. It reports whether there was one.
func (t *Toolbox) Cancel() bool {
	switch {
	case t.Builder.Busy():
		t.Builder.editor.Cancel()
	case t.anchor != nil:
		t.anchor = nil
	case t.tool != Pencil || !t.selection.Empty():
		t.SetTool(Pencil)
		t.selection = world.Rect{}
	default:
		return false
	}
	return true
}

// Pick makes the block at p the brush. It refuses blank floor, so that a stray
// click does not replace a block on the hotbar.
func (t *Toolbox) Pick(p world.Point) error {
	var brush edit.Brush
	t.Builder.game.Read(func(v world.View) {
		cell, _ := v.Cell(p)
		brush = edit.Pick(cell)
	})
	if brush.Block == world.Floor && brush.Look.Blank() {
		return errors.New("there is nothing there to pick up")
	}
	t.Hotbar.Choose(brush)
	return nil
}

// SelectSlot chooses a brush from the hotbar. It ends the Wire tool, which would not build with it.
func (t *Toolbox) SelectSlot(slot int) {
	if t.Hotbar.Slot = slot; t.tool == Wire {
		t.SetTool(Pencil)
	}
}

// Transform rotates or mirrors what is about to be placed.
func (t *Toolbox) Transform(how edit.Transform) {
	if t.tool == Paste {
		t.Clipboard = how.Apply(t.Clipboard)
	} else {
		*t.Hotbar.Brush() = t.Hotbar.Brush().Transformed(how)
	}
}

// useBrush adds the brush to the recent ones, or fails if this world does not allow its block.
func (t *Toolbox) useBrush() error {
	if block := t.Hotbar.Brush().Block; !t.Builder.editor.Allows(block) {
		return fmt.Errorf("%s cannot be placed in this world", block.Title())
	}
	t.Hotbar.Recent.Use(*t.Hotbar.Brush())
	return nil
}
