package history

import (
	"cmp"
	"slices"
	"time"

	"github.com/px64/px64/world"
)

// A Change is what one cell must become, and whose edit that undoes or brings back.
type Change struct {
	At   world.Point
	Cell world.Cell
	By   *Author
}

// A Plan is the work of a rollback or a restore.
type Plan struct {
	// Changes has at most one entry for a cell. Those of one chunk are together.
	Changes []Change
	// Left counts the cells that stay as they are because they have been edited since.
	Left int
}

func (p Plan) sorted() Plan {
	slices.SortFunc(p.Changes, func(a, b Change) int { return cmp.Or(a.At.Chunk().Compare(b.At.Chunk()), a.At.Compare(b.At)) })
	return p
}

// A Rollback selects the edits to undo.
type Rollback struct {
	// Players has an author for each player. Edits under their other names count too.
	Players []Author
	Since   time.Time
	// Within limits the cells, unless it is nil.
	Within *world.Rect
}

// Covers reports whether an author is one of the rollback's players.
func (r Rollback) Covers(a Author) bool { return slices.ContainsFunc(r.Players, a.SamePlayer) }

// PlanRollback plans to undo the selected edits. Each cell goes back to what it was before
// the last unbroken run of them, and is left alone if someone else has edited it since.
func PlanRollback(r Reader, rollback Rollback) (plan Plan, err error) {
	cells, covered := map[world.Point]layers{}, map[*Author]bool{}
	err = r.Scan(rollback.Since, func(e Edit) {
		if rollback.Within != nil && !rollback.Within.Contains(e.At) {
			return
		}
		undo, known := covered[e.By]
		if !known {
			undo = rollback.Covers(*e.By)
			covered[e.By] = undo
		}
		undo = undo && !e.Time.Before(rollback.Since)
		if l, started := cells[e.At]; started || undo {
			cells[e.At] = l.with(e, undo)
		}
	})
	for at, l := range cells {
		first := len(l)
		for first > 0 && l[first-1].undo {
			first--
		}
		if first < len(l) {
			plan.Changes = append(plan.Changes, Change{at, l[first].before, l[len(l)-1].by})
		} else if slices.ContainsFunc(l, func(l layer) bool { return l.undo }) || len(l) == maxLayers {
			plan.Left++
		}
	}
	return plan.sorted(), err
}

// PlanRestore plans to take back the last rollback, in the cells that nobody has edited since.
func PlanRestore(r Reader) (plan Plan, err error) {
	var began time.Time
	cells := map[world.Point]Change{}
	err = r.Scan(time.Time{}, func(e Edit) {
		if e.Kind == RolledBack && e.Time.After(began) {
			began, plan.Left = e.Time, 0
			clear(cells)
		}
		if e.Kind == RolledBack && e.Time.Equal(began) {
			cells[e.At] = Change{e.At, e.Before, e.By}
		} else if _, rolledBack := cells[e.At]; rolledBack {
			if delete(cells, e.At); e.Kind != Restored {
				plan.Left++
			}
		}
	})
	for _, change := range cells {
		plan.Changes = append(plan.Changes, change)
	}
	return plan.sorted(), err
}
