package deltawire

import (
	"crypto/rand"
	"net/netip"
	"time"

	"github.com/px64/px64/net/internal/irmo"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// An Acceptor answers the datagrams of addresses that have no [Server] yet.
type Acceptor struct{ acceptor *irmo.Acceptor }

// NewAcceptor returns an acceptor with a fresh key for its cookies.
func NewAcceptor(now time.Time) Acceptor {
	var key [32]byte
	rand.Read(key[:])
	return Acceptor{irmo.NewAcceptor(now, config, key)}
}

// Receive returns an answer to send back, or the end of a new link, or neither.
func (a Acceptor) Receive(now time.Time, from netip.AddrPort, datagram []byte) (answer []byte, s *Server) {
	answer, conn := a.acceptor.Receive(now, from, datagram)
	if conn != nil {
		s = &Server{end: end{conn: conn}}
	}
	return answer, s
}

// TakeDrops counts the datagrams that the acceptor has dropped since the last call.
func (a Acceptor) TakeDrops() irmo.Drops { return a.acceptor.TakeDrops() }

// A Server is the server's end of a link. It is a [msg.Wire].
type Server struct {
	end
	moves []move // sent, and not yet made into calls
}

// Receive implements [msg.Wire].
func (s *Server) Receive(now time.Time, datagram []byte) ([]msg.Packet, error) {
	return s.receive(now, datagram, clientMethods[:])
}

// Send implements [msg.Wire].
func (s *Server) Send(p msg.Packet) {
	if s.addMoves(p) {
		return
	}
	s.callMoves()
	switch args := s.begin(p.Stamp); m := p.Body.(type) {
	case nil:
		s.sendInput(args, p)
	case msg.RosterUpdate:
		s.updateRoster(world.Object(m))
	case msg.RosterRemove:
		s.conn.Destroy(uint16(m))
	case msg.Ping:
		s.call(serverPing, args)
	case msg.Pong:
		s.call(serverPong, args)
	case msg.Time:
		s.call(serverTime, args)
	case msg.Kick:
		s.call(serverKick, args.text(m.Reason))
	case msg.Challenge:
		s.call(serverChallenge, args.bytes(m[:]))
	case msg.Chat:
		s.call(serverChat, args.id(m.From).text(m.Text))
	case msg.Refuse:
		s.call(serverRefuse, args.int(int(m.Seq)).text(m.Reason))
	case msg.Synced:
		s.call(serverSynced, args)
	case msg.Checksum:
		s.call(serverChecksum, args.chunk(m.Pos).add(irmo.Int(m.Sum)))
	case msg.Chunk:
		s.sendChunk(p.Stamp, m)
	default:
		s.callExtension(serverExtension, p)
	}
}

// Transmit implements [msg.Wire].
func (s *Server) Transmit(now time.Time) ([][]byte, error) {
	s.callMoves()
	s.conn.SetAckWait(clientWait(s.conn.LocalObjects()))
	return s.end.Transmit(now)
}

// Close implements [msg.Wire].
func (s *Server) Close() {
	s.callMoves()
	s.end.Close()
}

// maxPiece is the most chunk data that fits an atom, beside a method byte, a
// stamp, a position and a length.
const maxPiece = irmo.MaxAtom - (1 + 1 + 8 + 2)

func (s *Server) sendChunk(stamp uint8, m msg.Chunk) {
	for ; len(m.Data) > maxPiece; m.Data = m.Data[maxPiece:] {
		s.call(serverPiece, s.begin(stamp).bytes(m.Data[:maxPiece]))
	}
	s.call(serverChunk, s.begin(stamp).chunk(m.Pos).bytes(m.Data))
}

func (s *Server) sendAct(args *values, command world.Command) {
	switch c := command.(type) {
	case world.Shoot:
		s.call(serverShot, args.dir(c.Dir))
	case world.Place:
		s.call(serverPlaced, args.place(c))
	}
}

func (s *Server) sendInput(args *values, p msg.Packet) {
	switch in := p.Input.(type) {
	case engine.Act:
		s.sendAct(args.id(in.Actor), in.Command)
	case engine.PutObject:
		s.call(serverPutObject, args.id(in.Object.ID).point(in.Object.At).object(in.Object))
	case engine.MoveObject:
		s.call(serverMoveObject, args.id(in.ID).point(in.To))
	case engine.RemoveObject:
		s.call(serverRemoveObject, args.id(in.ID))
	case engine.SetParam:
		s.call(serverSetParam, args.point(in.At).int(int(in.Param)))
	case engine.SetBlock:
		s.call(serverSetBlock, args.place(world.Place(in)))
	case engine.SetCell:
		cell := in.Cell.Bytes()
		s.call(serverSetCell, args.point(in.At).bytes(cell[:]))
	case engine.UnloadChunk:
		s.call(serverDropped, args.chunk(in.Pos))
	case engine.SetSettings:
		s.call(serverSettings, args.bytes(*new(msg.Fields).Settings(in.Settings)))
	default:
		s.callExtension(serverExtension, p)
	}
}
