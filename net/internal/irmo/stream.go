package irmo

import (
	"encoding/binary"

	"github.com/px64/px64/internal/binread"
)

// A stream is the atoms of a connection in both directions, and the packets that
// carry them. [Conn] adds the handshake, the time-outs and the closing.
type stream struct {
	side   side
	secret cookie

	queue  queue
	window window
	inbox  inbox

	acksOwed int
	ackAfter instant // until when an acknowledgement waits for atoms to go with
}

// appendDatagrams appends the datagrams of an open connection.
func (s *stream) appendDatagrams(now instant, datagrams [][]byte) [][]byte {
	w := &s.window
	before := len(datagrams)
	overdue, fresh := w.overdue(now), w.atoms.len()
	if w.fill(now, &s.queue); w.atoms.len() > fresh && s.side == client {
		w.noteFresh(now)
	}
	if from := w.addSpares(now, overdue, fresh); from > overdue {
		datagrams = s.pack(datagrams, 0, overdue)
		datagrams = s.pack(datagrams, from, w.atoms.len())
	} else {
		datagrams = s.pack(datagrams, 0, w.atoms.len())
	}
	if s.acksOwed > 0 && len(datagrams) == before && now >= s.ackAfter && (s.acksOwed > 1 || now >= w.holdUntil) {
		datagrams = append(datagrams, s.headerOnly(flagACK))
	}
	if s.acksOwed > 0 && len(datagrams) > before {
		s.acksOwed--
	}
	return datagrams
}

// pack appends datagrams that hold the window's atoms from one index up to another.
func (s *stream) pack(datagrams [][]byte, from, to int) [][]byte {
	for from < to {
		h := header{flagACK | flagAtoms, s.inbox.next, s.window.base + uint64(from)}
		var room [MaxDatagram]byte
		packet, n := s.window.appendRuns(h.append(room[:0]), s.window.atoms.all()[from:to])
		datagrams, from = append(datagrams, s.withChecksum(h, packet)), from+n
	}
	return datagrams
}

// headerOnly returns a datagram with no atoms.
func (s *stream) headerOnly(f flags) []byte {
	h := header{f, s.inbox.next, s.window.end()}
	return s.withChecksum(h, h.append(make([]byte, 0, headerSize)))
}

// withChecksum returns a copy of a packet with its checksum.
func (s *stream) withChecksum(h header, packet []byte) []byte {
	datagram := append(make([]byte, 0, len(packet)+checksumSize), packet...)
	return binary.BigEndian.AppendUint32(datagram, checksum(s.secret, s.side, h, datagram))
}

// verify returns a packet's header and its runs of atoms, if its checksum is right.
func (s *stream) verify(datagram []byte) (h header, runs []byte, ok bool) {
	if s.secret == (cookie{}) || len(datagram) < headerSize+checksumSize || len(datagram) > MaxDatagram {
		return h, nil, false
	}
	packet, check := datagram[:len(datagram)-checksumSize], datagram[len(datagram)-checksumSize:]
	r := binread.BigEndian(packet)
	h = header{flags(r.U16()), widen(r.U16(), s.window.base), widen(r.U16(), s.inbox.next)}
	return h, r.Rest(), binary.BigEndian.Uint32(check) == checksum(s.secret, s.side^1, h, packet)
}

// scheduleAck arranges to acknowledge a packet's atoms.
func (s *stream) scheduleAck(now instant, count, largest int) {
	switch {
	case largest > smallAtom: // large atoms get no spare copies, so acknowledge twice in case one is lost
		s.acksOwed = 2
	case count > 0 && s.acksOwed == 0:
		s.acksOwed = 1
		if s.side == server { // wait for the next tick, which most likely has atoms to send
			s.ackAfter = now + 1
		}
	}
}
