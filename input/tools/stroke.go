package tools

import (
	"slices"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/edit"
)

// Press uses the tool on a cell. A tool that spans takes two presses, or a
// press and a [Toolbox.Release] elsewhere.
func (k *Toolbox) Press(p world.Point) error {
	if k.Busy() {
		return edit.ErrBusy
	}
	if k.tool <= Fill {
		if err := k.useBrush(); err != nil {
			return err
		}
	}
	switch {
	case k.tool.spans() && k.anchor == nil:
		k.anchor = &p
	case k.tool == Select:
		k.selection, k.anchor = edit.Span(*k.anchor, p), nil
	case k.tool == Text:
		k.editor.EndStroke()
		k.typist = edit.NewTextCursor(p, *k.Brush())
	case k.tool == Pencil || k.tool == Repaint && !k.selection.Contains(p):
		k.Drag(p, p)
	default:
		return k.build(p)
	}
	return nil
}

func (k *Toolbox) build(p world.Point) (err error) {
	var plan []world.Place
	k.game.Read(func(v world.View) { plan, err = k.plan(v, p) })
	if err != nil {
		return err
	}
	if k.anchor = nil; k.tool == Paste {
		k.tool = Pencil // so that the ghost does not hide what was built
	}
	return k.editor.Start(plan)
}

// Drag carries a freehand stroke from one cell to another, leaving no gap.
func (k *Toolbox) Drag(from, to world.Point) {
	k.draw(func(v world.View) []world.Place {
		switch k.tool {
		case Pencil:
			return k.Brush().Paint(edit.Line(from, to))
		case Repaint:
			return edit.Repaint(v, edit.Line(from, to), k.Brush().Look)
		}
		return nil
	})
}

// Release ends a stroke. Away from where a span began, it completes the span.
func (k *Toolbox) Release(p world.Point) error {
	if k.anchor != nil && *k.anchor != p {
		return k.Press(p)
	}
	k.EndStroke()
	return nil
}

// EndStroke makes what has been drawn or erased freehand one step to undo.
func (k *Toolbox) EndStroke() { k.editor.EndStroke() }

// Erase rubs out the cells from one to another, whatever the tool.
func (k *Toolbox) Erase(from, to world.Point) {
	k.draw(func(world.View) []world.Place { return edit.Brush{}.Paint(edit.Line(from, to)) })
}

func (k *Toolbox) draw(plan func(world.View) []world.Place) {
	if !k.Busy() {
		k.send(func(v world.View) []world.Place { return k.editor.Draw(v, plan(v)...) })
	}
}

// Preview returns what pressing at p would build within an area, if that is
// more than a cell.
func (k *Toolbox) Preview(v world.View, p world.Point, area world.Rect) []world.Place {
	if k.tool == Paste { // a blueprint may be far larger than the screen
		part, err := world.NewBlueprint(area.Size().X, area.Size().Y)
		if err != nil {
			return nil
		}
		for at := range area.Points() {
			part.Set(at.Sub(area.Min), k.Clipboard.Cell(at.Sub(p)))
		}
		return part.Places(area.Min)
	}
	plan, _ := k.plan(v, p) // pressing tells why there is none
	return slices.DeleteFunc(plan, func(place world.Place) bool { return !area.Contains(place.At) })
}

func (k *Toolbox) plan(v world.View, p world.Point) ([]world.Place, error) {
	var points []world.Point
	var err error
	switch {
	case k.tool == Paste:
		return k.Clipboard.Places(p), nil
	case k.tool == Repaint && k.selection.Contains(p):
		points, err = edit.Solid(k.selection)
		return edit.Repaint(v, points, k.Brush().Look), err
	case k.tool == Fill && k.selection.Contains(p):
		points, err = edit.Fill(v, p, k.selection)
	case k.tool == Fill:
		points, err = edit.Fill(v, p, world.Rect{})
	case k.anchor == nil:
	case k.anchor.Steps(p) > edit.MaxFill: // after a teleport
		err = errTooFar
	case k.tool == Line:
		points = edit.Line(*k.anchor, p)
	case k.tool == Outline:
		points = edit.Outline(edit.Span(*k.anchor, p))
	case k.tool == Solid:
		points, err = edit.Solid(edit.Span(*k.anchor, p))
	}
	return k.Brush().Paint(points), err
}

// Typing returns where the next character goes, and whether the Text tool has begun.
func (k *Toolbox) Typing() (world.Point, bool) {
	if k.typist == nil {
		return world.Point{}, false
	}
	return k.typist.At, true
}

// Type writes into the world, from the cursor if the Text tool has yet to begin.
func (k *Toolbox) Type(cursor world.Point, text string) {
	if k.typist == nil {
		k.typist = edit.NewTextCursor(cursor, *k.Brush())
	}
	k.draw(func(world.View) []world.Place { return k.typist.Type(text) })
}

// Backspace takes back the last character typed.
func (k *Toolbox) Backspace() {
	if k.typist != nil && k.typist.Backspace() {
		k.send(func(v world.View) []world.Place { return k.editor.Retract(v, k.typist.At) })
	}
}
