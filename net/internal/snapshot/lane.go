package snapshot

import "time"

const (
	// laneRepeat is how long actions and chat wait before they ride again.
	laneRepeat = 100 * time.Millisecond
	// maxWaiting is how many of them are kept for an end that does not answer.
	maxWaiting = 256
	// maxChat is the most bytes of one line, which fits a datagram with room to spare.
	maxChat = 900
)

// A lane carries actions and chat, which are in no snapshot, once each and in
// order. They are numbered, and sent until the other end says that it heard them.
type lane struct {
	waiting [][]byte
	first   uint32 // the number of waiting[0]
	due     time.Time

	heard uint32
	owed  bool // the other end should be told heard
}

// add queues a packet, and reports whether there was room.
func (l *lane) add(p packet) bool {
	if len(l.waiting) == maxWaiting {
		return false
	}
	l.waiting, l.due = append(l.waiting, encode(p)), time.Time{}
	return true
}

// take returns the packets to send now. They fit in one datagram with an ack.
func (l *lane) take(now time.Time) (packets [][]byte) {
	if l.owed {
		packets, l.owed = append(packets, encode(&heard{l.heard})), false
	}
	if len(l.waiting) == 0 || now.Before(l.due) {
		return packets
	}
	l.due = now.Add(laneRepeat)
	packets = append(packets, encode(&numbered{l.first}))
	room := maxPacket - 32 // for the heard, the numbered and the ack
	for _, p := range l.waiting[:min(len(l.waiting), maxPackets/2)] {
		if room -= len(p); room < 0 {
			break
		}
		packets = append(packets, p)
	}
	return packets
}

// receive takes a datagram's packets, and returns them without the lane's own
// and without the actions and chat that came before.
func (l *lane) receive(packets []packet) (fresh []packet) {
	next := l.heard // with no numbers, they count as they come
	for _, p := range packets {
		switch p := p.(type) {
		case *heard:
			if n := p.count - l.first; 0 < n && n <= uint32(len(l.waiting)) {
				l.waiting, l.first = l.waiting[n:], p.count
			}
		case *numbered:
			next, l.owed = p.first, true
		case *action, *analog, *chat:
			if next == l.heard {
				fresh = append(fresh, p)
				l.heard++
			}
			next++
		default:
			fresh = append(fresh, p)
		}
	}
	return fresh
}
