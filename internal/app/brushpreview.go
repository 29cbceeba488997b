package app

import (
	"github.com/px64/px64/input/tools"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/edit"
)

// A brushPreview shows the block in hand under the cursor. It covers a block only
// when the brush has just been changed, and it goes when the cell changes, so that
// it hides neither a circuit nor the result of placing or erasing.
type brushPreview struct {
	box *tools.Toolbox

	at     *world.Point // the cursor's cell, or nil before the first frame
	brush  edit.Brush
	under  world.Cell
	hidden bool
}

// sending is told of each command before it is sent.
func (p *brushPreview) sending(command world.Command) {
	if place, ok := command.(world.Place); ok {
		p.at, p.brush, p.hidden = &place.At, *p.box.Hotbar.Brush(), true
	}
}

// cell returns what to draw at the cursor, and whether to. It has only the block's
// look, so that the wires beside it are not drawn joined to it.
func (p *brushPreview) cell(v world.View, at world.Point) (preview world.Cell, shown bool) {
	brush := *p.box.Hotbar.Brush()
	cell, loaded := v.Cell(at)
	switch {
	case !loaded:
		return preview, false
	case p.at == nil || at != *p.at:
		p.hidden = cell.Block != world.Floor || cell.HasPushium()
	case brush != p.brush:
		p.hidden = false
	case cell != p.under:
		p.hidden = true
	}
	p.at, p.brush, p.under = &at, brush, cell
	switch p.box.Tool() {
	case tools.Pencil, tools.Line, tools.Rectangle, tools.SolidRectangle:
		return preview.With(world.Floor, brush.Look), !p.hidden && brush != edit.Brush{}
	}
	return preview, false
}
