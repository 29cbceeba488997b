package overhaulwire

import (
	"errors"
	"fmt"
	"time"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// A Client is the client's end of a link. It is a [msg.Wire], ready as a zero value.
type Client struct {
	stream
	chunk     []byte // the chunk that is arriving
	chunkSize int    // its announced size; 0 between chunks
}

// Send implements [msg.Wire].
func (c *Client) Send(p msg.Packet) {
	switch m := p.Body.(type) {
	case msg.Login:
		c.out.U8(Magic).Text(m.Name).Text(m.Auth).I32(m.Version).Look(m.Look)
	case msg.Answer:
		c.begin(p.Stamp, idAnswer).Bytes(m[:])
	case msg.Ping:
		c.begin(p.Stamp, idPing)
	case msg.Pong:
		c.begin(p.Stamp, idPong)
	case msg.Want:
		c.begin(p.Stamp, idWant).Chunk(world.ChunkPos(m))
	case msg.Drop:
		c.begin(p.Stamp, idDrop).Chunk(world.ChunkPos(m))
	case msg.Resync:
		c.begin(p.Stamp, idResync).Point(world.Point(m))
	case msg.Sync:
		c.begin(p.Stamp, idSync)
	case nil:
		c.sendCommand(p)
	default:
		c.sendExtension(msg.AllCapabilities, p)
	}
}

func (c *Client) sendCommand(p msg.Packet) {
	switch m := p.Command.(type) {
	case world.Move:
		c.begin(p.Stamp, idMove+uint8(m.Dir&3))
	case world.Shoot:
		c.begin(p.Stamp, idShoot+uint8(m.Dir&3))
	case world.Place:
		c.begin(p.Stamp, idPlace).Place(m)
	case world.Respawn:
		c.begin(p.Stamp, idRespawn)
	case world.Say:
		c.begin(p.Stamp, idSay).Text(m.Text)
	case world.Dress:
		c.begin(p.Stamp, idDress).Look(m.Look).Text(m.Name)
	default:
		c.sendExtension(msg.AllCapabilities, p)
	}
}

// Receive implements [msg.Wire].
func (c *Client) Receive(_ time.Time, data []byte) ([]msg.Packet, error) {
	return c.receive(data, c.parse)
}

func (c *Client) parse(r *msg.Reader) (p msg.Packet, err error) {
	p.Stamp = r.U8()
	switch id := r.U8(); id {
	case idPing:
		p.Body = msg.Ping{}
	case idPong:
		p.Body = msg.Pong{}
	case idTime:
		p.Body = msg.Time{}
	case idSynced:
		p.Body = msg.Synced{}
	case idKick:
		p.Body = msg.Kick{Reason: r.Text()}
	case idChallenge:
		var challenge msg.Challenge
		r.Fill(challenge[:])
		p.Body = challenge
	case idChat:
		p.Body = msg.Chat{From: r.ID(), Text: r.Text()}
	case idAck:
		p.Body = msg.Ack{Seq: r.U16()}
	case idRefuse:
		p.Body = msg.Refuse{Seq: r.U16(), Reason: r.Text()}
	case idChecksum:
		p.Body = msg.Checksum{Pos: r.Chunk(), Sum: r.U32()}
	case idChunkStart, idChunkData, idChunkEnd:
		p.Body, err = c.parseChunk(id, r)
	case idMoved, idMoved + 1, idMoved + 2, idMoved + 3:
		p.Input = engine.Act{Actor: r.ID(), Command: world.Move{Dir: world.Dir(id & 3)}}
	case idShot, idShot + 1, idShot + 2, idShot + 3:
		p.Input = engine.Act{Actor: r.ID(), Command: world.Shoot{Dir: world.Dir(id & 3)}}
	case idPlaced:
		p.Input = placed(r.ID(), r.Place())
	case idExtension:
		return msg.AllCapabilities.Decode(msg.FromServer, p.Stamp, r.Bytes(int(r.U16())))
	default:
		p.Input, err = parsePatch(id, r)
	}
	return p, err
}

// placed returns a patch if the server is the sender, and otherwise a player's act.
func placed(by world.ID, place world.Place) engine.Input {
	if by == world.System {
		return engine.SetBlock(place)
	}
	return engine.Act{Actor: by, Command: place}
}

func parsePatch(id uint8, r *msg.Reader) (engine.Input, error) {
	switch id {
	case idSpawn:
		return engine.PutObject{Object: r.Spawn()}, nil
	case idSpawnFull:
		return engine.PutObject{Object: r.Object()}, nil
	case idDespawn:
		return engine.RemoveObject{ID: r.ID()}, nil
	case idMoveTo:
		return engine.MoveObject{ID: r.ID(), To: r.Point()}, nil
	case idSetParam:
		return engine.SetParam{At: r.Point(), Param: r.U8()}, nil
	case idSetCell:
		return engine.SetCell{At: r.Point(), Cell: r.Cell()}, nil
	case idDropped:
		return engine.UnloadChunk{Pos: r.Chunk()}, nil
	case idSettings:
		return engine.SetSettings{Settings: r.Settings()}, nil
	}
	return nil, fmt.Errorf("the server sent packet 0x%02X, which the overhaul protocol does not have", id)
}

func (c *Client) parseChunk(id uint8, r *msg.Reader) (msg.Body, error) {
	switch id {
	case idChunkStart:
		size := r.I32()
		if size <= 0 || size > msg.MaxChunkData {
			return nil, fmt.Errorf("the server announced a chunk of %d bytes; the limit is %d", size, msg.MaxChunkData)
		}
		c.chunk, c.chunkSize = nil, size
	case idChunkData:
		piece := r.Bytes(int(r.U16()) + 1)
		if len(c.chunk)+len(piece) > c.chunkSize {
			return nil, errors.New("the server sent more chunk data than it announced")
		}
		c.chunk = append(c.chunk, piece...)
	case idChunkEnd:
		chunk := msg.Chunk{Pos: r.Chunk(), Data: c.chunk}
		if r.Err() != nil || c.chunkSize == 0 || len(c.chunk) < c.chunkSize {
			return nil, fmt.Errorf("the server ended %v after %d of %d bytes", chunk.Pos, len(c.chunk), c.chunkSize)
		}
		c.chunk, c.chunkSize = nil, 0
		return chunk, nil
	}
	return nil, nil
}
