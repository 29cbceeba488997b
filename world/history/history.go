package history

import (
	"slices"
	"time"

	"github.com/px64/px64/world"
)

// An Author is a player who has edited.
type Author struct {
	// Name is the player's name at the time, and Joined the one that they had joined under.
	Name, Joined string
	// Key is the start of the fingerprint of the player's key, or "" if they had none.
	Key string
}

// SamePlayer reports whether two authors differ at most by a change of name during a visit.
// A key alone does not tell, since a player's bots have it too.
func (a Author) SamePlayer(b Author) bool { return a.Joined == b.Joined && a.Key == b.Key }

// A Kind says how an edit came about.
type Kind uint8

// The kinds of edit.
const (
	Built      Kind = iota // by a placement, or a shot at the next cell
	Pushed                 // pushium came or went
	RolledBack             // an operator undid the author's edits
	Restored               // an operator took that back
)

// An Edit is one change to one cell. Its cells have no bullets.
type Edit struct {
	At            world.Point
	Before, After world.Cell
	Kind          Kind
	By            *Author
	// Time is kept to the millisecond. All the edits of one rollback have the time at which it began.
	Time time.Time
}

// A Reader searches a history. Its methods may wait for the disk.
type Reader interface {
	// At returns the newest edits of one cell, at most limit of them, the oldest first.
	At(p world.Point, limit int) ([]Edit, error)
	// Scan calls f with every edit since a time, and perhaps with some earlier ones. The
	// edits of any one cell come in order.
	Scan(since time.Time, f func(Edit)) error
	// Authors returns everyone who has edited since a time, and perhaps some others. One may come twice.
	Authors(since time.Time) ([]Author, error)
}

// A List is a history in memory, the oldest edit first. It is a [Reader].
type List []Edit

// At implements [Reader].
func (l List) At(p world.Point, limit int) (edits []Edit, _ error) {
	for i := len(l) - 1; i >= 0 && len(edits) < limit; i-- {
		if l[i].At == p {
			edits = append(edits, l[i])
		}
	}
	slices.Reverse(edits)
	return edits, nil
}

// Scan implements [Reader].
func (l List) Scan(_ time.Time, f func(Edit)) error {
	for _, e := range l {
		f(e)
	}
	return nil
}

// Authors implements [Reader].
func (l List) Authors(time.Time) (authors []Author, _ error) {
	seen := map[*Author]bool{}
	for i := range l {
		if by := l[i].By; !seen[by] {
			seen[by], authors = true, append(authors, *by)
		}
	}
	return authors, nil
}
