package route

// A queue holds states, and gives out first the one with the lowest priority, or of
// several the newest. Priorities are small numbers, so it keeps a list for each, which is
// much faster than a heap. The zero queue is empty.
type queue struct {
	newest    []int32 // for each priority, a link to the first entry of its list
	entries   []entry
	low, high int32 // all lists are empty but for those from low up to, and not including, high
}

// An entry is a state in a list. A link is 1 plus an index into the entries, or 0 for none.
type entry struct{ state, next int32 }

func (q *queue) reset() {
	clear(q.newest[q.low:q.high])
	q.entries, q.low, q.high = q.entries[:0], 0, 0
}

// push adds a state. A priority below 0 counts as 0.
func (q *queue) push(state, priority int32) {
	priority = max(priority, 0)
	if missing := int(priority) + 1 - len(q.newest); missing > 0 {
		q.newest = append(q.newest, make([]int32, missing)...)
	}
	if q.low == q.high {
		q.low, q.high = priority, priority
	}
	q.low, q.high = min(q.low, priority), max(q.high, priority+1)
	q.entries = append(q.entries, entry{state, q.newest[priority]})
	q.newest[priority] = int32(len(q.entries))
}

// pop removes the first state, and reports whether there was one.
func (q *queue) pop() (state int32, ok bool) {
	for i, link := range q.newest[q.low:q.high] {
		if link != 0 {
			first := q.entries[link-1]
			q.low += int32(i)
			q.newest[q.low] = first.next
			return first.state, true
		}
	}
	return 0, false
}
