package history_test

import (
	"strings"
	"testing"
	"time"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/history"
)

// story returns the history of one cell, an edit a minute. Each word is an author's letter, then
// = for a placement, < for a rollback or > for a restore, and then the cell's new character.
func story(words string) (edits history.List) {
	var cell world.Cell
	for i, word := range strings.Fields(words) {
		e := history.Edit{Before: cell, By: new(author(word[:1])), Time: minute(i)}
		e.Kind = map[byte]history.Kind{'<': history.RolledBack, '>': history.Restored}[word[1]]
		cell.Floor.Char = word[2] - '0'
		e.After = cell
		edits = append(edits, e)
	}
	return edits
}

func author(name string) history.Author { return history.Author{Name: name, Joined: name} }

func minute(n int) time.Time { return time.Unix(int64(60*n), 0) }

// outcome returns the character that a plan gives the cell, "left", or "" for no mention.
func outcome(t *testing.T, plan history.Plan, err error) string {
	t.Helper()
	switch {
	case err != nil || len(plan.Changes)+plan.Left > 1:
		t.Fatalf("got %+v, %v", plan, err)
	case plan.Left == 1:
		return "left"
	case len(plan.Changes) == 1:
		return string('0' + plan.Changes[0].Cell.Floor.Char)
	}
	return ""
}

func TestRollback(t *testing.T) {
	for _, c := range []struct {
		story string
		since int
		want  string
	}{
		{"a=1 m=2 m=3 m=4", 0, "1"},
		{"a=1 m=2 m=3 m=4", 2, "2"},
		{"a=1 m=2", 2, ""},
		{"m=1 a=2", 0, "left"},
		{"m=1 a=2 m=3", 0, "2"},
		{"m=1 e=2 e=3 e<1", 0, "0"},
		{"m=1 e=2 e<1 e>2", 0, "left"},
		{"a=1 m=2 m<1", 0, ""},
		{"a=1 m=2 m<1", 2, ""},
		{"m=1 m=2 m<0", 1, ""},
		{"m=1 m=2 m<1", 0, "0"},
		{"a=1 m=2 m<1 m>2", 0, "1"},
		{"a=1 " + strings.Repeat("m=2 m=3 ", 100), 0, "1"},
		{"m=1 " + strings.Repeat("a=2 e=3 ", 100), 0, "left"},
	} {
		plan, err := history.PlanRollback(story(c.story), history.Rollback{Players: []history.Author{author("m")}, Since: minute(c.since)})
		if got := outcome(t, plan, err); got != c.want {
			t.Errorf("%.30s since %d: got %q, want %q", c.story, c.since, got, c.want)
		}
	}
}

func TestRestore(t *testing.T) {
	for words, want := range map[string]string{
		"m=1": "", "m=1 m<0": "1", "m=1 m<0 a=2": "left", "m=1 m<0 m>1": "", "m=1 e=2 e<1 m<0": "1",
	} {
		plan, err := history.PlanRestore(story(words))
		if got := outcome(t, plan, err); got != want {
			t.Errorf("%s: got %q, want %q", words, got, want)
		}
	}
}

func TestLastBuilder(t *testing.T) {
	for words, want := range map[string]string{"": "", "a=1 m=2": "m", "a=1 m=2 m<1": "a", "m=1 m<0": "", "a=1 m=2 m<1 m>2": "m"} {
		by, err := history.LastBuilder(story(words), world.Point{})
		if err != nil || (by == nil) != (want == "") || by != nil && by.Name != want {
			t.Errorf("%s: got %v, %v, want %q", words, by, err, want)
		}
	}
}
