// Package tools is the builder's hand: which block and which tool it holds, and
// what pressing, dragging and letting go do with them. Package edit does the
// geometry and keeps the history; this one knows no key and no screen.
//
//	kit := tools.NewKit()
//	kit.Enter(session, allowed)
//	kit.Take(tools.Line)
//	kit.Press(from)
//	preview := kit.Preview(view, to, onScreen)
//	err := kit.Press(to)
//	for kit.Busy() { // once a frame
//		kit.Work(500)
//	}
package tools

import (
	"errors"
	"fmt"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/edit"
)

// A Game is where the tools build. Read must show what Do has been given.
type Game interface {
	Read(func(world.View))
	Do(world.Command)
}

// A Tool is what a press does.
type Tool uint8

// The tools.
const (
	Pencil Tool = iota
	Line
	Outline
	Solid
	Fill
	Text
	Repaint
	Select
	Paste
)

var titles = [...]string{"Pencil", "Line", "Rectangle", "Solid rectangle", "Fill", "Text", "Repaint", "Select", "Paste"}

func (t Tool) String() string { return titles[t] }

// spans reports whether the tool takes two cells.
func (t Tool) spans() bool { return t == Line || t == Outline || t == Solid || t == Select }

// A Toolbox is a builder's blocks, tools and history.
type Toolbox struct {
	Hotbar [10]edit.Brush
	Slot   int
	Recent edit.Recent
	// Clipboard is what the Paste tool builds, or nil.
	Clipboard *world.Blueprint

	game   Game
	editor *edit.Editor

	tool      Tool
	anchor    *world.Point // the first of a span's two cells
	selection world.Rect
	typist    *edit.TextCursor
}

// NewToolbox returns a kit with the commonest blocks to hand.
func NewToolbox() *Toolbox {
	k := new(Toolbox)
	for i, b := range [len(k.Hotbar)]world.Block{
		world.Wall, world.Wirium, world.PNAND, world.Crossuh, world.Plate,
		world.Door, world.Meloder, world.Roofy, world.Pensor, world.Pushium,
	} {
		k.Hotbar[i] = edit.Brush{Block: b, Look: b.DefaultLook()}
	}
	return k
}

// Enter moves the kit to another world, which takes the blocks that allows
// accepts. The hotbar and the clipboard come along; the history does not.
func (k *Toolbox) Enter(game Game, allows func(world.Block) bool) {
	k.game, k.editor, k.selection = game, &edit.Editor{Allows: allows}, world.Rect{}
	k.Take(Pencil)
}

// Brush returns the hotbar's chosen brush, which the caller may change.
func (k *Toolbox) Brush() *edit.Brush { return &k.Hotbar[k.Slot] }

// Tool returns the tool in hand.
func (k *Toolbox) Tool() Tool { return k.tool }

// Anchored reports whether the tool awaits the second cell of a span.
func (k *Toolbox) Anchored() bool { return k.anchor != nil }

// Take changes the tool.
func (k *Toolbox) Take(t Tool) {
	k.editor.EndStroke()
	k.tool, k.anchor, k.typist = t, nil, nil
}

// Cancel gives up the latest thing in progress, and reports whether there was any.
func (k *Toolbox) Cancel() bool {
	switch {
	case k.editor.Busy():
		k.editor.Cancel()
	case k.anchor != nil:
		k.anchor = nil
	case k.tool != Pencil || !k.selection.Empty():
		k.Take(Pencil)
		k.selection = world.Rect{}
	default:
		return false
	}
	return true
}

// Pick takes up the block at p. Bare land is refused, since a slip would
// otherwise cost the hotbar a block.
func (k *Toolbox) Pick(p world.Point) error {
	var brush edit.Brush
	k.game.Read(func(v world.View) {
		cell, _ := v.Cell(p)
		brush = edit.Pick(cell)
	})
	if brush.Block == world.Floor && brush.Look.Blank() {
		return errors.New("there is nothing there to pick up")
	}
	k.Hold(brush)
	return nil
}

// Hold makes b the brush: from the hotbar if it is there, else in the chosen slot.
func (k *Toolbox) Hold(b edit.Brush) {
	for i, held := range k.Hotbar {
		if held == b {
			k.Slot = i
		}
	}
	*k.Brush() = b
}

// Turn rotates or mirrors what is about to be placed.
func (k *Toolbox) Turn(t edit.Transform) {
	if k.tool == Paste {
		k.Clipboard = t.Apply(k.Clipboard)
	} else {
		*k.Brush() = k.Brush().Transformed(t)
	}
}

// Undo takes back the last stroke.
func (k *Toolbox) Undo() error {
	if !k.editor.Undo() {
		return errors.New("there is nothing to undo")
	}
	return nil
}

// Redo makes the last undone stroke again.
func (k *Toolbox) Redo() error {
	if !k.editor.Redo() {
		return errors.New("there is nothing to redo")
	}
	return nil
}

// Busy reports whether a job has placements left for [Toolbox.Work] to send.
func (k *Toolbox) Busy() bool { return k.editor.Busy() }

// Progress describes the job that is under way, or else the last one.
func (k *Toolbox) Progress() edit.Progress { return k.editor.Progress() }

// Work does up to limit more steps of the job.
func (k *Toolbox) Work(limit int) {
	k.send(func(v world.View) []world.Place { return k.editor.Next(v, limit) })
}

// send carries out the placements that come of looking at the world.
func (k *Toolbox) send(look func(world.View) []world.Place) {
	var places []world.Place
	k.game.Read(func(v world.View) { places = look(v) })
	for _, place := range places {
		k.game.Do(place)
	}
}

// useBrush notes that the brush is being built with, if this world takes it.
func (k *Toolbox) useBrush() error {
	if block := k.Brush().Block; !k.editor.Allows(block) {
		return fmt.Errorf("%s cannot be placed in this world", block.Title())
	}
	k.Recent.Use(*k.Brush())
	return nil
}
