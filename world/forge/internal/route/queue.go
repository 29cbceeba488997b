package route

// A queue is a binary heap, lowest priority first. Routing spends most of its time
// here, and container/heap would allocate for each entry.
type queue []entry

type entry struct{ priority, state int32 }

func (q *queue) push(e entry) {
	*q = append(*q, e)
	heap, i := *q, len(*q)-1
	for ; i > 0 && heap[(i-1)/2].priority >= e.priority; i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i] = e
}

func (q *queue) pop() entry {
	heap := *q
	first, last, size := heap[0], heap[len(heap)-1], len(heap)-1
	i := 0
	for child := 1; child < size; child = 2*i + 1 {
		if child+1 < size && heap[child+1].priority < heap[child].priority {
			child++
		}
		if heap[child].priority >= last.priority {
			break
		}
		heap[i], i = heap[child], child
	}
	heap[i], *q = last, heap[:size]
	return first
}
