package host

import (
	"slices"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// A patcher sends one client the patches and chunks that make its result for a
// tick equal the server's.
type patcher struct{ peer *Peer }

// correct sends the client what a check found it to lack at the end of tick t.
func (pt patcher) correct(t world.Tick, check *engine.ClientTick) {
	p, record := pt.peer, pt.peer.model.at(t).record
	if t == p.since && len(record.After) == 0 { // a new client is sent the settings first, then its player
		pt.send(t, engine.SetSettings{Settings: p.host.World().Settings()})
		own := func(in engine.Input) bool { put, ok := in.(engine.PutObject); return ok && put.Object.ID == p.id }
		i := slices.IndexFunc(check.Patches, own)
		check.Patches[0], check.Patches[i] = check.Patches[i], check.Patches[0]
	}
	patchable := func(pos world.ChunkPos) bool { // the client keeps it, and is not sent it again
		return p.chunks.has(pos, t+1) && !slices.ContainsFunc(record.chunks, func(s sentChunk) bool { return s.chunk.Pos == pos })
	}
	for _, in := range check.Patches {
		if patch, ok := in.(engine.SetStatus); !ok || patchable(patch.Pos) {
			pt.send(t, in)
		}
	}
	for _, wrong := range check.Cells {
		if patchable(wrong.At.Chunk()) {
			pt.sendCell(t, wrong)
		}
	}
	// A client is not told what lies across a border while it holds both sides.
	for _, gone := range record.released {
		for _, d := range world.Dirs() {
			if pos := gone.Step(d); p.can.Has(msg.Machines) && patchable(pos) {
				pt.send(t, engine.SetStatus{Pos: pos, Status: p.host.chunks.loaded[pos].Status()})
			}
		}
	}
	record.released = nil
	pt.sendPending(t, record, check.Cells)
	for i := range record.chunks {
		s := &record.chunks[i]
		if pt.sendChunk(t, s); p.can.Has(msg.Machines) && s.status != s.chunk.Status() {
			s.status = s.chunk.Status()
			pt.send(t, engine.SetStatus{Pos: s.chunk.Pos, Status: s.status})
		}
	}
}

// sendPending sends what the record asks for, whether or not the client is wrong.
func (pt patcher) sendPending(t world.Tick, record *clientRecord, patched []engine.WrongCell) {
	p, w := pt.peer, pt.peer.host.World()
	for _, pos := range record.dropped {
		p.sendAt(t+1, msg.Packet{Input: engine.UnloadChunk{Pos: pos}})
	}
	// A client without acknowledgements learns of a refusal by being sent the block that is there.
	for _, at := range record.refused {
		if !slices.ContainsFunc(patched, func(c engine.WrongCell) bool { return c.At == at }) {
			want, _ := w.Cell(at)
			pt.send(t, engine.SetBlock{At: at, Block: want.Block, Look: want.Look()})
			pt.sendCell(t, engine.WrongCell{At: at, Got: want.With(want.Block, want.Look()), Want: want})
		}
	}
	if record.resendObjects || record.resendPlayer {
		for o := range w.Objects() {
			if record.resendObjects || o.ID == p.id {
				pt.send(t, engine.PutObject{Object: o})
			}
		}
	}
	record.dropped, record.refused, record.resendObjects, record.resendPlayer = nil, nil, false, false
}

// sendChunk sends a chunk, or on a replay whatever has changed in it since it was sent.
func (pt patcher) sendChunk(t world.Tick, s *sentChunk) {
	if got := s.cells; got != nil {
		s.cells = s.chunk.Snapshot()
		for at, want := range got.Diff(s.cells) {
			pt.sendCell(t, engine.WrongCell{At: s.chunk.Pos.Origin().Add(at), Got: got.Cell(at), Want: want})
		}
		return
	}
	cells, data, err := s.chunk.file()
	if err != nil {
		pt.peer.Kick("The server cannot send a chunk: " + err.Error())
		return
	}
	s.cells = cells
	pt.peer.sendAt(t+1, msg.Packet{Body: msg.Chunk{Pos: s.chunk.Pos, Data: data}})
}

// sendCell corrects one cell, in the fewest packets that the client understands.
func (pt patcher) sendCell(t world.Tick, c engine.WrongCell) {
	place := func(b world.Block, look world.Look) {
		c.Got = c.Got.With(b, look)
		pt.send(t, engine.SetBlock{At: c.At, Block: b, Look: look})
	}
	withParam := c.Got
	withParam.Param = c.Want.Param
	if withParam != c.Want && pt.peer.can.Has(msg.FullState) {
		pt.send(t, engine.SetCell{At: c.At, Cell: c.Want})
		return
	}
	if c.Got.Floor != c.Want.Floor {
		place(world.Floor, c.Want.Floor)
	}
	if c.Got.Block != c.Want.Block || c.Got.Face != c.Want.Face {
		place(c.Want.Block, c.Want.Look())
	}
	if c.Got.Pushium != c.Want.Pushium {
		place(world.Pushium, c.Want.Pushium)
	}
	if c.Got.Param != c.Want.Param {
		pt.send(t, engine.SetParam{At: c.At, Param: c.Want.Param})
	}
}

// sendPosition sends where an object is at the end of tick t.
func (pt patcher) sendPosition(t world.Tick, id world.ID) {
	if o, ok := pt.peer.host.World().Object(id); ok && pt.peer.state == playing && t > pt.peer.since {
		pt.send(t, engine.MoveObject{ID: id, To: o.At})
	}
}

// sendParams sends the parameters that no earlier run of tick t has sent.
func (pt patcher) sendParams(t world.Tick, params []engine.SetParam) {
	sent := map[world.Point]engine.SetParam{}
	for _, in := range pt.peer.model.markForCheck(t).After {
		if patch, ok := in.(engine.SetParam); ok {
			sent[patch.At] = patch
		}
	}
	for _, patch := range params {
		if last, ok := sent[patch.At]; !ok || last != patch {
			sent[patch.At] = patch
			pt.send(t, patch)
		}
	}
}

// send sends a patch for the end of tick t, and adds it to the client's model.
func (pt patcher) send(t world.Tick, in engine.Input) {
	p := pt.peer
	record := p.model.markForCheck(t)
	record.After = append(record.After, in)
	switch local := in.(type) {
	case engine.PutObject:
		local.Object.ID = p.localID(local.Object.ID)
		in = local
	case engine.MoveObject:
		local.ID = p.localID(local.ID)
		in = local
	case engine.RemoveObject:
		if p.origin.Roster {
			p.roster.leftChunks = append(p.roster.leftChunks, local.ID)
		}
	}
	p.sendAt(t+1, msg.Packet{Input: in})
}
