package deltawire

import (
	"fmt"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// In a crowd nearly all that a client is sent is other players' moves, and the
// acknowledgements of its own among them. A call of "moves" carries a run of those, in
// order. An entry is an ID and a direction in 16 bits, unless it starts with one of these.
const (
	entryLongMove = 0xF0 // plus a direction; an ID follows
	entryStamp    = 0xF4 // the stamp of the later entries follows
	entryAck      = 0xF5 // a command's number follows
)

const (
	// minMoves is the shortest run that is worth one call.
	minMoves = 4
	// maxMoves keeps a call small enough, as a rule, to get spare copies.
	maxMoves = 128
)

// A move is a [msg.Move] and its stamp.
type move struct {
	msg.Move
	stamp uint8
}

// addMoves keeps p for a later call, and reports true, if it is moves or an acknowledgement.
func (s *Server) addMoves(p msg.Packet) bool {
	act, _ := p.Input.(engine.Act)
	if m, ok := act.Command.(world.Move); ok {
		s.keep(p.Stamp, msg.Move{Number: uint16(act.Actor), Dir: m.Dir})
	} else if ack, ok := p.Body.(msg.Ack); ok {
		s.keep(p.Stamp, msg.Move{Number: ack.Seq, Ack: true})
	} else if moves, ok := p.Body.(*msg.Moves); ok {
		s.keep(p.Stamp, *moves...)
	} else {
		return false
	}
	return true
}

func (s *Server) keep(stamp uint8, moves ...msg.Move) {
	for _, m := range moves {
		m.Dir &= 3
		if s.moves = append(s.moves, move{m, stamp}); len(s.moves) == maxMoves {
			s.callMoves()
		}
	}
}

// callMoves makes the calls for what addMoves has kept.
func (s *Server) callMoves() {
	moves := s.moves
	s.moves = s.moves[:0]
	if len(moves) >= minMoves && s.in.can.Has(msg.PackedMoves) {
		var room [3 * maxMoves]byte
		s.call(serverMoves, s.begin(moves[0].stamp).bytes(appendMoves(room[:0], moves)))
		return
	}
	for _, m := range moves {
		if args := s.begin(m.stamp).int(int(m.Number)); m.Ack {
			s.call(serverAck, args)
		} else {
			s.call(serverMoved, args.dir(m.Dir))
		}
	}
}

func appendMoves(b []byte, moves []move) []byte {
	stamp := moves[0].stamp
	for _, m := range moves {
		if m.stamp != stamp {
			b, stamp = append(b, entryStamp, m.stamp), m.stamp
		}
		switch {
		case m.Ack:
			b = append(b, entryAck, byte(m.Number>>8), byte(m.Number))
		case m.Number>>6 < entryLongMove:
			b = append(b, byte(m.Number>>6), byte(m.Number<<2)|byte(m.Dir))
		default:
			b = append(b, entryLongMove+byte(m.Dir), byte(m.Number>>8), byte(m.Number))
		}
	}
	return b
}

// moves adds a packet to r.packets for each entry, and so returns an empty one.
func (r *reader) moves() msg.Packet {
	data := msg.NewReader([]byte(r.next().Text))
	moved := func(id world.ID, dir uint8) {
		if r.discardMoves {
			return
		}
		r.packets = append(r.packets, msg.Packet{Stamp: r.stamp, Input: engine.Act{Actor: id, Command: world.Move{Dir: world.Dir(dir & 3)}}})
	}
	for data.Err() == nil && len(data.Rest()) > 0 {
		switch first := data.U8(); {
		case first < entryLongMove:
			second := data.U8()
			moved(world.ID(first)<<6|world.ID(second>>2), second)
		case first < entryStamp:
			moved(data.ID(), first)
		case first == entryStamp:
			r.stamp = data.U8()
		case first == entryAck:
			r.packets = append(r.packets, msg.Packet{Stamp: r.stamp, Body: msg.Ack{Seq: data.U16()}})
		default:
			data.Fail(fmt.Errorf("no entry starts with 0x%02X", first))
		}
	}
	r.err = data.Err()
	return msg.Packet{}
}
