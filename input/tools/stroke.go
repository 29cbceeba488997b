package tools

import (
	"slices"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/edit"
)

// Press uses the tool on a cell. A shape or a selection takes two presses, or a
// press and a [Toolbox.Release] elsewhere.
func (t *Toolbox) Press(p world.Point) error {
	if t.Builder.Busy() {
		return edit.ErrBusy
	}
	if t.tool <= Fill || t.tool == Pen {
		if err := t.useBrush(); err != nil {
			return err
		}
	}
	switch {
	case t.tool.takesTwoCells() && t.anchor == nil:
		t.anchor, t.route = &p, nil
	case t.tool == Select:
		t.selection, t.anchor = edit.Span(*t.anchor, p), nil
	case t.tool == Text:
		t.Builder.EndStroke()
		t.text = edit.NewTextCursor(p, *t.Hotbar.Brush())
	case t.tool == Pencil || t.tool == Pen || t.tool == Repaint && !t.selection.Contains(p):
		t.Drag(p, p)
	default:
		return t.build(p)
	}
	return nil
}

func (t *Toolbox) build(p world.Point) (err error) {
	var plan []world.Place
	t.route = nil // the world may have changed since the preview
	t.Builder.game.Read(func(v world.View) { plan, err = t.plan(v, p) })
	if err != nil {
		return err
	}
	t.anchor = nil
	return t.Builder.editor.Start(plan)
}

// Drag continues a freehand stroke from one cell to another, leaving no gap.
func (t *Toolbox) Drag(from, to world.Point) {
	t.Builder.draw(func(v world.View) []world.Place {
		switch t.tool {
		case Pencil, Pen:
			return t.Hotbar.Brush().Paint(edit.Line(from, to))
		case Repaint:
			return edit.Repaint(v, edit.Line(from, to), t.Hotbar.Brush().Look)
		}
		return nil
	})
}

// MoveCursor tells the toolbox where the cursor is. The Pen draws there, and along the
// way from where it was. If the brush cannot be used, the Pen is put away.
func (t *Toolbox) MoveCursor(p world.Point) error {
	const longestMove = 200 // cells; a longer one is a teleport
	if t.tool != Pen || t.pen != nil && *t.pen == p {
		return nil
	}
	if err := t.useBrush(); err != nil {
		t.SetTool(Pencil)
		return err
	}
	if t.pen == nil || t.pen.Steps(p) > longestMove {
		t.Drag(p, p)
	} else { // the cell that it leaves may have been drawn with another brush
		t.Drag(edit.Line(*t.pen, p)[1], p)
	}
	t.pen = &p
	return nil
}

// Release ends a stroke. Away from the first cell of a shape or a selection, it
// counts as the second press.
func (t *Toolbox) Release(p world.Point) error {
	if t.anchor != nil && *t.anchor != p {
		return t.Press(p)
	}
	t.Builder.EndStroke()
	return nil
}

// Preview returns what pressing at p would build within an area, if that is
// more than a cell.
func (t *Toolbox) Preview(v world.View, p world.Point, area world.Rect) []world.Place {
	if t.tool == Paste { // a blueprint may be far larger than the screen
		part, err := world.NewBlueprint(area.Size().X, area.Size().Y)
		if err != nil {
			return nil
		}
		for at := range area.Points() {
			part.Set(at.Sub(area.Min), t.Clipboard.Cell(at.Sub(p)))
		}
		return part.Places(area.Min)
	}
	plan, _ := t.plan(v, p) // Press reports the error
	return slices.DeleteFunc(slices.Clone(plan), func(place world.Place) bool { return !area.Contains(place.At) })
}

func (t *Toolbox) plan(v world.View, p world.Point) ([]world.Place, error) {
	var points []world.Point
	var err error
	switch {
	case t.tool == Paste:
		return t.Clipboard.Places(p), nil
	case t.tool == Repaint && t.selection.Contains(p):
		points, err = t.solid(t.selection)
		return edit.Repaint(v, points, t.Hotbar.Brush().Look), err
	case t.tool == Fill && t.selection.Contains(p):
		points, err = edit.Fill(v, p, t.selection)
	case t.tool == Fill:
		points, err = edit.Fill(v, p, world.Rect{})
	case t.anchor == nil:
	case t.tool == Wire:
		return t.planWire(v, p)
	case t.anchor.Steps(p) > edit.MaxFill: // after a teleport
		err = errTooFar
	case t.tool == Line:
		points = edit.Line(*t.anchor, p)
	case t.tool == Rectangle:
		points = edit.Outline(edit.Span(*t.anchor, p))
	case t.tool == SolidRectangle:
		points, err = t.solid(edit.Span(*t.anchor, p))
	}
	return t.Hotbar.Brush().Paint(points), err
}

func (t *Toolbox) solid(area world.Rect) ([]world.Point, error) {
	if err := t.CheckSize(area); err != nil {
		return nil, err
	}
	return edit.Solid(area)
}
