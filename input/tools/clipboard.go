package tools

import (
	"errors"
	"fmt"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/edit"
)

var (
	errTooFar      = errors.New("that is too far from where you began")
	errNoSelection = errors.New("select something first")
	errNoClipboard = errors.New("there is nothing to paste: copy something, or choose a blueprint")
)

// Selection returns the selected cells. One that is still being made reaches to the cursor.
func (t *Toolbox) Selection(cursor world.Point) world.Rect {
	if t.tool == Select && t.anchor != nil {
		return edit.Span(*t.anchor, cursor)
	}
	return t.selection
}

// Copy puts the selection on the clipboard, and clears the selection.
func (t *Toolbox) Copy(cursor world.Point) error {
	return t.withSelection(cursor, func(v world.View, r world.Rect) error {
		copied, err := edit.Copy(v, r)
		if err == nil {
			t.Clipboard = copied
		}
		return err
	})
}

// Cut is Copy, and erases what it copied.
func (t *Toolbox) Cut(cursor world.Point) error {
	return t.withSelection(cursor, func(v world.View, r world.Rect) error {
		copied, plan, err := edit.Cut(v, r)
		if err != nil {
			return err
		}
		t.Clipboard = copied
		return t.Builder.editor.Start(plan)
	})
}

// Delete erases the selection, or else the cell at the cursor.
func (t *Toolbox) Delete(cursor world.Point) error {
	if !t.Selection(cursor).Empty() {
		defer func(kept *world.Blueprint) { t.Clipboard = kept }(t.Clipboard)
		return t.Cut(cursor)
	}
	t.Builder.Erase(cursor, cursor)
	t.Builder.EndStroke()
	return nil
}

// CheckSize returns an error if an area has more than [Toolbox.MaxCells].
func (t *Toolbox) CheckSize(area world.Rect) error {
	if size := area.Size(); t.MaxCells > 0 && size.X > t.MaxCells/max(size.Y, 1) {
		return fmt.Errorf("%dx%d is too large: choose at most %d cells", size.X, size.Y, t.MaxCells)
	}
	return nil
}

func (t *Toolbox) withSelection(cursor world.Point, use func(world.View, world.Rect) error) (err error) {
	r := t.Selection(cursor)
	if r.Empty() {
		return errNoSelection
	}
	if err := t.CheckSize(r); err != nil {
		return err
	}
	t.Builder.game.Read(func(v world.View) { err = use(v, r) })
	if err == nil {
		t.tool, t.anchor, t.text, t.selection = Pencil, nil, nil, world.Rect{}
	}
	return err
}

// BeginPaste switches to the Paste tool, if there is something to paste.
func (t *Toolbox) BeginPaste() error {
	if t.Clipboard == nil {
		return errNoClipboard
	}
	t.SetTool(Paste)
	t.selection = world.Rect{}
	return nil
}
