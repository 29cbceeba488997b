package nettest

import (
	"errors"
	"fmt"
	"slices"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// An Audit compares clients with the host at the end of every tick of a game, as
// each finally has that tick.
type Audit struct {
	game        *Game
	hostHistory map[world.Tick]*world.Snapshot
	players     []*audited
}

type audited struct {
	*Player
	offset  world.Tick // the host's tick less the client's
	history []*world.Snapshot
}

// NewAudit starts to keep the host's history.
func NewAudit(g *Game) *Audit {
	a := &Audit{game: g, hostHistory: map[world.Tick]*world.Snapshot{}}
	tl := g.Host.Timeline()
	onTick := tl.OnTick
	tl.OnTick = func(t world.Tick, result *engine.TickResult) {
		onTick(t, result)
		state := &world.Snapshot{Land: g.Host.HeldChunks(), Cast: map[world.ID]world.Object{}}
		for o := range tl.World().Objects() {
			state.Cast[o.ID] = o
		}
		a.hostHistory[t+1] = state
	}
	return a
}

// Add starts to keep the history of a player, who must be ready.
func (a *Audit) Add(p *Player) {
	lead := a.game.Host.Now() - p.Timeline().Now()
	kept := &audited{Player: p, offset: lead - world.Tick(int8(lead))}
	a.players = append(a.players, kept)
	p.Follow(func(v world.View, _ []world.Event) { kept.history = append(kept.history, world.Freeze(v)) })
}

// Remove stops keeping the history of a player who is about to leave. It returns the first
// thing that the client had wrong in the ticks that were final.
func (a *Audit) Remove(p *Player) error {
	i := slices.IndexFunc(a.players, func(kept *audited) bool { return kept.Player == p })
	if i < 0 {
		return nil
	}
	kept := a.players[i]
	a.players = slices.Delete(a.players, i, i+1)
	for _, client := range kept.history {
		t := client.Time + kept.offset
		if err := kept.compare(client, a.hostHistory[t], false); err != nil {
			return fmt.Errorf("%s on %s, before tick %d: %w", p.Peer.Name(), p.Link.Name, t, err)
		}
	}
	if repairs := p.Status().Repairs; repairs > 0 {
		return fmt.Errorf("%s on %s: %d repairs by checksum", p.Peer.Name(), p.Link.Name, repairs)
	}
	return nil
}

// Finish lets the network drain and ends the game. It returns the first thing
// that each client had wrong, and any lost link or repair by checksum.
func (a *Audit) Finish() error {
	g := a.game
	g.Run(5 * world.TicksPerSecond)
	g.Stalled = true
	g.Run(5 * world.TicksPerSecond)
	var errs []error
	for _, p := range a.players {
		p.Follow(nil)
		if err := a.check(p); err != nil {
			errs = append(errs, fmt.Errorf("%s on %s: %w", p.Peer.Name(), p.Link.Name, err))
		}
	}
	return errors.Join(errs...)
}

func (a *Audit) check(p *audited) error {
	if p.Err != nil {
		return p.Err
	}
	last := a.game.Host.Now()
	for _, client := range p.history {
		t := client.Time + p.offset
		if err := p.compare(client, a.hostHistory[t], t == last); err != nil {
			return fmt.Errorf("before tick %d: %w", t, err)
		}
		if t == last {
			if repairs := p.Status().Repairs; repairs > 0 {
				return fmt.Errorf("%d repairs by checksum", repairs)
			}
			return nil
		}
	}
	return fmt.Errorf("never reached the host's last tick, %d", last)
}

func (p *audited) compare(client, server *world.Snapshot, final bool) error {
	for pos, chunk := range client.Land {
		if server.Land[pos] == nil {
			return fmt.Errorf("holds %v, which the host does not", pos)
		}
		for at, cell := range chunk.Diff(server.Land[pos]) {
			return fmt.Errorf("has %+v at %v, not %+v", chunk.Cell(at), pos.Origin().Add(at), cell)
		}
	}
	for o := range server.Objects() {
		if o.ID == p.Peer.ID() {
			o.ID = world.Self
		}
		got := client.Cast[o.ID]
		if p.Link.Version == msg.Version1 {
			got.Look = o.Look
		}
		// Only the roster has a distant object, and it is right in the end.
		distant := p.Link.Roster && o.ID != world.Self && client.Land[o.At.Chunk()] == nil
		if got != o && (final || !distant) {
			return fmt.Errorf("has object %+v, not %+v", got, o)
		}
	}
	if len(client.Cast) != len(server.Cast) && (final || !p.Link.Roster) {
		return fmt.Errorf("has %d objects, not %d", len(client.Cast), len(server.Cast))
	}
	return nil
}
