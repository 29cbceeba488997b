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
	s.loggedIn, s.version = !r.Short, login.Version
	return login, nil
}

func (s *Server) parse(r *msg.Reader) (p msg.Packet, err error) {
	if !s.loggedIn {
		p.Body, err = s.parseLogin(r)
		return p, err
	}
	p.Stamp = r.U8()
	id := r.U8()
	if p.Body = parseRequest(id, r); p.Body == nil && s.version >= msg.Version2 {
		p.Body = parseRequest2(id, r)
	}
	if p.Body == nil {
		err = fmt.Errorf("packet 0x%02X is not one that a version %d client sends", id, s.version)
	}
	return p, err
}

func parseRequest(id uint8, r *msg.Reader) msg.Body {
	switch id {
	case idPing:
		return msg.Ping{}
	case idPong:
		return msg.Pong{}
	case idAnswer:
		var answer msg.Answer
		r.Fill(answer[:])
		return answer
	case idWant:
		return msg.Want(r.Chunk())
	case idResync:
		return msg.Resync(r.Point())
	case idMove, idMove + 1, idMove + 2, idMove + 3:
		return msg.Do{Command: world.Move{Dir: world.Dir(id & 3)}}
	case idPlace:
		return msg.Do{Command: r.Place()}
	case idRespawn:
		return msg.Do{Command: world.Respawn{}}
	case idSay:
		return msg.Do{Command: world.Say{Text: r.Text()}}
	case idDress:
		return msg.Do{Command: world.Dress{Look: r.Look(), Name: r.Text()}}
	}
	return nil
}

func parseRequest2(id uint8, r *msg.Reader) msg.Body {
	switch id {
	case idDrop:
		return msg.Drop(r.Chunk())
	case idSync:
		return msg.Sync{}
	case idShoot, idShoot + 1, idShoot + 2, idShoot + 3:
		return msg.Do{Command: world.Shoot{Dir: world.Dir(id & 3)}}
	}
	return nil
}

// Send implements [msg.Wire]. A message that the client's version lacks is left out.
func (s *Server) Send(p msg.Packet) {
	switch m := p.Body.(type) {
	case msg.Act:
		s.sendAct(p.Stamp, m)
	case msg.Patch:
		s.sendPatch(p.Stamp, m.Input)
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
		s.begin2(p.Stamp, idAck).U16(m.Seq)
	case msg.Refuse:
		s.begin2(p.Stamp, idRefuse).U16(m.Seq).Text(m.Reason)
	case msg.Synced:
		s.begin2(p.Stamp, idSynced)
	case msg.Checksum:
		s.begin2(p.Stamp, idChecksum).Chunk(m.Pos).U32(m.Sum)
	}
}

// begin2 starts a packet of version 2. For a version 1 client it goes nowhere.
func (s *Server) begin2(stamp, id uint8) *msg.Fields {
	if s.version < msg.Version2 {
		return new(msg.Fields)
	}
	return s.begin(stamp, id)
}

func (s *Server) sendAct(stamp uint8, act msg.Act) {
	switch c := act.Command.(type) {
	case world.Move:
		s.begin(stamp, idMoved+uint8(c.Dir&3)).ID(act.Actor)
	case world.Place:
		s.begin(stamp, idPlaced).ID(act.Actor).Place(c)
	case world.Shoot:
		s.begin2(stamp, idShot+uint8(c.Dir&3)).ID(act.Actor)
	}
}

func (s *Server) sendPatch(stamp uint8, patch engine.Input) {
	switch in := patch.(type) {
	case engine.PutObject:
		if s.version < msg.Version2 {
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
		s.begin2(stamp, idSetCell).Point(in.At).Cell(in.Cell)
	case engine.UnloadChunk:
		s.begin2(stamp, idDropped).Chunk(in.Pos)
	case engine.SetSettings:
		s.begin2(stamp, idSettings).Settings(in.Settings)
	}
}
