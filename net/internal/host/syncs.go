package host

import (
	"fmt"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

// A syncQueue holds the replies that wait until a peer's earlier commands have
// happened and are on disk.
type syncQueue struct {
	peer             *Peer
	waiting          []pendingSync
	commandSinceLast bool // the peer has sent a command since its last sync
}

type pendingSync struct {
	reply     msg.Body
	chatCount int        // how many commands of the peer's chatQueue come before it
	after     world.Tick // the tick that must have run first
	saving    bool       // that tick has run
	saveMark  uint64     // what the store's Durable must then reach
}

func (q *syncQueue) add(reply msg.Body) {
	p := q.peer
	if len(q.waiting) >= maxSyncs {
		p.Kick(fmt.Sprintf("Too many syncs at once: the limit is %d.", maxSyncs))
		return
	}
	q.commandSinceLast = false
	q.waiting = append(q.waiting, pendingSync{
		reply: reply, chatCount: p.chat.handled + len(p.chat.queue), after: max(p.commands.last, p.host.Now()),
	})
}

// ping answers a ping. For a client with no Sync message, one that follows commands is a sync.
func (q *syncQueue) ping() {
	if !q.peer.can.Has(msg.Syncs) && (q.commandSinceLast || len(q.waiting) > 0) {
		q.add(msg.Pong{})
	} else {
		q.peer.send(msg.Pong{})
	}
}

// answer sends the replies that are due. It is called after each tick.
func (q *syncQueue) answer() {
	p, h := q.peer, q.peer.host
	if p.travel.pending() {
		return
	}
	for i := range q.waiting {
		switch s := &q.waiting[i]; {
		case s.saving:
		case s.chatCount > p.chat.handled || p.chat.running || p.operator && h.pace.pendingSteps != 0:
			s.after = max(s.after, h.Now()+1) // what is still queued will add inputs to a later tick
		case s.after < h.Now() && h.saver.hasEditsUpTo(s.after):
			s.saveMark, s.saving = h.saveMark, true
			h.config.Store.Flush()
		}
	}
	for len(q.waiting) > 0 && q.waiting[0].saving && q.waiting[0].saveMark <= h.config.Store.Durable() {
		p.send(q.waiting[0].reply)
		q.waiting = q.waiting[1:]
	}
}
