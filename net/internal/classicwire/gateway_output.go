package classicwire

import (
	"cmp"
	"slices"
	"time"

	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

// A gatewayOutput compares the host's world with what the classic client holds, and
// sends the client the difference.
type gatewayOutput struct {
	client *remoteClient
	link   *hostLink
	cache  *changeCache

	present     []presence     // the other objects, in order of ID
	objects     []world.Object // reused memory
	changeBytes int            // sent beyond the average
}

type presence struct {
	id   world.ID
	name string
}

// sendAll sends whatever the client has wrong or does not have yet. It is called after each tick.
func (out *gatewayOutput) sendAll(now time.Time) {
	events, self := out.link.takeEvents(), out.link.self()
	if slices.Contains(events, world.Event(world.MapChanged{})) {
		out.notePresence()                // they have not joined or left the server
		out.sendOthers(out.link, self.At) // the original sends the new map's players first
		out.client.changeMap(self.At, now)
	}
	out.sendSelf(self, now)
	out.sendOthers(out.link, self.At)
	for _, notice := range out.notePresence() {
		out.client.sendNotice(notice)
	}
	for _, e := range events {
		out.sendEvent(e)
	}
	out.sendCells()
	for pos := range world.Around(self.At, world.ChunkSize).Chunks() {
		out.link.want(pos)
		if out.client.outdated[pos] && out.link.peer.Holds(pos) && out.link.settled() {
			out.client.sendChunk(out.link.peer, pos)
		}
	}
	if now.Sub(out.client.pingedAt) >= clientPingEvery {
		out.client.ping(now)
	}
}

// notePresence returns a notice for each object that has joined or left since the last call.
func (out *gatewayOutput) notePresence() (notices []string) {
	i := 0
	leave := func() {
		notices = append(notices, out.present[i].name+" has left.")
		out.present = slices.Delete(out.present, i, i+1)
	}
	for o := range out.link.Objects() {
		if o.ID == world.Self {
			continue
		}
		for i < len(out.present) && out.present[i].id < o.ID {
			leave()
		}
		if i == len(out.present) || out.present[i].id != o.ID {
			notices = append(notices, o.Name+" has joined.")
			out.present = slices.Insert(out.present, i, presence{})
		}
		out.present[i] = presence{o.ID, o.Name}
		i++
	}
	for i < len(out.present) {
		leave()
	}
	return notices
}

func (out *gatewayOutput) sendSelf(self world.Object, now time.Time) {
	client, settings := out.client, out.link.world().Settings()
	if !out.link.settled() { // some of its steps are still to be taken
		self.At = client.self.At
	} else if self.At != client.self.At || client.respawned {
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
	if settings.PvP != client.pvp {
		client.send(&pvp{bit(settings.PvP)})
	}
	if self.Health != client.self.Health {
		client.send(&health{self.Health})
	}
	if settings.LineOfSight != client.sight {
		client.send(&sight{limited: settings.LineOfSight})
	}
	client.self, client.pvp, client.sight = self, settings.PvP, settings.LineOfSight
}

// sendOthers updates the other players. An id is one byte, so in a crowd only the
// nearest are sent.
func (out *gatewayOutput) sendOthers(view world.View, centre world.Point) {
	client := out.client
	out.objects = slices.AppendSeq(out.objects[:0], view.Objects())
	others := slices.DeleteFunc(out.objects, func(o world.Object) bool {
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

func (out *gatewayOutput) sendOther(o world.Object) {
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
func (out *gatewayOutput) sendEvent(e world.Event) {
	switch e := e.(type) {
	case world.Chat:
		out.sendLine(e)
	case world.Refused:
		out.client.sendRefusal(e.Reason, out.link.Tick())
	case world.Placed:
		cell, _ := out.link.Cell(e.At)
		id := out.client.idOf(e.By)
		if id != selfID && out.client.chunks[e.At.Chunk()] != nil && cell.Block == cell.With(e.Block, e.Look).Block {
			out.client.sendEdit(&placed{id, e.Place})
		}
	case world.Sound:
		if world.Around(out.client.self.At, replica.SoundRange).Contains(e.At) {
			out.client.send(&note{out.client.self.At.Sub(e.At), e.Note})
		}
	}
}
