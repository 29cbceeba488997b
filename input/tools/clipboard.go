package tools

import (
	"errors"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/edit"
)

var (
	errTooFar      = errors.New("that is too far from where you began")
	errNoSelection = errors.New("select something first")
	errNoClipboard = errors.New("there is nothing to paste: copy something, or choose a blueprint")
)

// Selection returns the selected cells. One that is still being made reaches to the cursor.
func (k *Toolbox) Selection(cursor world.Point) world.Rect {
	if k.tool == Select && k.anchor != nil {
		return edit.Span(*k.anchor, cursor)
	}
	return k.selection
}

// Copy puts the selection on the clipboard, and lets go of it.
func (k *Toolbox) Copy(cursor world.Point) error {
	return k.withSelection(cursor, func(v world.View, r world.Rect) error {
		copied, err := edit.Copy(v, r)
		if err == nil {
			k.Clipboard = copied
		}
		return err
	})
}

// Cut is Copy, and erases what it copied.
func (k *Toolbox) Cut(cursor world.Point) error {
	return k.withSelection(cursor, func(v world.View, r world.Rect) error {
		copied, plan, err := edit.Cut(v, r)
		if err != nil {
			return err
		}
		k.Clipboard = copied
		return k.editor.Start(plan)
	})
}

// Delete erases the selection, or else the cell at the cursor.
func (k *Toolbox) Delete(cursor world.Point) error {
	if !k.Selection(cursor).Empty() {
		defer func(kept *world.Blueprint) { k.Clipboard = kept }(k.Clipboard)
		return k.Cut(cursor)
	}
	k.Erase(cursor, cursor)
	k.EndStroke()
	return nil
}

func (k *Toolbox) withSelection(cursor world.Point, use func(world.View, world.Rect) error) (err error) {
	r := k.Selection(cursor)
	if r.Empty() {
		return errNoSelection
	}
	k.game.Read(func(v world.View) { err = use(v, r) })
	if err == nil {
		k.tool, k.anchor, k.typist, k.selection = Pencil, nil, nil, world.Rect{}
	}
	return err
}

// BeginPaste takes the Paste tool, if there is something to paste.
func (k *Toolbox) BeginPaste() error {
	if k.Clipboard == nil {
		return errNoClipboard
	}
	k.Take(Paste)
	k.selection = world.Rect{}
	return nil
}
