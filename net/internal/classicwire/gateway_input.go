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
	// chunkTimeout is how long a client's packet waits for its chunk.
	chunkTimeout = 5 * time.Second
	// chunksPerTick is how fast a client is sent chunks.
	chunksPerTick = 8
	// maxQueuedPongs is how many of a client's pings may wait for their pongs.
	maxQueuedPongs = 64
	// staleTime is how long the position that a client reports may be out of date.
	staleTime = 2 * time.Second
)

// A gatewayInput turns the packets of a classic client that is in the world into
// commands to the host.
type gatewayInput struct {
	client *remoteClient
	link   *hostLink

	waitingSince time.Time // when the current packet began to wait for its chunk
	tick         world.Tick
	chunks       int  // sent in that tick
	placements   int  // in a row, just before the current packet
	unsynced     bool // a command has gone to the host since the last sync
	lastSync     uint64
	pongs        []uint64 // for each unanswered ping, the sync that its pong waits for
	pushing      *pushed  // the answer to a push that the host has been given, if it succeeds
	pushedAt     time.Time
}

// handle carries out a packet, and reports false if it has to wait.
func (in *gatewayInput) handle(p packet, now time.Time) bool {
	if in.pushing != nil {
		return false
	}
	switch p := p.(type) {
	case *ping:
		return in.queuePong()
	case *pong:
		in.client.pongs = min(in.client.pongs+1, in.client.pings)
	case *leave:
		if in.link.synced < in.sync() {
			return false
		}
		in.answerPings()
		in.client.err = msg.ErrClosed
	case *wantChunk:
		return in.serveChunk(p.pos, now)
	case *place:
		return in.client.onOldMap(now) || in.place(p.Place, now)
	case *say:
		return !errors.Is(in.do(world.Say{Text: strings.TrimRight(trimPartialRune(p.text), " ")}), replica.ErrNotYet)
	case *respawn:
		err := in.do(world.Respawn{})
		in.client.respawned = in.client.respawned || err == nil
		return !errors.Is(err, replica.ErrNotYet)
	case *shoot:
		return in.client.onOldMap(now) || in.shoot(p)
	default:
		return in.client.awaitsCorrection(now) || in.move(p, now)
	}
	return true
}

func (in *gatewayInput) do(command world.Command) error {
	err := in.link.do(command)
	in.unsynced = in.unsynced || err == nil
	return err
}

// waitsForChunk requests p's chunk, and reports whether the packet that needs it
// should keep waiting. The wait is limited, since the host may be unable to read the chunk.
func (in *gatewayInput) waitsForChunk(p world.Point, now time.Time) bool {
	if _, held := in.link.Cell(p); !held && p.Valid() {
		in.link.want(p.Chunk())
		if in.waitingSince.IsZero() {
			in.waitingSince = now
		}
		if now.Sub(in.waitingSince) < chunkTimeout {
			return true
		}
	}
	in.waitingSince = time.Time{}
	return false
}

// doAt gives a command that needs p's chunk. It returns [replica.ErrNotYet] only
// if the command is worth offering again.
func (in *gatewayInput) doAt(p world.Point, command world.Command, now time.Time) error {
	if in.waitsForChunk(p, now) {
		return replica.ErrNotYet
	}
	if _, held := in.link.Cell(p); !held {
		return fmt.Errorf("the server has no %v", p.Chunk())
	}
	return in.do(command)
}

// sync returns the sync that covers every command so far.
func (in *gatewayInput) sync() uint64 {
	if in.unsynced {
		in.lastSync, in.unsynced = in.link.sync(), false
	}
	return in.lastSync
}

// queuePong answers a ping once every earlier command is carried out and saved. A ping
// after a full burst of placements only paces the client, so its pong does not wait
// for the save. It reports false if too many pongs are queued.
func (in *gatewayInput) queuePong() bool {
	if in.answerPings(); len(in.pongs) >= maxQueuedPongs {
		return false
	}
	var sync uint64
	if in.placements != maxBurst-1 {
		sync = in.sync()
	}
	in.pongs = append(in.pongs, sync)
	return true
}

func (in *gatewayInput) answerPings() {
	for ; len(in.pongs) > 0 && in.pongs[0] <= in.link.synced; in.pongs = in.pongs[1:] {
		in.client.send(&pong{})
	}
}

func (in *gatewayInput) serveChunk(pos world.ChunkPos, now time.Time) bool {
	if !pos.Valid() {
		return true
	}
	if in.tick != in.link.Tick() {
		in.tick, in.chunks = in.link.Tick(), 0
	}
	if in.chunks >= chunksPerTick || in.waitsForChunk(pos.Origin(), now) || !in.link.settled() {
		return false
	}
	if in.link.peer.Holds(pos) {
		in.chunks++
		in.client.sendChunk(in.link.peer, pos)
	}
	return true
}

// place answers every placement, with an echo or with the block that stays, so
// that the client knows where it falls among the changes that it is sent. One
// that the host refuses later is undone like any other change.
func (in *gatewayInput) place(p world.Place, now time.Time) bool {
	err := in.doAt(p.At, p, now)
	if errors.Is(err, replica.ErrNotYet) {
		return false
	}
	if p.Block == world.Pushium { // the original blanks the cell beneath
		in.client.noteEdits(placeEdit(world.Place{At: p.At}))
	}
	in.client.noteEdits(placeEdit(p))
	if err != nil {
		cell, _ := in.link.Cell(p.At)
		in.client.sendRefusal(err.Error(), in.link.Tick())
		p = world.Place{At: p.At, Block: cell.Block, Look: cell.Look()}
	}
	in.client.sendEdit(&placed{selfID, p})
	return true
}

func (in *gatewayInput) shoot(p *shoot) bool {
	if d := world.Dir(p.bullet - 1); d <= world.South && errors.Is(in.do(world.Shoot{Dir: d}), replica.ErrNotYet) {
		return false
	}
	in.client.sendEdit(&bullet{p.at, p.bullet}) // the original has drawn it already, whatever comes of it
	return true
}

// move carries out the packets that move the player. If the host refuses a move, the
// client has the wrong position until [gatewayOutput.sendSelf] corrects it.
func (in *gatewayInput) move(p packet, now time.Time) bool {
	self := &in.client.self
	switch p := p.(type) {
	case *step:
		return in.step(p.dir, now)
	case *slide:
		if !world.Around(world.Point{}, maxSlide).Contains(p.by) {
			in.client.kick(fmt.Sprintf("Invalid movement: %v is more than %d cells.", p.by, maxSlide))
			return true
		}
		for _, d := range world.Dirs() {
			for zero := (world.Point{}); p.by.Sub(d.Offset()).Steps(zero) < p.by.Steps(zero); p.by = p.by.Sub(d.Offset()) {
				if !in.step(d, now) {
					return false
				}
			}
		}
	case *push:
		for _, d := range world.Dirs() {
			if p.by == d.Offset() {
				return in.push(d, now)
			}
		}
	case *here:
		// The original repeats where each push has taken it, perhaps after the next.
		if now.Sub(in.pushedAt) > staleTime {
			self.At = p.at
		}
	}
	return true
}

func (in *gatewayInput) step(d world.Dir, now time.Time) bool {
	if errors.Is(in.doAt(in.client.self.At.Step(d), world.Move{Dir: d}, now), replica.ErrNotYet) {
		return false
	}
	in.client.self.At = in.client.self.At.Step(d)
	return true
}

// push gives the host a push. The client waits for the answer, which finishPush sends.
func (in *gatewayInput) push(d world.Dir, now time.Time) bool {
	if !in.link.settled() {
		return false
	}
	to := in.link.self().At.Step(d)
	cell, _ := in.link.Cell(to)
	if !cell.HasPushium() {
		return true
	}
	err := in.doAt(to.Step(d), world.Move{Dir: d}, now)
	if err == nil {
		in.pushing = &pushed{selfID, to, d.Offset(), cell.Pushium}
	}
	return !errors.Is(err, replica.ErrNotYet)
}

// finishPush answers a push once the host has run it, unless it failed.
func (in *gatewayInput) finishPush(now time.Time) {
	answer := in.pushing
	if answer == nil || !in.link.settled() {
		return
	}
	if in.pushing = nil; in.link.self().At == answer.to {
		in.client.sendEdit(answer)
		in.client.self.At, in.pushedAt = answer.to, now
	}
}
