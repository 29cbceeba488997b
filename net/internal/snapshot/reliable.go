package snapshot

import "time"

const (
	// resendEvery is how often unacknowledged actions and chat are sent again.
	resendEvery = 100 * time.Millisecond
	// maxWaiting is how many of them are kept for an end that does not answer.
	maxWaiting = 256
	// MaxChat is the most bytes of one line, which fits a datagram with room to spare.
	MaxChat = 900
)

// A reliableChannel carries actions and chat, which are in no snapshot, once each and
// in order. They are numbered, and sent until a [heard] packet counts them.
type reliableChannel struct {
	waiting [][]byte
	first   uint32 // the number of waiting[0]
	due     time.Time

	received uint32
	ackOwed  bool // a heard packet is due
}

// add queues a packet, and reports whether there was room.
func (r *reliableChannel) add(p packet) bool {
	if len(r.waiting) == maxWaiting {
		return false
	}
	r.waiting, r.due = append(r.waiting, encode(p)), time.Time{}
	return true
}

// take returns the packets to send now. They fit in one datagram with an ack.
func (r *reliableChannel) take(now time.Time) (packets [][]byte) {
	if r.ackOwed {
		packets, r.ackOwed = append(packets, encode(&heard{r.received})), false
	}
	if len(r.waiting) == 0 || now.Before(r.due) {
		return packets
	}
	r.due = now.Add(resendEvery)
	packets = append(packets, encode(&numbered{r.first}))
	room := maxPacket - 32 // for the heard, the numbered and the ack
	for _, p := range r.waiting[:min(len(r.waiting), maxPackets/2)] {
		if room -= len(p); room < 0 {
			break
		}
		packets = append(packets, p)
	}
	return packets
}

// receive takes a datagram's packets, and returns them without the channel's own and
// without actions and chat that are duplicates or out of order.
func (r *reliableChannel) receive(packets []packet) (fresh []packet) {
	next := r.received // with no numbers, they count as they come
	for _, p := range packets {
		switch p := p.(type) {
		case *heard:
			if n := p.count - r.first; 0 < n && n <= uint32(len(r.waiting)) {
				r.waiting, r.first = r.waiting[n:], p.count
			}
		case *numbered:
			next, r.ackOwed = p.first, true
		case *action, *analog, *chat:
			if next == r.received {
				fresh = append(fresh, p)
				r.received++
			}
			next++
		default:
			fresh = append(fresh, p)
		}
	}
	return fresh
}
