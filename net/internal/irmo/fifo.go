package irmo

// A fifo is a queue that reuses its memory.
type fifo[T any] struct {
	items []T
	head  int
}

func (f *fifo[T]) all() []T { return f.items[f.head:] }

func (f *fifo[T]) len() int { return len(f.items) - f.head }

func (f *fifo[T]) push(items ...T) { f.items = append(f.items, items...) }

// drop removes the n oldest items.
func (f *fifo[T]) drop(n int) {
	if f.head += n; f.head > len(f.items)/2 {
		kept := copy(f.items, f.all())
		clear(f.items[kept:])
		f.items, f.head = f.items[:kept], 0
	}
}
