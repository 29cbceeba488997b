package host

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/history"
	"github.com/px64/px64/world/sim/engine"
)

// rewindBudget bounds the work of one tick's rewind, in the microseconds of
// [engine.TickResult.Work]. A command later than that allows happens as early as it can.
const (
	rewindBudget = 8000
	checkWork    = 20 // for each distinct check
	// scansPerWork is how many objects or inputs a check goes through in a microsecond.
	scansPerWork = 8
	inputWork    = 2 // for each input; with many players that is mostly cache misses
)

// The reconciler guarantees that once a client has read all that was sent to it,
// its world equals the server's at the end of every tick, for the chunks that it
// held then.
//
// So whenever a tick is run or replayed, the client starts it in the right state,
// and its [clientModel] says which inputs it has for it. Usually those give the
// server's result. The client is marked for a check if they might not: something
// crossed the edge of its chunks, it has commands in another order, it has patches
// from an earlier run, or it is gaining or losing a chunk. The server then runs
// the tick as that client does, and its [patcher] sends the difference.
type reconciler struct {
	host        *Host
	ticks       [engine.MaxTicksHeld]tickRecord
	rewindLimit world.Tick // the earliest tick that a rewind can afford to reach; it never goes back

	// This memory is reused from tick to tick.
	checks checkList
	relay  relay
}

// A tickRecord is what the reconciler knows about one tick.
type tickRecord struct {
	tick    world.Tick
	sources []inputSource // one for each input before the step
	toCheck []*Peer       // checked on every run of the tick
	work    int
}

// An inputSource says where an input came from, and whether clients have been sent it.
type inputSource struct {
	peer     *Peer           // nil for the server's own
	author   *history.Author // of an act
	sequence uint16
	relayed  bool
	chunk    world.ChunkPos // where it happened when it was last relayed
}

func (r *reconciler) record(t world.Tick) *tickRecord {
	record := &r.ticks[t%engine.MaxTicksHeld]
	if record.tick != t {
		*record = tickRecord{tick: t}
	}
	return record
}

// submit adds an input to tick t, before the step. Every such input must come
// through here, so that its source is recorded.
func (r *reconciler) submit(t world.Tick, in engine.Input, source inputSource) {
	record := r.record(t)
	record.sources = append(record.sources, source)
	r.host.timeline.AddBefore(t, in)
}

func (r *reconciler) updateRewindLimit() {
	tl, before := r.host.timeline, r.rewindLimit
	r.rewindLimit = tl.Now()
	budget := rewindBudget
	if r.host.crowded() { // someone is late in every tick, so all of it would be spent
		budget /= 4
	}
	if r.host.overloaded() {
		budget = 0
	}
	for work := 0; r.rewindLimit > max(tl.Oldest(), before); r.rewindLimit-- {
		if work += r.record(r.rewindLimit - 1).work; work >= budget {
			break
		}
	}
	for t := max(before, tl.Now()-engine.MaxRewind-1); t < r.rewindLimit; t++ {
		r.forget(t)
	}
}

// forget frees what is known of a tick that can no longer change.
func (r *reconciler) forget(t world.Tick) {
	*r.record(t) = tickRecord{tick: t}
	for _, p := range r.host.peers {
		p.model.forget(t)
	}
}

// afterTick is called after each run of a tick. It sends every client what it needs
// to reach the same result.
func (r *reconciler) afterTick(t world.Tick, result *engine.TickResult) {
	if t < r.rewindLimit { // it has the inputs that it had, and is run only to find steps to undo
		return
	}
	record, inputs := r.record(t), r.host.timeline.Inputs(t).Before
	for i, in := range inputs {
		r.followInput(t, i, in, result.Outcomes[i])
	}
	r.relay.send(r.host, t, result.Outcomes)
	r.host.recorder.afterTick(t, result)
	r.markAffected(t, result)
	sendBorderParams(r.host, t)
	record.toCheck = slices.DeleteFunc(record.toCheck, func(p *Peer) bool { return p.state != playing })
	record.work = result.Work + inputWork*len(record.sources)
	if len(record.toCheck) == 0 {
		return
	}
	r.checks.fill(t, result, inputs, record.toCheck)
	record.work += result.Work + inputWork*len(record.toCheck)
	record.work += len(r.checks.distinct) * (checkWork + (len(r.host.peers)+len(inputs))/scansPerWork)
	r.host.timeline.CompareClients(r.checks.distinct)
	for i, check := range r.checks.byClient {
		record.toCheck[i].patcher.correct(t, check)
	}
}

// followInput handles what comes of input i of tick t for the first time, or in another chunk than before.
func (r *reconciler) followInput(t world.Tick, i int, in engine.Input, outcome engine.Outcome) {
	source := &r.record(t).sources[i]
	first, moved := !source.relayed, source.chunk != outcome.From.Chunk()
	if !first && !moved {
		return
	}
	source.relayed, source.chunk = true, outcome.From.Chunk()
	switch in := in.(type) {
	case engine.CorrectPosition:
		if first {
			r.answerResync(t, source.peer, in.To, outcome)
		}
	case engine.DespawnObject:
		if !outcome.Failed {
			r.host.positions.noteAt(source.peer, outcome.From)
		}
	case engine.Act:
		if engine.Predictable(in.Command) {
			r.relay.add(i, source, first)
		}
	}
}

// answerResync follows up a client's claim of its position, if that moved nothing.
func (r *reconciler) answerResync(t world.Tick, p *Peer, claimed world.Point, outcome engine.Outcome) {
	switch at := outcome.From; {
	case outcome.Failed && !world.Around(at, engine.MaxCorrection).Contains(claimed):
		p.Kick(fmt.Sprintf("Out of step: you are at %v, not at %v.", at, claimed))
	case outcome.Failed:
		p.patcher.sendPosition(t, p.id)
	case at == claimed: // this needs no patch, but version 1 promises one
		r.broadcastPosition(t, p.id, p)
	}
}

// broadcastPosition sends an object's position to the clients that may apply a
// move without checking whether it was blocked.
func (r *reconciler) broadcastPosition(t world.Tick, id world.ID, except *Peer) {
	for _, p := range r.host.peers {
		if !p.can.Has(msg.ExactSimulation) && p != except {
			p.patcher.sendPosition(t, id)
		}
	}
}

// markAffected marks for a check the clients that cannot work out all that happened in tick t.
func (r *reconciler) markAffected(t world.Tick, result *engine.TickResult) {
	crossings := slices.Clone(result.CrossingsToCheck()) // a crowd makes the same ones many times
	slices.SortFunc(crossings, func(a, b engine.Crossing) int { return cmp.Or(a.A.Compare(b.A), a.B.Compare(b.B)) })
	for _, c := range slices.Compact(crossings) {
		for p := range r.holdersOfOne(t, c) {
			p.model.markForCheck(t)
		}
	}
	for _, walk := range result.Walks {
		for p := range r.holdersOfOne(t, engine.Crossing{A: walk.From.Chunk(), B: walk.To.Chunk()}) {
			if p.origin.Roster { // any other has every object, and is sent every move
				p.model.markObjectChange(t)
			}
		}
	}
	for _, pos := range result.Waiting {
		for _, p := range r.host.chunks.recentHolders(pos) {
			if !p.can.Has(msg.Machines) && p.chunks.has(pos, t) {
				p.model.markForCheck(t) // it has stepped the chunk
			}
		}
	}
	if len(result.Irregular) == 0 {
		return
	}
	for _, p := range r.host.peers {
		// A client applies a move without checking it if it lacks the chunk.
		unchecked := !p.origin.Roster || !p.can.Has(msg.ExactSimulation) ||
			slices.Contains(result.Irregular, p.id) && !p.chunks.has(p.position().Chunk(), t)
		if p.state == playing && t >= p.since && unchecked {
			p.model.markForCheck(t)
		}
	}
}

// holdersOfOne yields the clients that hold just one of two chunks in tick t.
func (r *reconciler) holdersOfOne(t world.Tick, c engine.Crossing) iter.Seq[*Peer] {
	return func(yield func(*Peer) bool) {
		for _, pair := range [...][2]world.ChunkPos{{c.A, c.B}, {c.B, c.A}} {
			for _, p := range r.host.chunks.recentHolders(pair[0]) {
				if !p.chunks.has(pair[1], t) && p.chunks.has(pair[0], t) && !yield(p) {
					return
				}
			}
		}
	}
}
