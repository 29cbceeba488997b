package host

import (
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/history"
)

// builderRate limits the searches of the history for one client's inspector.
var builderRate = rate{burst: 10, every: second / 10}

// A builderQuery answers a client's [msg.AskBuilder]. It ignores those that come too
// fast, since a client asks again for as long as it wants to know.
type builderQuery struct {
	bucket    bucket
	searching bool
}

func (q *builderQuery) answer(p *Peer, at world.Point) {
	h := p.host
	if q.searching || !builderRate.take(&q.bucket, h.Now()) {
		return
	}
	q.searching = true
	reader := h.config.Store.History()
	h.config.inBackground(func() func() {
		answer := msg.Builder{At: at}
		if by, _ := history.LastBuilder(reader, at); by != nil { // /history says what an error is
			answer.Name = by.Name
		}
		return func() {
			q.searching = false
			p.send(answer)
		}
	})
}
