package classicwire

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

const (
	// chunkTime is how long a guest's packet waits for its chunk.
	chunkTime = 5 * time.Second
	// chunksPerTick is how fast a guest is sent chunks.
	chunksPerTick = 8
	// maxOwed is how many of a guest's pings may wait for their pongs.
	maxOwed = 64
	// staleTime is how long a guest's word on its position may be out of date.
	staleTime = 2 * time.Second
)

// duty is how far a gateway has got with its guest's packets.
type duty struct {
	stuck    time.Time // since when the first in the inbox has waited for its chunk
	tick     world.Tick
	chunks   int      // sent in that tick
	run      int      // placements in a row, just before the packet in hand
	unsynced bool     // a command has gone to the host since the last sync
	sync     uint64   // the last sync
	owed     []uint64 // for each unanswered ping, the sync that its pong waits for
	pushed   time.Time
}

// prefetch asks the host for a chunk while the guest's request waits its turn.
func (g *Gateway) prefetch(p packet) {
	if want, ok := p.(*wantChunk); ok && g.link != nil && want.pos.Valid() && len(g.inbox) <= maxEarly {
		g.link.Want(want.pos)
	}
}

// obey carries out a packet from a guest who is in the world, and reports false
// if it has to wait.
func (g *Gateway) obey(p packet, now time.Time) bool {
	guest := &g.guest
	switch p := p.(type) {
	case *ping:
		return g.owePong()
	case *pong:
		guest.pongs = min(guest.pongs+1, guest.pings)
	case *leave:
		if g.link.Synced() < g.sync() {
			return false
		}
		g.answerPings()
		g.err = msg.ErrClosed
	case *wantChunk:
		return g.serveChunk(p.pos, now)
	case *place:
		return g.place(p.Place, now)
	case *say:
		return !errors.Is(g.do(world.Say{Text: strings.TrimRight(dropHalfRune(p.text), " ")}), replica.ErrNotYet)
	case *respawn:
		return !errors.Is(g.do(world.Respawn{}), replica.ErrNotYet)
	case *shoot:
		return g.shoot(p)
	default:
		return guest.astray(now) || g.move(p, now)
	}
	return true
}

func (g *Gateway) do(command world.Command) error {
	err := g.link.Do(command)
	g.duty.unsynced = g.duty.unsynced || err == nil
	return err
}

// await reports whether a packet that needs p's chunk should wait on. It does
// so for a while only, since the host may be unable to read the chunk.
func (g *Gateway) await(p world.Point, now time.Time) bool {
	if _, held := g.link.View().Cell(p); !held && p.Valid() {
		g.link.Want(p.Chunk())
		if g.duty.stuck.IsZero() {
			g.duty.stuck = now
		}
		if now.Sub(g.duty.stuck) < chunkTime {
			return true
		}
	}
	g.duty.stuck = time.Time{}
	return false
}

// doAt gives a command that needs p's chunk. It returns [replica.ErrNotYet] only
// if the command is worth offering again.
func (g *Gateway) doAt(p world.Point, command world.Command, now time.Time) error {
	if g.await(p, now) {
		return replica.ErrNotYet
	}
	if _, held := g.link.View().Cell(p); !held {
		return fmt.Errorf("the server has no %v", p.Chunk())
	}
	return g.do(command)
}

// sync returns the sync that covers every command so far.
func (g *Gateway) sync() uint64 {
	if d := &g.duty; d.unsynced {
		d.sync, d.unsynced = g.link.Sync(), false
	}
	return g.duty.sync
}

// owePong promises a pong once all that came before the ping has happened and is
// saved. After a full burst of placements a ping asks only whether more may be sent.
func (g *Gateway) owePong() bool {
	if g.answerPings(); len(g.duty.owed) >= maxOwed {
		return false
	}
	var sync uint64
	if g.duty.run != maxBurst-1 {
		sync = g.sync()
	}
	g.duty.owed = append(g.duty.owed, sync)
	return true
}

func (g *Gateway) answerPings() {
	for d := &g.duty; len(d.owed) > 0 && d.owed[0] <= g.link.Synced(); d.owed = d.owed[1:] {
		g.send(&pong{})
	}
}

func (g *Gateway) serveChunk(pos world.ChunkPos, now time.Time) bool {
	if !pos.Valid() {
		return true
	}
	view, d := g.link.View(), &g.duty
	if d.tick != view.Tick() {
		d.tick, d.chunks = view.Tick(), 0
	}
	if d.chunks >= chunksPerTick || g.await(pos.Origin(), now) {
		return false
	}
	if chunk := view.Chunk(pos); chunk != nil {
		d.chunks++
		g.showWhole(pos, chunk)
	}
	return true
}

// place answers every placement, with an echo or with the block that stays, so
// that the guest knows where it falls among the changes that it is sent. One
// that the host refuses later is undone like any other change.
func (g *Gateway) place(p world.Place, now time.Time) bool {
	err := g.doAt(p.At, p, now)
	if errors.Is(err, replica.ErrNotYet) {
		return false
	}
	if p.Block == world.Pushium { // the original blanks the cell beneath
		g.guest.assume(building(world.Place{At: p.At}))
	}
	g.guest.assume(building(p))
	if err != nil {
		cell, _ := g.link.View().Cell(p.At)
		g.tell(world.Refused{Command: p, Reason: err.Error()})
		p = world.Place{At: p.At, Block: cell.Block, Look: cell.Look()}
	}
	g.edit(&placed{you, p})
	return true
}

func (g *Gateway) shoot(p *shoot) bool {
	if d := world.Dir(p.bullet - 1); d <= world.South && errors.Is(g.do(world.Shoot{Dir: d}), replica.ErrNotYet) {
		return false
	}
	g.edit(&bullet{p.at, p.bullet}) // the original has drawn it already, whatever comes of it
	return true
}

// move carries out the packets that move the guest's player. Where one fails, the
// guest is left believing something else than the host, and show puts that right.
func (g *Gateway) move(p packet, now time.Time) bool {
	self := &g.guest.self
	switch p := p.(type) {
	case *step:
		return g.step(p.dir, now)
	case *slide:
		if !world.Around(world.Point{}, maxSlide).Contains(p.by) {
			g.Kick(fmt.Sprintf("Invalid movement: %v is more than %d cells.", p.by, maxSlide))
			return true
		}
		for _, d := range world.Dirs() {
			for zero := (world.Point{}); p.by.Sub(d.Offset()).Steps(zero) < p.by.Steps(zero); p.by = p.by.Sub(d.Offset()) {
				if !g.step(d, now) {
					return false
				}
			}
		}
	case *push:
		for _, d := range world.Dirs() {
			if p.by == d.Offset() {
				return g.push(d, now)
			}
		}
	case *here:
		// The original repeats where each push has taken it, perhaps after the next.
		if now.Sub(g.duty.pushed) > staleTime {
			self.At = p.at
		}
	}
	return true
}

func (g *Gateway) step(d world.Dir, now time.Time) bool {
	self, _ := g.link.View().Object(world.Self)
	if errors.Is(g.doAt(self.At.Step(d), world.Move{Dir: d}, now), replica.ErrNotYet) {
		return false
	}
	g.guest.self.At = g.guest.self.At.Step(d)
	return true
}

func (g *Gateway) push(d world.Dir, now time.Time) bool {
	self, _ := g.link.View().Object(world.Self)
	to := self.At.Step(d)
	cell, _ := g.link.View().Cell(to)
	if !cell.HasPushium() {
		return true
	}
	err := g.doAt(to.Step(d), world.Move{Dir: d}, now)
	if err == nil {
		g.edit(&pushed{you, to, d.Offset(), cell.Pushium})
		g.guest.self.At, g.duty.pushed = to, now
	}
	return !errors.Is(err, replica.ErrNotYet)
}
