package history

import (
	"slices"

	"github.com/px64/px64/world"
)

// maxLayers bounds the memory for a cell that has been edited very often.
const maxLayers = 32

// A layer is an edit of a cell that no rollback has undone.
type layer struct {
	by     *Author
	before world.Cell
	undo   bool // the rollback that is being planned applies to it
}

// layers is what is left of one cell's edits, the oldest first. A rollback takes layers off
// the top, so the player who built beneath a vandal counts as the last builder again.
type layers []layer

func (l layers) with(e Edit, undo bool) layers {
	if e.Kind == RolledBack {
		return l.rolledBack(e)
	}
	if len(l) == maxLayers { // the second layer becomes part of the first, or takes its place
		if l[0].undo == l[1].undo && l[0].by.SamePlayer(*l[1].by) {
			l[1].before = l[0].before
		}
		l = slices.Delete(l, 0, 1)
	}
	return append(l, layer{e.By, e.Before, undo})
}

// rolledBack takes off the layers that e undid. If it went back to a cell that none of them
// started from, it reached further than the edits that have been read, and all of that player's go.
func (l layers) rolledBack(e Edit) layers {
	bottom := len(l)
	for bottom > 0 && l[bottom-1].by.SamePlayer(*e.By) {
		bottom--
	}
	undone := slices.IndexFunc(l[bottom:], func(top layer) bool { return top.before == e.After })
	return l[:bottom+max(undone, 0)]
}

// LastBuilder returns whose edit a cell shows, or nil if the history does not say.
func LastBuilder(r Reader, p world.Point) (*Author, error) {
	const searched = 256
	edits, err := r.At(p, searched)
	var l layers
	for _, e := range edits {
		l = l.with(e, false)
	}
	if len(l) == 0 {
		return nil, err
	}
	return l[len(l)-1].by, err
}
