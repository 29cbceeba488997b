package irmo

import (
	"encoding/binary"
	"time"
)

const (
	// maxWindow is how many atoms may be unacknowledged: far short of the
	// 32,768 at which a 16-bit position would be ambiguous.
	maxWindow = 4096

	// An atom of up to smallAtom bytes goes out again with each of the next
	// spareCopies datagrams, among at most spareRoom bytes of such copies.
	smallAtom   = 300
	spareCopies = 3
	spareRoom   = 600
	// A batch of more than smallBatch bytes gets one copy, since such batches are most of the traffic.
	smallBatch = 24
	// On a path with no recent loss, copies after the first must fit in losslessRoom:
	// that covers a few players, and a crowd's atoms are not all sent four times.
	losslessRoom = 64
	// spareGap is how soon a datagram is sent only for the sake of copies:
	// under a tick, so that each tick has one.
	spareGap = 25 * time.Millisecond
	// streamGap is a little over a tick. An end that has had new atoms in each of two
	// ticks waits so long for more, before it sends a datagram with nothing new.
	streamGap = 45 * time.Millisecond
)

// copies returns how many spare copies an atom gets.
func (a outgoing) copies() uint8 {
	if a.batch && a.size > smallBatch {
		return 1
	}
	return spareCopies
}

// An instant is a time, as the age of the connection.
type instant = time.Duration

// A sent is an atom in the window.
type sent struct {
	outgoing
	spares      uint8   // copies still to send
	resent      bool    // by the timer, so that its round trip is unknown
	offset      uint32  // of its body, among all that were ever sent; it may wrap
	first, last instant // when it went out
}

// A window is the atoms that have been sent and not acknowledged.
type window struct {
	atoms       fifo[sent]
	bodies      fifo[byte]
	base        uint64 // the position of the first atom,
	offset      uint32 // and the offset of its body
	full        bool   // the last fill ran out of room
	repeatFirst bool   // the first atoms were just resent, and go once more
	congestion  congestion

	filledAt  instant // when new atoms last went out
	holdUntil instant // until when copies and acknowledgements wait for new atoms
}

// timer returns how long to wait for an acknowledgement.
func (w *window) timer() time.Duration { return w.congestion.timer + w.congestion.ackWait }

func (w *window) body(a *sent) []byte { return w.bodies.all()[a.offset-w.offset:][:a.size] }

// nullify makes null atoms of the changes to an object. They keep their positions,
// since the other end may have some of them already.
func (w *window) nullify(id uint16) {
	for i := range w.atoms.all() {
		if a := &w.atoms.all()[i]; a.kind == Change && binary.BigEndian.Uint16(w.body(a)[1:]) == id {
			a.kind = null
		}
	}
}

// end returns the position that the next atom will have.
func (w *window) end() uint64 { return w.base + uint64(w.atoms.len()) }

func (w *window) empty() bool { return w.end() == w.base }

// acknowledge drops the atoms before position ack, and reports whether there were any.
func (w *window) acknowledge(now instant, ack uint64) bool {
	if ack <= w.base {
		// The timer alone does not show a loss, since it also runs out for an end that is slow.
		if !w.empty() && now-w.atoms.all()[0].first >= w.timer()+ackDelay {
			w.congestion.lossyUntil = now + lossyTime
		}
		return false
	}
	done := w.atoms.all()[:ack-w.base]
	bytes, resent := 0, false
	for i := range done {
		bytes += int(done[i].size)
		resent = resent || done[i].resent
	}
	if !resent {
		w.congestion.sample(now, now-done[len(done)-1].first)
	}
	w.congestion.delivered(now, bytes, w.full)
	w.atoms.drop(len(done))
	w.bodies.drop(bytes)
	w.base, w.offset, w.repeatFirst = ack, w.offset+uint32(bytes), false
	return true
}

// overdue returns how many atoms at the start of the window to send again. An
// acknowledgement names only the first that is missing, so once that one is late, as
// many follow it as the congestion window allows. All later atoms wait for the first,
// so one datagram's worth is repeated again a tick later.
func (w *window) overdue(now instant) (n int) {
	atoms := w.atoms.all()
	if len(atoms) == 0 {
		return 0
	}
	switch waited := now - atoms[0].last; {
	case waited >= w.timer():
		w.congestion.expired(now)
	case waited >= spareGap && w.repeatFirst:
		w.repeatFirst = false
		for bytes := 0; n < len(atoms) && bytes+int(atoms[n].size) <= MaxAtom; n++ {
			bytes += int(atoms[n].size)
		}
		return n
	default:
		return 0
	}
	for bytes := 0; n < len(atoms) && bytes < w.congestion.limit; n++ {
		a := &atoms[n]
		a.last, a.spares, a.resent = now, a.copies(), true
		bytes += int(a.size)
	}
	w.repeatFirst = true
	return n
}

// fill moves atoms from the queue into the window while there is room.
func (w *window) fill(now instant, q *queue) {
	for {
		if w.full = w.bodies.len() >= w.congestion.limit || w.atoms.len() == maxWindow; w.full {
			return
		}
		offset := w.offset + uint32(w.bodies.len())
		a, ok := q.pop(&w.bodies)
		if !ok {
			return
		}
		w.atoms.push(sent{outgoing: a, offset: offset, first: now, last: now, spares: a.copies()})
	}
}

// noteFresh is called when new atoms go out.
func (w *window) noteFresh(now instant) {
	if since := now - w.filledAt; since >= spareGap && since < streamGap {
		w.holdUntil = now + streamGap
	}
	w.filledAt = now
}

// addSpares returns the index from which to send, given that the atoms from index
// fresh on are new and those below floor have just been resent. Spare copies of the
// small atoms before the new ones go too, so that losing them costs no round trip.
// With nothing new, copies are sent only if one is urgent.
func (w *window) addSpares(now instant, floor, fresh int) int {
	atoms := w.atoms.all()
	from, worthwhile := fresh, fresh < len(atoms)
	lossy, urgent := now < w.congestion.lossyUntil, false
	for i, bytes := fresh-1, 0; i >= floor; i-- {
		a, room := &atoms[i], spareRoom
		if a.spares < spareCopies && !lossy {
			room = losslessRoom
		}
		if bytes += int(a.size); bytes > room || a.spares == 0 || a.size > smallAtom || a.batch && !lossy {
			break
		}
		urgent = urgent || a.urgent && now-a.last >= spareGap && (lossy || now >= w.holdUntil)
		// Part of a datagram would not make up for its loss, unless the rest is large, and went in others.
		if i == floor || atoms[i-1].first != a.first || atoms[i-1].size > smallAtom {
			from, worthwhile = i, worthwhile || urgent
		}
	}
	if !worthwhile {
		return fresh
	}
	for i := from; i < fresh; i++ {
		atoms[i].last = now
		atoms[i].spares--
	}
	return from
}

// appendRuns adds to a packet as many of the atoms as fit, and returns how many.
func (w *window) appendRuns(packet []byte, atoms []sent) ([]byte, int) {
	run := 0 // where the last run starts
	for i := range atoms {
		kind, body := atoms[i].kind, w.body(&atoms[i])
		if kind == null {
			body = nil
		}
		if len(packet)+1+len(body)+checksumSize > MaxDatagram {
			return packet, i
		}
		if i > 0 && Kind(packet[run]>>runBits) == kind && packet[run]%maxRun < maxRun-1 {
			packet[run]++
		} else {
			run, packet = len(packet), append(packet, byte(kind)<<runBits)
		}
		packet = append(packet, body...)
	}
	return packet, len(atoms)
}
