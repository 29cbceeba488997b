package tools

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/edit"
)

// Typing returns where the next character goes, and whether the Text tool has started.
func (t *Toolbox) Typing() (world.Point, bool) {
	if t.text == nil {
		return world.Point{}, false
	}
	return t.text.At, true
}

// Type writes into the world, from the cursor if the Text tool has not started.
func (t *Toolbox) Type(cursor world.Point, text string) {
	if t.text == nil {
		t.text = edit.NewTextCursor(cursor, *t.Hotbar.Brush())
	}
	t.Builder.draw(func(world.View) []world.Place { return t.text.Type(text) })
}

// Backspace undoes the last character typed.
func (t *Toolbox) Backspace() {
	if t.text != nil && t.text.Backspace() {
		t.Builder.send(func(v world.View) []world.Place { return t.Builder.editor.Retract(v, t.text.At) })
	}
}
