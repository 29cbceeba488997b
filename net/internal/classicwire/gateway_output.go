package classicwire

import (
	"cmp"
	"slices"
	"time"

	"github.com/px64/px64/net/internal/classicsim"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

// A gatewayOutput compares the gateway's replica with what the classic client
// holds, and sends the client the difference.
type gatewayOutput struct {
	client *remoteClient
	link   *replica.Client
}

// sendAll sends whatever the client has wrong or does not have yet.
func (out gatewayOutput) sendAll(now time.Time) {
	events, status, view := out.link.TakeEvents(), out.link.Status(), out.link.View()
	self, _ := view.Object(world.Self)
	if slices.Contains(events, world.Event(world.MapChanged{})) {
		out.sendOthers(view, self.At) // the original sends the new map's players first
		out.client.changeMap(self.At, now)
		events = slices.DeleteFunc(events, isPresence) // they have not joined or left the server
	}
	out.sendSelf(self, status, now)
	out.sendOthers(view, self.At)
	for _, e := range events {
		out.sendEvent(e)
	}
	out.sendCells(view)
	for pos := range world.Around(self.At, world.ChunkSize).Chunks() {
		out.link.Want(pos)
		if out.client.outdated[pos] && view.Chunk(pos) != nil {
			out.client.sendChunk(pos, view.Chunk(pos))
		}
	}
	if now.Sub(out.client.pingedAt) >= clientPingEvery {
		out.client.ping(now)
	}
}

func isPresence(e world.Event) bool {
	switch e.(type) {
	case world.Joined, world.Left:
		return true
	}
	return false
}

func (out gatewayOutput) sendSelf(self world.Object, status replica.Status, now time.Time) {
	client := out.client
	if self.At != client.self.At || client.respawned {
		client.respawned = false
		client.send(&teleported{selfID, self.At})
		client.ping(now)
		client.correction, client.correctedAt = client.pings, now
	}
	if self.Name != client.self.Name {
		client.send(&renamed{selfID, toName(self.Name)})
	}
	if admin := self.Flags.Has(world.Admin); admin != client.self.Flags.Has(world.Admin) {
		client.send(&operator{uint16(bit(admin)) * operatorRank << 8})
	}
	if status.PvP != client.pvp {
		client.send(&pvp{bit(status.PvP)})
	}
	if self.Health != client.self.Health {
		client.send(&health{self.Health})
	}
	if status.LineOfSight != client.sight {
		client.send(&sight{limited: status.LineOfSight})
	}
	client.self, client.pvp, client.sight = self, status.PvP, status.LineOfSight
}

// sendOthers updates the other players. An id is one byte, so in a crowd only the
// nearest are sent.
func (out gatewayOutput) sendOthers(view world.View, centre world.Point) {
	client := out.client
	others := slices.DeleteFunc(slices.Collect(view.Objects()), func(o world.Object) bool {
		return o.ID == world.Self || !o.Flags.Has(world.Visible)
	})
	if len(others) > len(client.others) {
		distance := func(o world.Object) int {
			const bonus = 16 // for one already shown, so that two at a similar distance do not alternate
			return o.At.Steps(centre) - bonus*int(bit(client.idOf(o.ID) != selfID))
		}
		slices.SortStableFunc(others, func(a, b world.Object) int { return cmp.Compare(distance(a), distance(b)) })
		others = others[:len(client.others)]
	}
	var stays [selfID + 1]bool
	for _, o := range others {
		stays[client.idOf(o.ID)] = true
	}
	for id, o := range client.others {
		if o != nil && !stays[id] {
			client.send(&despawned{uint8(id)})
			client.others[id] = nil
			delete(client.ids, o.ID)
		}
	}
	for _, o := range others {
		out.sendOther(o)
	}
}

func (out gatewayOutput) sendOther(o world.Object) {
	id, shown := out.client.ids[o.ID]
	if !shown {
		id = out.client.assignID(o)
	}
	was := out.client.others[id]
	if !shown || o.Look != was.Look { // no other packet has the look
		out.client.send(&spawned{id, toName(o.Name), o.At, o.Look})
		*was = o
	}
	if o.Name != was.Name {
		out.client.send(&renamed{id, toName(o.Name)})
	}
	if o.At != was.At {
		var move packet = &teleported{id, o.At}
		for _, d := range world.Dirs() {
			if was.At.Step(d) == o.At {
				move = &stepped{id, d}
			}
		}
		out.client.send(move)
	}
	*was = o
}

// sendEvent passes on an event, unless the changes to cells and players cover it.
func (out gatewayOutput) sendEvent(e world.Event) {
	switch e := e.(type) {
	case world.Chat:
		out.sendLine(e)
	case world.Joined:
		out.client.sendNotice(e.Object.Name + " has joined.")
	case world.Left:
		out.client.sendNotice(e.Object.Name + " has left.")
	case world.Refused:
		out.client.sendRefusal(e.Reason, out.link.View().Tick())
	case world.Placed:
		cell, _ := out.link.View().Cell(e.At)
		id := out.client.idOf(e.By)
		if id != selfID && out.client.chunks[e.At.Chunk()] != nil && cell.Block == cell.With(e.Block, e.Look).Block {
			out.client.sendEdit(&placed{id, e.Place})
		}
	case world.Sound:
		if e.Block == world.Meloder { // the client plays clicks by itself
			out.client.send(&note{out.client.self.At.Sub(e.At), e.Note})
		}
	}
}

// sendCells sends the changes in the chunks that the client has asked for, and no
// others: the original would fetch any chunk that it hears of, and has room for 64.
func (out gatewayOutput) sendCells(view world.View) {
	client := out.client
	for pos, had := range client.chunks {
		switch chunk := view.Chunk(pos); chunk {
		case had:
		case nil:
			delete(client.chunks, pos)
			if len(client.outdated) < maxOutdated {
				client.outdated[pos] = true
			}
		default:
			client.chunks[pos] = chunk
			for at, cell := range had.Diff(chunk) {
				p := pos.Origin().Add(at)
				if _, differs := client.cells[p]; !differs {
					client.send(changes(p, had.Cell(p), cell)...)
				}
			}
		}
	}
	for p, had := range client.cells {
		if cell, held := view.Cell(p); held {
			client.send(changes(p, had, cell)...)
		}
	}
	clear(client.cells)
}

// changes returns the packets that turn one cell into another, as far as the
// wire can: of the parameter, it carries only a plate's or a door's switch.
func changes(at world.Point, had, cell world.Cell) (packets []packet) {
	send := func(p cellPacket) {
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
	if classicsim.HasSwitch(cell) && isOn(cell) != isOn(had) {
		send(&switched{at, isOn(cell)})
	}
	if cell.Bullet != had.Bullet {
		send(&bullet{at, cell.Bullet})
	}
	return packets
}
