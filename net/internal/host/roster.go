package host

import (
	"maps"
	"slices"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

// listEvery is how often the position of a distant object is sent, at most. Only
// one is sent in a tick, so a crowd on the move takes turns and costs no more.
// Anything else about an object is sent at once.
const listEvery = 2 * second

// A roster is every object, as last told to the clients that follow only the
// objects in their own chunks.
type roster map[world.ID]*listing

type listing struct {
	world.Object
	seen   world.Tick
	told   world.Tick
	uneven bool // one client has been told a newer position than the rest
}

func (r *roster) update(w world.View, players []*Peer) {
	readers := slices.DeleteFunc(slices.Clone(players), func(p *Peer) bool { return !p.origin.Roster })
	if len(readers) == 0 || *r == nil {
		*r = roster{}
	}
	if len(readers) == 0 {
		return
	}
	news := r.news(w)
	for _, p := range readers {
		if p.listed {
			p.list(news)
		} else {
			p.list(r.everything())
		}
		// The client's last word on an object that has left its chunks must not be inside them.
		for _, id := range p.relist {
			if o, ok := w.Object(id); ok {
				(*r)[id].uneven = true
				p.send(msg.Listed(o))
			}
		}
		p.listed, p.relist = true, nil
	}
}

// news brings the roster up to date, and returns what changed.
func (r roster) news(w world.View) (news []msg.Body) {
	now := w.Tick()
	tell := func(o world.Object) {
		*r[o.ID] = listing{Object: o, seen: now, told: now}
		news = append(news, msg.Listed(o))
	}
	var stalest world.Object
	oldest := now - listEvery + 1
	for o := range w.Objects() {
		l := r[o.ID]
		if l == nil {
			l = new(listing)
			r[o.ID] = l
		}
		l.seen = now
		moved := l.Object
		moved.At = o.At
		if moved != o {
			tell(o)
		} else if (l.uneven || l.At != o.At) && l.told < oldest {
			stalest, oldest = o, l.told
		}
	}
	if stalest != (world.Object{}) {
		tell(stalest)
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
		news = append(news, msg.Unlisted(id))
	}
	return news
}

func (r roster) everything() (all []msg.Body) {
	for _, id := range slices.Sorted(maps.Keys(r)) {
		all = append(all, msg.Listed(r[id].Object))
	}
	return all
}

func (p *Peer) list(news []msg.Body) {
	for _, body := range news {
		if o, ok := body.(msg.Listed); !ok || o.ID != p.id {
			p.send(body)
		}
	}
}
