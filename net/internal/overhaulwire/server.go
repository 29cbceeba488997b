package overhaulwire

import (
	"fmt"
	"slices"
	"time"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// A Server is the server's end of a link. It is a [msg.Wire], ready as a zero value.
type Server struct {
	stream
	loggedIn bool
	version  int
	can      msg.Capabilities
}

// Receive implements [msg.Wire].
func (s *Server) Receive(_ time.Time, data []byte) ([]msg.Packet, error) {
	return s.receive(data, s.parse)
}

func (s *Server) parseLogin(r *msg.Reader) (msg.Body, error) {
	if magic := r.U8(); magic != Magic {
		return nil, fmt.Errorf("a login starts with 0x%02X, not 0x%02X", Magic, magic)
	}
	login := msg.Login{Name: r.Text(), Auth: r.Text(), Version: r.I32(), Look: r.Look()}
	s.loggedIn, s.version, s.can = r.Err() == nil, login.Version, login.Capabilities()
	return login, nil
}

func (s *Server) parse(r *msg.Reader) (p msg.Packet, err error) {
	if !s.loggedIn {
		p.Body, err = s.parseLogin(r)
		return p, err
	}
	p.Stamp = r.U8()
	switch id := r.U8(); {
	case id == idPing:
		p.Body = msg.Ping{}
	case id == idPong:
		p.Body = msg.Pong{}
	case id == idAnswer:
		var answer msg.Answer
		r.Fill(answer[:])
		p.Body = answer
	case id == idWant:
		p.Body = msg.Want(r.Chunk())
	case id == idResync:
		p.Body = msg.Resync(r.Point())
	case id&^3 == idMove:
		p.Command = world.Move{Dir: world.Dir(id & 3)}
	case id == idPlace:
		p.Command = r.Place()
	case id == idRespawn:
		p.Command = world.Respawn{}
	case id == idSay:
		p.Command = world.Say{Text: r.Text()}
	case id == idDress:
		p.Command = world.Dress{Look: r.Look(), Name: r.Text()}
	case id == idDrop && s.can.Has(msg.DropChunks):
		p.Body = msg.Drop(r.Chunk())
	case id == idSync && s.can.Has(msg.Syncs):
		p.Body = msg.Sync{}
	case id&^3 == idShoot && s.can.Has(msg.Shots):
		p.Command = world.Shoot{Dir: world.Dir(id & 3)}
	case id == idExtension && s.can.Has(msg.Extensions):
		return s.can.Decode(msg.FromClient, p.Stamp, r.Bytes(int(r.U16())))
	default:
		err = fmt.Errorf("packet 0x%02X is not one that a version %d client sends", id, s.version)
	}
	return p, err
}

// Send implements [msg.Wire].
func (s *Server) Send(p msg.Packet) {
	switch m := p.Body.(type) {
	case nil:
		s.sendInput(p.Stamp, p.Input)
	case msg.Ping:
		s.begin(p.Stamp, idPing)
	case msg.Pong:
		s.begin(p.Stamp, idPong)
	case msg.Time:
		s.begin(p.Stamp, idTime)
	case msg.Kick:
		s.begin(p.Stamp, idKick).Text(m.Reason)
	case msg.Challenge:
		s.begin(p.Stamp, idChallenge).Bytes(m[:])
	case msg.Chat:
		s.begin(p.Stamp, idChat).ID(m.From).Text(m.Text)
	case msg.Chunk:
		s.begin(p.Stamp, idChunkStart).I32(len(m.Data))
		for piece := range slices.Chunk(m.Data, maxPiece) {
			s.begin(p.Stamp, idChunkData).U16(uint16(len(piece) - 1)).Bytes(piece)
		}
		s.begin(p.Stamp, idChunkEnd).Chunk(m.Pos)
	case msg.Ack:
		s.beginIf(msg.Acks, p.Stamp, idAck).U16(m.Seq)
	case msg.Refuse:
		s.beginIf(msg.Acks, p.Stamp, idRefuse).U16(m.Seq).Text(m.Reason)
	case msg.Synced:
		s.beginIf(msg.Syncs, p.Stamp, idSynced)
	case msg.Checksum:
		s.beginIf(msg.Checksums, p.Stamp, idChecksum).Chunk(m.Pos).U32(m.Sum)
	default:
		s.sendExtension(s.can, p)
	}
}

// beginIf starts a packet that needs a capability. If the client lacks it, the
// packet is discarded.
func (s *Server) beginIf(need msg.Capabilities, stamp, id uint8) *msg.Fields {
	if !s.can.Has(need) {
		return new(msg.Fields)
	}
	return s.begin(stamp, id)
}

func (s *Server) sendAct(stamp uint8, act engine.Act) {
	switch c := act.Command.(type) {
	case world.Move:
		s.begin(stamp, idMoved+uint8(c.Dir&3)).ID(act.Actor)
	case world.Place:
		s.begin(stamp, idPlaced).ID(act.Actor).Place(c)
	case world.Shoot:
		s.beginIf(msg.Shots, stamp, idShot+uint8(c.Dir&3)).ID(act.Actor)
	}
}

func (s *Server) sendInput(stamp uint8, input engine.Input) {
	switch in := input.(type) {
	case engine.Act:
		s.sendAct(stamp, in)
	case engine.PutObject:
		if !s.can.Has(msg.FullState) {
			s.begin(stamp, idSpawn).Spawn(in.Object)
		} else {
			s.begin(stamp, idSpawnFull).Object(in.Object)
		}
	case engine.RemoveObject:
		s.begin(stamp, idDespawn).ID(in.ID)
	case engine.MoveObject:
		s.begin(stamp, idMoveTo).ID(in.ID).Point(in.To)
	case engine.SetParam:
		s.begin(stamp, idSetParam).Point(in.At).U8(in.Param)
	case engine.SetBlock:
		s.begin(stamp, idPlaced).ID(world.System).Place(world.Place(in))
	case engine.SetCell:
		s.beginIf(msg.FullState, stamp, idSetCell).Point(in.At).Cell(in.Cell)
	case engine.UnloadChunk:
		s.beginIf(msg.DropChunks, stamp, idDropped).Chunk(in.Pos)
	case engine.SetSettings:
		s.beginIf(msg.Settings, stamp, idSettings).Settings(in.Settings)
	default:
		s.sendExtension(s.can, msg.Packet{Stamp: stamp, Input: input})
	}
}
