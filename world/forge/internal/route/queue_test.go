package route

import (
	"slices"
	"testing"
)

func TestQueueGivesTheLowestPriorityFirst(t *testing.T) {
	var q queue
	q.push(9, 40)
	q.reset()
	for state, priority := range []int32{40, 7000, 3, 40} {
		q.push(int32(state), priority)
	}
	var got []int32
	for state, ok := q.pop(); ok; state, ok = q.pop() {
		if got = append(got, state); state == 3 {
			q.push(4, -5) // below all that have been taken
		}
	}
	if want := []int32{2, 3, 4, 0, 1}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
