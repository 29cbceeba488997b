package term

import "time"

// Flow control. SSH buffers megabytes before a write blocks, so a player on a slow
// link would see frames that are minutes old. The output therefore sends a status
// query after every queryInterval bytes, and pauses while too many are unanswered.
const (
	statusQuery   = "\x1b[5n"
	queryInterval = 8 << 10
	maxUnanswered = 3

	replyTimeout = 10 * time.Second
	closeTimeout = 2 * time.Second // for the last replies, and again for the last write
)

// A link is too slow for pictures once they have taken longer than slowFrame each,
// for slowTime on end. One stall counts for at most maxStall, so it is never enough.
const (
	slowFrame = 200 * time.Millisecond
	slowTime  = 2 * time.Second
	maxStall  = 1200 * time.Millisecond
)

// A batch is the frames between two status queries.
type batch struct {
	bytes    int
	pictures int           // how many of the frames were drawn with pictures
	began    time.Time     // when the write that ends it began
	writing  time.Duration // how long its writes blocked
}

// A flow follows how far the terminal has got with what was written.
type flow struct {
	replies    chan time.Time // when each status reply came
	current    batch
	unanswered []batch
	responsive bool // this terminal replies to status queries

	roundTrip time.Duration // the shortest so far
	lastReply time.Time
	slowFor   time.Duration
}

// wrote notes a write, and whether it ended with a status query.
func (f *flow) wrote(began time.Time, query bool) {
	f.current.began, f.current.writing = began, f.current.writing+time.Since(began)
	if !query {
		return
	}
	if !f.responsive {
		f.measure(f.current, f.current.writing) // the only sign of a slow link that there is
	}
	if f.responsive || len(f.unanswered) < maxUnanswered {
		f.unanswered = append(f.unanswered, f.current)
	}
	f.current = batch{}
}

// await returns when at most limit queries are unanswered. After the
// timeout it assumes that the terminal does not reply.
func (f *flow) await(limit int, timeout time.Duration, quit <-chan struct{}) {
	for len(f.replies) > 0 || f.responsive && len(f.unanswered) > limit {
		select {
		case at := <-f.replies:
			f.replied(at)
		case <-time.After(timeout):
			f.responsive, f.unanswered = false, nil
		case <-quit:
			return
		}
	}
}

// replied measures the oldest unanswered batch. The link was busy with it from when it
// was written, or the one before was done. A long round trip alone is not slowness.
func (f *flow) replied(at time.Time) {
	if f.responsive = true; len(f.unanswered) == 0 {
		return
	}
	b := f.unanswered[0]
	if delay := at.Sub(b.began); f.lastReply.IsZero() || delay < f.roundTrip {
		f.roundTrip = delay
	}
	f.measure(b, min(at.Sub(b.began)-f.roundTrip, at.Sub(f.lastReply)))
	f.unanswered, f.lastReply = f.unanswered[1:], at
}

func (f *flow) measure(b batch, took time.Duration) {
	if b.pictures > 0 && took > time.Duration(b.pictures)*slowFrame {
		f.slowFor += min(took, maxStall)
	} else {
		f.slowFor = 0
	}
}

// takeTooSlow reports whether the link has proved too slow for pictures, and if so starts measuring afresh.
func (f *flow) takeTooSlow() bool {
	if f.slowFor < slowTime {
		return false
	}
	f.slowFor = 0
	for i := range f.unanswered {
		f.unanswered[i].pictures = 0
	}
	return true
}
