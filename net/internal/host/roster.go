package host

import (
	"maps"
	"slices"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

// listEvery is how often the position of a distant object is sent, at most. Only
// one is sent in a tick, so many moving objects take turns.
// Anything else about an object is sent at once.
const listEvery = 2 * second

// A roster is every object, as last sent to the clients that simulate only the
// objects in their own chunks.
type roster map[world.ID]*rosterEntry

type rosterEntry struct {
	world.Object
	seen, sent world.Tick
	sentToOne  bool // one client has been sent a newer position than the rest
}

// A rosterReader is one client's progress through the roster.
type rosterReader struct {
	started    bool       // it has been sent the whole roster
	leftChunks []world.ID // the objects that left its chunks in this tick
}

func (r *roster) update(w world.View, players []*Peer) {
	readers := slices.DeleteFunc(slices.Clone(players), func(p *Peer) bool { return !p.origin.Roster })
	if len(readers) == 0 || *r == nil {
		*r = roster{}
	}
	if len(readers) == 0 {
		return
	}
	changes, moved := r.changes(w)
	for _, p := range readers {
		if p.roster.started {
			sendRoster(p, changes)
			// A client simulates the objects in its chunks, and is sent their entries as they leave.
			if moved != nil && moved.ID != p.id && !p.chunks.has(moved.At.Chunk(), w.Tick()) {
				p.send(*moved)
			}
		} else {
			sendRoster(p, r.all())
		}
		// An object that has left the client's chunks must not be listed as still inside them.
		for _, id := range p.roster.leftChunks {
			if o, ok := w.Object(id); ok {
				(*r)[id].sentToOne = true
				p.send(msg.RosterUpdate(o))
			}
		}
		p.roster = rosterReader{started: true}
	}
}

// changes brings the roster up to date, and returns what changed. moved, which may be nil, is
// the one entry in which only the position did.
func (r roster) changes(w world.View) (changes []msg.Body, moved *msg.RosterUpdate) {
	now := w.Tick()
	send := func(o world.Object) {
		*r[o.ID] = rosterEntry{Object: o, seen: now, sent: now}
		changes = append(changes, msg.RosterUpdate(o))
	}
	var stalest world.Object
	oldest := now - listEvery + 1
	for o := range w.Objects() {
		l := r[o.ID]
		if l == nil {
			l = new(rosterEntry)
			r[o.ID] = l
		}
		l.seen = now
		listed := l.Object
		listed.At = o.At
		if listed != o {
			send(o)
		} else if (l.sentToOne || l.At != o.At) && l.sent < oldest {
			stalest, oldest = o, l.sent
		}
	}
	if stalest != (world.Object{}) {
		*r[stalest.ID] = rosterEntry{Object: stalest, seen: now, sent: now}
		moved = new(msg.RosterUpdate(stalest))
	}
	var left []world.ID
	for id, l := range r {
		if l.seen != now {
			left = append(left, id)
		}
	}
	slices.Sort(left)
	for _, id := range left {
		delete(r, id)
		changes = append(changes, msg.RosterRemove(id))
	}
	return changes, moved
}

func (r roster) all() (all []msg.Body) {
	for _, id := range slices.Sorted(maps.Keys(r)) {
		all = append(all, msg.RosterUpdate(r[id].Object))
	}
	return all
}

func sendRoster(p *Peer, changes []msg.Body) {
	for _, body := range changes {
		if o, ok := body.(msg.RosterUpdate); !ok || o.ID != p.id {
			p.send(body)
		}
	}
}
