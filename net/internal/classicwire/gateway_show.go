package classicwire

import (
	"bytes"
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

// dataSize is the most chunk data in one packet.
const dataSize = 16 << 10

// show tells the guest whatever it has wrong or does not know yet.
func (g *Gateway) show(now time.Time) {
	events, status, view := g.link.TakeEvents(), g.link.Status(), g.link.View()
	self, _ := view.Object(world.Self)
	g.showSelf(self, status, now)
	g.showOthers(view, self.At)
	for _, e := range events {
		g.relay(e)
	}
	g.showLand(view)
	for pos := range world.Around(self.At, world.ChunkSize).Chunks() {
		g.link.Want(pos)
		if g.guest.lapsed[pos] && view.Chunk(pos) != nil {
			g.showWhole(pos, view.Chunk(pos))
		}
	}
	if now.Sub(g.guest.pinged) >= probeEvery {
		g.ping(now)
	}
}

func (g *Gateway) ping(now time.Time) {
	g.send(&ping{})
	g.guest.pings++
	g.guest.pinged = now
}

func (g *Gateway) showSelf(self world.Object, status replica.Status, now time.Time) {
	guest := &g.guest
	if self.At != guest.self.At {
		g.send(&teleported{you, self.At})
		g.ping(now)
		guest.fence, guest.fenced = guest.pings, now
	}
	if self.Name != guest.self.Name {
		g.send(&renamed{you, toName(self.Name)})
	}
	if admin := self.Flags.Has(world.Admin); admin != guest.self.Flags.Has(world.Admin) {
		g.send(&operator{uint16(bit(admin)) * isOperator << 8})
	}
	if status.PvP != guest.pvp {
		g.send(&pvp{bit(status.PvP)})
	}
	if self.Health != guest.self.Health {
		g.send(&health{self.Health})
	}
	if status.LineOfSight != guest.sight {
		g.send(&sight{limited: status.LineOfSight})
	}
	guest.self, guest.pvp, guest.sight = self, status.PvP, status.LineOfSight
}

// showOthers keeps the guest's players in step. An id is a byte, so in a crowd
// it is shown the nearest.
func (g *Gateway) showOthers(view world.View, centre world.Point) {
	guest := &g.guest
	others := slices.DeleteFunc(slices.Collect(view.Objects()), func(o world.Object) bool {
		return o.ID == world.Self || !o.Flags.Has(world.Visible)
	})
	if len(others) > len(guest.others) {
		distance := func(o world.Object) int {
			const loyalty = 16 // keeps two at much the same distance from taking turns
			return o.At.Steps(centre) - loyalty*int(bit(guest.idOf(o.ID) != you))
		}
		slices.SortStableFunc(others, func(a, b world.Object) int { return cmp.Compare(distance(a), distance(b)) })
		others = others[:len(guest.others)]
	}
	var stays [you + 1]bool
	for _, o := range others {
		stays[guest.idOf(o.ID)] = true
	}
	for id, o := range guest.others {
		if o != nil && !stays[id] {
			g.send(&despawned{uint8(id)})
			guest.others[id] = nil
			delete(guest.ids, o.ID)
		}
	}
	for _, o := range others {
		g.showOther(o)
	}
}

func (g *Gateway) showOther(o world.Object) {
	id, shown := g.guest.ids[o.ID]
	if !shown {
		id = g.guest.seat(o)
	}
	was := g.guest.others[id]
	if !shown || o.Look != was.Look { // no other packet has the look
		g.send(&spawned{id, toName(o.Name), o.At, o.Look})
		*was = o
	}
	if o.Name != was.Name {
		g.send(&renamed{id, toName(o.Name)})
	}
	if o.At != was.At {
		var move packet = &teleported{id, o.At}
		for _, d := range world.Dirs() {
			if was.At.Step(d) == o.At {
				move = &stepped{id, d}
			}
		}
		g.send(move)
	}
	*was = o
}

// relay passes on an event, if the changes in the world do not say it already.
func (g *Gateway) relay(e world.Event) {
	switch e := e.(type) {
	case world.Chat:
		if e.Name != "" {
			e.Text = "<" + toName(e.Name) + "> " + e.Text
		}
		g.chat(g.guest.idOf(e.From), e.Text)
	case world.Joined:
		g.chat(g.guest.idOf(e.Object.ID), e.Object.Name+" has joined.")
	case world.Left:
		g.chat(you, e.Object.Name+" has left.")
	case world.Refused:
		g.tell(e)
	case world.Placed:
		cell, _ := g.link.View().Cell(e.At)
		id := g.guest.idOf(e.By)
		if id != you && g.guest.chunks[e.At.Chunk()] != nil && cell.Block == cell.With(e.Block, e.Look).Block {
			g.edit(&placed{id, e.Place})
		}
	case world.Sound:
		if e.Block == world.Meloder { // clicks are the guest's own
			g.send(&note{g.guest.self.At.Sub(e.At), e.Note})
		}
	}
}

// chat sends a line in the pieces that the original has room for.
func (g *Gateway) chat(id uint8, line string) {
	for piece := range slices.Chunk([]byte(toASCII(line)), pieceSize) {
		g.send(&chat{id, string(piece)})
	}
}

// tell says why a command was refused, but not for each cell of a stroke.
func (g *Gateway) tell(e world.Refused) {
	guest, now := &g.guest, g.link.View().Tick()
	if e.Reason != guest.refusal || now-guest.refused > 2*second {
		g.chat(you, "&c"+e.Reason)
	}
	guest.refusal, guest.refused = e.Reason, now
}

// edit sends a change to cells, and notes that the guest has it.
func (g *Gateway) edit(p editor) {
	g.send(p)
	g.guest.assume(p.edits()...)
}

func (g *Gateway) showWhole(pos world.ChunkPos, chunk *world.Chunk) {
	var file bytes.Buffer
	if err := world.WriteChunk(&file, chunk); err != nil {
		g.fail(err)
		return
	}
	g.send(&chunkStart{kindChunk, pos, file.Len()})
	for data := range slices.Chunk(file.Bytes(), dataSize) {
		g.send(&chunkData{data})
	}
	g.send(&chunkEnd{})
	g.guest.chunks[pos] = chunk
	delete(g.guest.lapsed, pos)
	maps.DeleteFunc(g.guest.cells, func(p world.Point, _ world.Cell) bool { return p.Chunk() == pos })
}

// showLand sends the changes in the chunks that the guest has asked for, and no
// others: the original would fetch any chunk that it hears of, and has room for 64.
func (g *Gateway) showLand(view world.View) {
	guest := &g.guest
	for pos, had := range guest.chunks {
		switch chunk := view.Chunk(pos); chunk {
		case had:
		case nil:
			delete(guest.chunks, pos)
			if len(guest.lapsed) < maxLapsed {
				guest.lapsed[pos] = true
			}
		default:
			guest.chunks[pos] = chunk
			for at, cell := range had.Diff(chunk) {
				p := pos.Origin().Add(at)
				if _, differs := guest.cells[p]; !differs {
					g.send(changes(p, had.Cell(p), cell)...)
				}
			}
		}
	}
	for p, had := range guest.cells {
		if cell, held := view.Cell(p); held {
			g.send(changes(p, had, cell)...)
		}
	}
	clear(guest.cells)
}

// changes returns the packets that turn one cell into another, as far as the
// wire can: of the parameter, it carries only a plate's or a door's switch.
func changes(at world.Point, had, cell world.Cell) (packets []packet) {
	send := func(p editor) {
		packets = append(packets, p)
		had = p.edits()[0].change(had)
	}
	if cell.Floor != had.Floor {
		send(&changed{world.Place{At: at, Look: cell.Floor}})
	}
	if cell.Block != had.Block || cell.Look() != had.Look() {
		send(&changed{world.Place{At: at, Block: cell.Block, Look: cell.Look()}})
	}
	if cell.Pushium != had.Pushium {
		send(&changed{world.Place{At: at, Block: world.Pushium, Look: cell.Pushium}})
	}
	if hasSwitch(cell) && isOn(cell) != isOn(had) {
		send(&switched{at, isOn(cell)})
	}
	if cell.Bullet != had.Bullet {
		send(&bullet{at, cell.Bullet})
	}
	return packets
}
