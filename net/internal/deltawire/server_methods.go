package deltawire

import (
	"fmt"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// The methods that a server calls.
const (
	tellPing = iota
	tellPong
	tellTime
	tellKick
	tellChallenge
	tellChat
	tellAck
	tellRefuse
	tellSynced
	tellChecksum
	tellPiece
	tellChunk
	tellMoved
	tellShot
	tellPlaced
	tellPutObject
	tellMoveObject
	tellRemoveObject
	tellSetParam
	tellSetBlock
	tellSetCell
	tellDropped
	tellSettings
	tellExtension
)

var reports = [...]method{
	tellPing:      {"ping", patient, "", func(*reader) msg.Packet { return body(msg.Ping{}) }},
	tellPong:      {"pong", patient, "", func(*reader) msg.Packet { return body(msg.Pong{}) }},
	tellTime:      {"time", patient, "", func(*reader) msg.Packet { return body(msg.Time{}) }},
	tellKick:      {"kick", urgent, "reason:string", func(r *reader) msg.Packet { return body(msg.Kick{Reason: r.text()}) }},
	tellChallenge: {"challenge", urgent, "data:bytes", func(r *reader) msg.Packet { return body(msg.Challenge(r.exactly(32))) }},
	tellChat: {"chat", urgent, "id:16 text:string", func(r *reader) msg.Packet {
		return body(msg.Chat{From: r.id(), Text: r.text()})
	}},
	tellAck: {"ack", urgent, "seq:16", func(r *reader) msg.Packet { return body(msg.Ack{Seq: r.u16()}) }},
	tellRefuse: {"refuse", urgent, "seq:16 reason:string", func(r *reader) msg.Packet {
		return body(msg.Refuse{Seq: r.u16(), Reason: r.text()})
	}},
	tellSynced: {"synced", urgent, "", func(*reader) msg.Packet { return body(msg.Synced{}) }},
	tellChecksum: {"checksum", patient, pointArgs + "sum:32", func(r *reader) msg.Packet {
		return body(msg.Checksum{Pos: r.chunk(), Sum: r.next().Int})
	}},
	tellPiece: {"piece", patient, "data:bytes", func(r *reader) msg.Packet { r.piece(); return msg.Packet{} }},
	tellChunk: {"chunk", urgent, pointArgs + "data:bytes", (*reader).lastPiece},

	tellMoved: {"moved", urgent, "id:16 dir:8", func(r *reader) msg.Packet {
		return input(engine.Act{Actor: r.id(), Command: world.Move{Dir: r.dir()}})
	}},
	tellShot: {"shot", urgent, "id:16 dir:8", func(r *reader) msg.Packet {
		return input(engine.Act{Actor: r.id(), Command: world.Shoot{Dir: r.dir()}})
	}},
	tellPlaced: {"placed", urgent, "id:16" + placeArgs, func(r *reader) msg.Packet {
		return input(engine.Act{Actor: r.id(), Command: r.place()})
	}},

	tellPutObject: {"putobject", urgent, "id:16" + pointArgs + traitArgs, func(r *reader) msg.Packet {
		return input(engine.PutObject{Object: r.object(r.id(), r.point())})
	}},
	tellMoveObject: {"moveobject", urgent, "id:16" + pointArgs, func(r *reader) msg.Packet {
		return input(engine.MoveObject{ID: r.id(), To: r.point()})
	}},
	tellRemoveObject: {"removeobject", urgent, "id:16", func(r *reader) msg.Packet {
		return input(engine.RemoveObject{ID: r.id()})
	}},
	tellSetParam: {"setparam", urgent, pointArgs + "param:8", func(r *reader) msg.Packet {
		return input(engine.SetParam{At: r.point(), Param: r.u8()})
	}},
	tellSetBlock: {"setblock", urgent, placeArgs, func(r *reader) msg.Packet { return input(engine.SetBlock(r.place())) }},
	tellSetCell: {"setcell", urgent, pointArgs + "cell:bytes", func(r *reader) msg.Packet {
		return input(engine.SetCell{At: r.point(), Cell: world.CellFromBytes([10]byte(r.exactly(10)))})
	}},
	tellDropped:  {"dropped", urgent, pointArgs, func(r *reader) msg.Packet { return input(engine.UnloadChunk{Pos: r.chunk()}) }},
	tellSettings: {"settings", urgent, "data:bytes", (*reader).settings},

	tellExtension: {"extension", urgent, "data:bytes", func(r *reader) msg.Packet { return r.extension(msg.FromServer) }},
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
