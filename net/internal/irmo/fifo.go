package irmo

// shrinkEvery is how often a fifo moves its items down before it considers a smaller array.
const shrinkEvery = 16

// A fifo is a queue that reuses its memory. It gives back what a burst needed, such as the
// one at login, since a server has several for each client.
type fifo[T any] struct {
	items       []T
	head        int
	moves, peak int // since it last considered shrinking
}

func (f *fifo[T]) all() []T { return f.items[f.head:] }

func (f *fifo[T]) len() int { return len(f.items) - f.head }

func (f *fifo[T]) push(items ...T) { f.items = append(f.items, items...) }

// drop removes the n oldest items.
func (f *fifo[T]) drop(n int) {
	if f.head += n; f.head > len(f.items)/2 {
		f.moves, f.peak = f.moves+1, max(f.peak, len(f.items))
		kept := copy(f.items, f.all())
		clear(f.items[kept:])
		f.items, f.head = f.items[:kept], 0
	}
	if f.moves == shrinkEvery {
		if cap(f.items) > 4*f.peak {
			f.items = append(make([]T, 0, 2*f.peak), f.items...)
		}
		f.moves, f.peak = 0, 0
	}
}
