package deltawire

import (
	"fmt"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// The methods that a server calls.
const (
	serverPing = iota
	serverPong
	serverTime
	serverKick
	serverChallenge
	serverChat
	serverAck
	serverRefuse
	serverSynced
	serverChecksum
	serverPiece
	serverChunk
	serverMoved
	serverShot
	serverPlaced
	serverPutObject
	serverMoveObject
	serverRemoveObject
	serverSetParam
	serverSetBlock
	serverSetCell
	serverDropped
	serverSettings
	serverExtension
	serverMoves
)

var serverMethods = [...]method{
	serverPing:      {"ping", normal, "", func(*reader) msg.Packet { return body(msg.Ping{}) }},
	serverPong:      {"pong", normal, "", func(*reader) msg.Packet { return body(msg.Pong{}) }},
	serverTime:      {"time", normal, "", func(*reader) msg.Packet { return body(msg.Time{}) }},
	serverKick:      {"kick", urgent, "reason:string", func(r *reader) msg.Packet { return body(msg.Kick{Reason: r.text()}) }},
	serverChallenge: {"challenge", urgent, "data:bytes", func(r *reader) msg.Packet { return body(msg.Challenge(r.exactly(32))) }},
	serverChat: {"chat", urgent, "id:16 text:string", func(r *reader) msg.Packet {
		return body(msg.Chat{From: r.id(), Text: r.text()})
	}},
	serverAck: {"ack", urgent, "seq:16", func(r *reader) msg.Packet { return body(msg.Ack{Seq: r.u16()}) }},
	serverRefuse: {"refuse", urgent, "seq:16 reason:string", func(r *reader) msg.Packet {
		return body(msg.Refuse{Seq: r.u16(), Reason: r.text()})
	}},
	serverSynced: {"synced", urgent, "", func(*reader) msg.Packet { return body(msg.Synced{}) }},
	serverChecksum: {"checksum", normal, pointArgs + "sum:32", func(r *reader) msg.Packet {
		return body(msg.Checksum{Pos: r.chunk(), Sum: r.next().Int})
	}},
	serverPiece: {"piece", normal, "data:bytes", func(r *reader) msg.Packet { r.piece(); return msg.Packet{} }},
	serverChunk: {"chunk", urgent, pointArgs + "data:bytes", (*reader).lastPiece},

	serverMoved: {"moved", urgent, "id:16 dir:8", func(r *reader) msg.Packet {
		return input(engine.Act{Actor: r.id(), Command: world.Move{Dir: r.dir()}})
	}},
	serverShot: {"shot", urgent, "id:16 dir:8", func(r *reader) msg.Packet {
		return input(engine.Act{Actor: r.id(), Command: world.Shoot{Dir: r.dir()}})
	}},
	serverPlaced: {"placed", urgent, "id:16" + placeArgs, func(r *reader) msg.Packet {
		return input(engine.Act{Actor: r.id(), Command: r.place()})
	}},

	serverPutObject: {"putobject", urgent, "id:16" + pointArgs + objectArgs, func(r *reader) msg.Packet {
		return input(engine.PutObject{Object: r.object(r.id(), r.point())})
	}},
	serverMoveObject: {"moveobject", urgent, "id:16" + pointArgs, func(r *reader) msg.Packet {
		return input(engine.MoveObject{ID: r.id(), To: r.point()})
	}},
	serverRemoveObject: {"removeobject", urgent, "id:16", func(r *reader) msg.Packet {
		return input(engine.RemoveObject{ID: r.id()})
	}},
	serverSetParam: {"setparam", urgent, pointArgs + "param:8", func(r *reader) msg.Packet {
		return input(engine.SetParam{At: r.point(), Param: r.u8()})
	}},
	serverSetBlock: {"setblock", urgent, placeArgs, func(r *reader) msg.Packet { return input(engine.SetBlock(r.place())) }},
	serverSetCell: {"setcell", urgent, pointArgs + "cell:bytes", func(r *reader) msg.Packet {
		return input(engine.SetCell{At: r.point(), Cell: world.CellFromBytes([10]byte(r.exactly(10)))})
	}},
	serverDropped:  {"dropped", urgent, pointArgs, func(r *reader) msg.Packet { return input(engine.UnloadChunk{Pos: r.chunk()}) }},
	serverSettings: {"settings", urgent, "data:bytes", (*reader).settings},

	serverExtension: {"extension", urgent, "data:bytes", func(r *reader) msg.Packet { return r.extension(msg.FromServer) }},
	serverMoves:     {"moves", batch, "data:bytes", (*reader).moves},
}

func body(b msg.Body) msg.Packet         { return msg.Packet{Body: b} }
func command(c world.Command) msg.Packet { return msg.Packet{Command: c} }
func input(in engine.Input) msg.Packet   { return msg.Packet{Input: in} }

func (r *reader) piece() {
	if r.pieces = append(r.pieces, r.next().Text...); len(r.pieces) > msg.MaxChunkData {
		r.pieces, r.err = nil, fmt.Errorf("the chunk is over the limit of %d bytes", msg.MaxChunkData)
	}
}

func (r *reader) lastPiece() msg.Packet {
	chunk := msg.Chunk{Pos: r.chunk()}
	r.piece()
	chunk.Data, r.pieces = r.pieces, nil
	return body(chunk)
}

func (r *reader) settings() msg.Packet {
	data := msg.NewReader([]byte(r.next().Text))
	settings := data.Settings()
	r.err = data.Err()
	return input(engine.SetSettings{Settings: settings})
}
