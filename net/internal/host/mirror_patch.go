package host

import (
	"slices"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// describe fills in what the client has for tick t.
func (p *Peer) describe(t world.Tick, trace *engine.TickResult, x *excerpt, m *engine.ClientTick) {
	m.Inputs = &p.page(t).TickInputs
	m.Chunks = p.holding.during(t, m.Chunks[:0])
	if p.holding.sift(&x.held, &x.reach); p.origin.Roster || t <= p.since {
		m.Knew, m.Knows = p.knows(t, &x.held), p.knows(t+1, &x.held)
	} else {
		p.excerpt(t, trace, x, m)
	}
}

// knows returns a test of whether the client has an object at the start of tick t.
func (p *Peer) knows(t world.Tick, held *sieve) func(world.Object) bool {
	if t <= p.since || !p.origin.Roster {
		all := t > p.since
		return func(world.Object) bool { return all }
	}
	return func(o world.Object) bool {
		pos := o.At.Chunk()
		return o.ID == p.id || held.passes(pos) && p.holding.has(pos, t)
	}
}

// correct sends the client what it lacks at the end of tick t.
func (p *Peer) correct(t world.Tick, m *engine.ClientTick) {
	page, w := p.page(t), p.host.World()
	if t == p.since && len(page.After) == 0 { // the welcome starts with the rules, then the player
		p.patch(t, engine.SetSettings{Settings: w.Settings()})
		own := func(in engine.Input) bool { put, ok := in.(engine.PutObject); return ok && put.Object.ID == p.id }
		i := slices.IndexFunc(m.Patches, own)
		m.Patches[0], m.Patches[i] = m.Patches[i], m.Patches[0]
	}
	for _, in := range m.Patches {
		p.patch(t, in)
	}
	for _, wrong := range m.Cells {
		pos := wrong.At.Chunk()
		resent := slices.ContainsFunc(page.given, func(g gift) bool { return g.tract.Pos == pos })
		if !resent && p.holding.has(pos, t+1) {
			p.patchCell(t, wrong)
		}
	}
	p.sendOwed(t, page, m.Cells)
	for i := range page.given {
		p.deliver(t, &page.given[i])
	}
}

// sendOwed sends what is owed whether or not the client is wrong.
func (p *Peer) sendOwed(t world.Tick, page *peerPage, patched []engine.WrongCell) {
	w := p.host.World()
	for _, pos := range page.dropped {
		p.sendAt(t+1, msg.Patch{Input: engine.UnloadChunk{Pos: pos}})
	}
	// A version 1 client learns of a refusal by being sent the block that is there.
	for _, at := range page.refused {
		if !slices.ContainsFunc(patched, func(c engine.WrongCell) bool { return c.At == at }) {
			due, _ := w.Cell(at)
			p.patch(t, engine.SetBlock{At: at, Block: due.Block, Look: due.Look()})
			p.patchCell(t, engine.WrongCell{At: at, Got: due.With(due.Block, due.Look()), Want: due})
		}
	}
	if page.afresh || page.respell {
		for o := range w.Objects() {
			if page.afresh || o.ID == p.id {
				p.patch(t, engine.PutObject{Object: o})
			}
		}
	}
	page.dropped, page.refused, page.afresh, page.respell = nil, nil, false, false
}

// deliver sends a chunk, or on a replay whatever has changed in it since it was sent.
func (p *Peer) deliver(t world.Tick, g *gift) {
	if has := g.cells; has != nil {
		g.cells = g.tract.Snapshot()
		for at, due := range has.Diff(g.cells) {
			p.patchCell(t, engine.WrongCell{At: g.tract.Pos.Origin().Add(at), Got: has.Cell(at), Want: due})
		}
		return
	}
	cells, data, err := g.tract.file()
	if err != nil {
		p.Kick("The server cannot send a chunk: " + err.Error())
		return
	}
	g.cells = cells
	p.sendAt(t+1, msg.Chunk{Pos: g.tract.Pos, Data: data})
}

// patchCell puts one cell right, in the fewest packets that the client's version has.
func (p *Peer) patchCell(t world.Tick, c engine.WrongCell) {
	place := func(b world.Block, look world.Look) {
		c.Got = c.Got.With(b, look)
		p.patch(t, engine.SetBlock{At: c.At, Block: b, Look: look})
	}
	recharged := c.Got
	recharged.Param = c.Want.Param
	if recharged != c.Want && p.login.Version >= msg.Version2 {
		p.patch(t, engine.SetCell{At: c.At, Cell: c.Want})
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
		p.patch(t, engine.SetParam{At: c.At, Param: c.Want.Param})
	}
}

// patch sends an input for the end of tick t, and adds it to the client's page.
func (p *Peer) patch(t world.Tick, in engine.Input) {
	page := p.suspect(t)
	page.After = append(page.After, in)
	switch local := in.(type) {
	case engine.PutObject:
		local.Object.ID = p.localID(local.Object.ID)
		in = local
	case engine.MoveObject:
		local.ID = p.localID(local.ID)
		in = local
	case engine.RemoveObject:
		if p.origin.Roster {
			p.relist = append(p.relist, local.ID)
		}
	}
	p.sendAt(t+1, msg.Patch{Input: in})
}
