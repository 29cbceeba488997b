package host

import (
	"cmp"
	"maps"
	"slices"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

// positions remembers where each player last was, for a login that asks to resume there.
type positions struct {
	write   func([]store.Position) // or nil
	entries map[string]positionEntry
	clock   int // counts the changes
	unsaved bool
}

type positionEntry struct {
	store.Position
	changed int // by the clock
}

func newPositions(config Config) positions {
	ps := positions{write: config.SavePositions, entries: map[string]positionEntry{}}
	for _, saved := range config.Positions {
		ps.set(saved)
	}
	ps.unsaved = false
	return ps
}

// positionOwner returns what a client's position is saved under. The name is a part of it
// because a person and their bots share a key, or an address.
func positionOwner(origin Origin, name string) string {
	switch {
	case origin.Owner:
		return "owner"
	case origin.Key != "":
		return origin.Key + " " + fold(name)
	}
	return AddressGroup(origin.Addr.Addr()).String() + " " + fold(name)
}

// set makes room if need be. Those who never resume, such as a swarm of bots, make way first.
func (ps *positions) set(position store.Position) {
	old, known := ps.entries[position.Player]
	if position.Resumes = position.Resumes || old.Resumes; known && old.Position == position {
		return
	}
	if !known && len(ps.entries) >= maxPositions {
		var first positionEntry
		for _, e := range ps.entries {
			if first.changed == 0 || first.Resumes && !e.Resumes || first.Resumes == e.Resumes && e.changed < first.changed {
				first = e
			}
		}
		if first.Resumes && !position.Resumes {
			return
		}
		delete(ps.entries, first.Player)
	}
	ps.clock++
	ps.entries[position.Player], ps.unsaved = positionEntry{position, ps.clock}, true
}

// note records where a player is in its world.
func (ps *positions) note(p *Peer) {
	if o, ok := p.host.World().Object(p.id); ok {
		ps.noteAt(p, o.At)
	}
}

// save notes where the players who resume are now, and has any change written.
func (ps *positions) save(players []*Peer) {
	for _, p := range players {
		if p.can.Has(msg.Resume) && p.state == playing {
			ps.note(p)
		}
	}
	if !ps.unsaved || ps.write == nil {
		return
	}
	var all []store.Position
	for _, e := range slices.SortedFunc(maps.Values(ps.entries), func(a, b positionEntry) int { return cmp.Compare(a.changed, b.changed) }) {
		all = append(all, e.Position)
	}
	ps.write(all)
	ps.unsaved = false
}

// start returns where a login begins: where the player left, if it asks for that and can
// go there, or else at the main world's spawn.
func (ps *positions) start(p *Peer) (*Host, world.Point) {
	h := p.host
	if last, known := ps.entries[p.positionOwner]; known && p.can.Has(msg.Resume) {
		if to, err := h.OpenWorld(last.World); err == nil && checkEntry(p, to, last.At) == nil {
			if _, err := to.Chunk(last.At.Chunk()); err == nil {
				return to, last.At
			}
		}
		p.Tell("You cannot go back to where you left, and so start at the spawn.")
	}
	return h, h.settings.Spawn
}

// noteAt records that a player is at a point, or left from it, unless it has gone on to another world.
func (ps *positions) noteAt(p *Peer, at world.Point) {
	if p.peer == p && !p.origin.Scripted {
		ps.set(store.Position{Player: p.positionOwner, World: p.host.name, At: at, Resumes: p.can.Has(msg.Resume)})
	}
}
