package deltawire

import (
	"errors"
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
)

var reports = [...]method{
	tellPing:      {"ping", patient, "", func(*reader) msg.Body { return msg.Ping{} }},
	tellPong:      {"pong", patient, "", func(*reader) msg.Body { return msg.Pong{} }},
	tellTime:      {"time", patient, "", func(*reader) msg.Body { return msg.Time{} }},
	tellKick:      {"kick", urgent, "reason:string", func(r *reader) msg.Body { return msg.Kick{Reason: r.text()} }},
	tellChallenge: {"challenge", urgent, "data:bytes", func(r *reader) msg.Body { return msg.Challenge(r.exactly(32)) }},
	tellChat: {"chat", urgent, "id:16 text:string", func(r *reader) msg.Body {
		return msg.Chat{From: r.id(), Text: r.text()}
	}},
	tellAck: {"ack", urgent, "seq:16", func(r *reader) msg.Body { return msg.Ack{Seq: r.u16()} }},
	tellRefuse: {"refuse", urgent, "seq:16 reason:string", func(r *reader) msg.Body {
		return msg.Refuse{Seq: r.u16(), Reason: r.text()}
	}},
	tellSynced: {"synced", urgent, "", func(*reader) msg.Body { return msg.Synced{} }},
	tellChecksum: {"checksum", patient, pointArgs + "sum:32", func(r *reader) msg.Body {
		return msg.Checksum{Pos: r.chunk(), Sum: r.next().Int}
	}},
	tellPiece: {"piece", patient, "data:bytes", func(r *reader) msg.Body { r.piece(); return nil }},
	tellChunk: {"chunk", urgent, pointArgs + "data:bytes", (*reader).lastPiece},

	tellMoved: {"moved", urgent, "id:16 dir:8", func(r *reader) msg.Body {
		return msg.Act{Actor: r.id(), Command: world.Move{Dir: r.dir()}}
	}},
	tellShot: {"shot", urgent, "id:16 dir:8", func(r *reader) msg.Body {
		return msg.Act{Actor: r.id(), Command: world.Shoot{Dir: r.dir()}}
	}},
	tellPlaced: {"placed", urgent, "id:16" + placeArgs, func(r *reader) msg.Body {
		return msg.Act{Actor: r.id(), Command: r.place()}
	}},

	tellPutObject: {"putobject", urgent, "id:16" + pointArgs + traitArgs, func(r *reader) msg.Body {
		return patch(engine.PutObject{Object: r.object(r.id(), r.point())})
	}},
	tellMoveObject: {"moveobject", urgent, "id:16" + pointArgs, func(r *reader) msg.Body {
		return patch(engine.MoveObject{ID: r.id(), To: r.point()})
	}},
	tellRemoveObject: {"removeobject", urgent, "id:16", func(r *reader) msg.Body {
		return patch(engine.RemoveObject{ID: r.id()})
	}},
	tellSetParam: {"setparam", urgent, pointArgs + "param:8", func(r *reader) msg.Body {
		return patch(engine.SetParam{At: r.point(), Param: r.u8()})
	}},
	tellSetBlock: {"setblock", urgent, placeArgs, func(r *reader) msg.Body { return patch(engine.SetBlock(r.place())) }},
	tellSetCell: {"setcell", urgent, pointArgs + "cell:bytes", func(r *reader) msg.Body {
		return patch(engine.SetCell{At: r.point(), Cell: world.CellFromBytes([10]byte(r.exactly(10)))})
	}},
	tellDropped:  {"dropped", urgent, pointArgs, func(r *reader) msg.Body { return patch(engine.UnloadChunk{Pos: r.chunk()}) }},
	tellSettings: {"settings", urgent, "data:bytes", (*reader).settings},
}

func patch(in engine.Input) msg.Body { return msg.Patch{Input: in} }

func (r *reader) piece() {
	if r.pieces = append(r.pieces, r.next().Text...); len(r.pieces) > msg.MaxChunkData {
		r.pieces, r.err = nil, fmt.Errorf("the chunk is over the limit of %d bytes", msg.MaxChunkData)
	}
}

func (r *reader) lastPiece() msg.Body {
	chunk := msg.Chunk{Pos: r.chunk()}
	r.piece()
	chunk.Data, r.pieces = r.pieces, nil
	return chunk
}

func (r *reader) settings() msg.Body {
	data := msg.Reader{Data: []byte(r.next().Text)}
	settings, err := data.Settings()
	if r.err = err; data.Short {
		r.err = errors.New("the settings are cut short")
	}
	return patch(engine.SetSettings{Settings: settings})
}
