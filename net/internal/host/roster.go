package host

import (
	"maps"
	"slices"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

// listEvery is how often the position of a distant object is sent, at most. In a
// crowd it is less often, so that a client hears of about one a tick however many
// there are. Anything else about an object is sent at once.
const listEvery = 2 * second

// A roster is every object, as last told to the clients that follow only the
// objects in their own chunks.
type roster map[world.ID]*listing

type listing struct {
	world.Object
	seen   world.Tick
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
	now, period := w.Tick(), max(listEvery, world.Tick(len(r)))
	for o := range w.Objects() {
		l := r[o.ID]
		if l == nil {
			l = new(listing)
			r[o.ID] = l
		}
		l.seen = now
		moved := l.Object
		moved.At = o.At
		due := (now+world.Tick(o.ID))%period == 0
		if moved != o || due && (l.uneven || l.At != o.At) {
			l.Object, l.uneven = o, false
			news = append(news, msg.Listed(o))
		}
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
