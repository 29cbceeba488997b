package host

import (
	"slices"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// A clientModel is the server's record of the inputs that one client has, for each
// tick that can still be replayed.
type clientModel struct {
	peer  *Peer
	ticks [engine.MaxTicksHeld]clientRecord
	// diverged says that the client went wrong in a tick before the rewind limit.
	diverged bool
}

// A clientRecord is what one client has for one tick.
type clientRecord struct {
	tick world.Tick
	engine.TickInputs
	relayed    []int // the server's inputs that it has, by index
	maxRelayed int
	needsCheck bool
	chunks     []sentChunk

	// These are still to be sent.
	dropped       []world.ChunkPos
	released      []world.ChunkPos // those dropped, and those pushed out by newer ones
	refused       []world.Point
	resendPlayer  bool
	resendObjects bool
}

// A sentChunk is a chunk that is sent at the end of a tick.
type sentChunk struct {
	chunk  *loadedChunk
	cells  *world.Chunk       // as the client has it; nil until it is sent
	status engine.ChunkStatus // as the client has it
}

func (m *clientModel) record(t world.Tick) *clientRecord {
	record := &m.ticks[t%engine.MaxTicksHeld]
	if record.tick != t {
		*record = clientRecord{tick: t}
	}
	return record
}

// markForCheck has the client's result for tick t checked whenever the tick is run.
func (m *clientModel) markForCheck(t world.Tick) *clientRecord {
	record := m.record(t)
	if !record.needsCheck {
		record.needsCheck = true
		shared := m.peer.host.reconciler.record(t)
		shared.toCheck = append(shared.toCheck, m.peer)
	}
	return record
}

// addRelayed records that a client with a roster gets input i of tick t. It reports
// false if the client has it already, or was not playing then.
func (m *clientModel) addRelayed(t world.Tick, i int, in engine.Input) bool {
	if m.peer.state != playing || t <= m.peer.since {
		return false
	}
	record := m.record(t)
	if len(record.relayed) > 0 && i <= record.maxRelayed {
		if slices.Contains(record.relayed, i) {
			return false
		}
		m.markForCheck(t) // it gets this one out of order
	}
	record.relayed, record.maxRelayed = append(record.relayed, i), max(record.maxRelayed, i)
	record.Before = append(record.Before, in)
	return true
}

// addPrediction records that a client without acknowledgements has run its own act
// last in tick t. It never learns the real order, so only patches can correct it.
func (m *clientModel) addPrediction(t world.Tick, act engine.Act) {
	h := m.peer.host
	m.diverged = m.diverged || t < h.reconciler.rewindLimit
	record := m.markForCheck(t)
	record.Predicted = append(record.Predicted, act)
	h.timeline.ReplayFrom(max(t, h.reconciler.rewindLimit))
}

// resendIfDiverged sends a diverged client all its objects and chunks again.
func (m *clientModel) resendIfDiverged() {
	if !m.diverged {
		return
	}
	p := m.peer
	m.diverged = false
	m.markForCheck(p.host.Now()).resendObjects = true
	for _, pos := range p.chunks.current {
		p.chunks.add(p.host.chunks.loaded[pos])
	}
}

// describe fills in check with what the client has for tick t. It uses scope as working memory.
func (m *clientModel) describe(t world.Tick, result *engine.TickResult, scope *checkScope, check *engine.ClientTick) {
	p := m.peer
	check.Inputs, check.KnowsStatus = &m.record(t).TickInputs, p.can.Has(msg.Machines)
	check.Keeps = func(pos world.ChunkPos) bool { return p.chunks.has(pos, t+1) }
	check.Chunks = p.chunks.appendHeld(check.Chunks[:0], t)
	if scope.setChunks(&p.chunks); p.origin.Roster || t <= p.since {
		check.Knew, check.Knows = m.hasObject(t, &scope.held), m.hasObject(t+1, &scope.held)
	} else {
		m.describeWithoutRoster(t, result, scope, check)
	}
	if p.host.settings.OriginalFights && !p.can.Has(msg.Fights) {
		check.Inputs = withReleasedFights(check.Inputs)
	}
}

// hasObject returns a test of whether the client has an object at the start of tick t.
func (m *clientModel) hasObject(t world.Tick, held *chunkFilter) func(world.Object) bool {
	p := m.peer
	if t <= p.since || !p.origin.Roster {
		all := t > p.since
		return func(world.Object) bool { return all }
	}
	return func(o world.Object) bool {
		pos := o.At.Chunk()
		return o.ID == p.id || held.mayHave(pos) && p.chunks.has(pos, t)
	}
}

// describeWithoutRoster is for a client that was sent every act in the world. It
// limits the check to the objects that the client could get wrong. Any other only
// made ordinary moves in chunks that the client does not hold, where it applies
// them as they come.
func (m *clientModel) describeWithoutRoster(t world.Tick, result *engine.TickResult, scope *checkScope, check *engine.ClientTick) {
	p, record, objects := m.peer, m.record(t), &scope.objects
	inputs, sources := p.host.timeline.Inputs(t).Before, p.host.reconciler.record(t).sources
	clear(objects[:])
	objects.add(p.id)
	for _, id := range result.Irregular {
		objects.add(id)
	}
	for _, in := range record.After {
		switch patch := in.(type) {
		case engine.PutObject:
			objects.add(patch.Object.ID)
		case engine.MoveObject:
			objects.add(patch.ID)
		case engine.RemoveObject:
			objects.add(patch.ID)
		}
	}
	for i, in := range inputs {
		if act, ok := in.(engine.Act); ok && scope.near.mayHave(sources[i].chunk) { // a move from the next chunk can come in
			objects.add(act.Actor)
		}
	}

	scope.inputs = engine.TickInputs{Before: scope.inputs.Before[:0], Predicted: record.Predicted, After: record.After}
	for i, in := range inputs {
		predicted := sources[i].peer == p && !p.can.Has(msg.Acks)
		if act, ok := in.(engine.Act); ok && objects.has(act.Actor) && engine.Predictable(act.Command) && !predicted {
			scope.inputs.Before = append(scope.inputs.Before, in)
		}
	}
	check.Inputs = &scope.inputs
	check.Knew = func(o world.Object) bool { return objects.has(o.ID) || scope.held.mayHave(o.At.Chunk()) }
	check.Knows = check.Knew
}

// A checkScope is the part of a tick that matters to the check of one client.
type checkScope struct {
	held    chunkFilter // the chunks that it holds, or recently held
	near    chunkFilter // those and their neighbours
	objects idSet
	inputs  engine.TickInputs
}

func (s *checkScope) setChunks(chunks *heldChunks) {
	s.held, s.near = chunkFilter{}, chunkFilter{}
	for pos := range chunks.spans {
		s.held.add(pos)
		s.near.add(pos)
		for _, d := range world.Dirs() {
			s.near.add(pos.Step(d))
		}
	}
}

// A chunkFilter is a set of chunks with false positives: it also has those a multiple
// of 64 chunks from a member. It rules out most objects much faster than a map would.
type chunkFilter [64]uint64

func (f *chunkFilter) add(pos world.ChunkPos)          { f[pos.Y&63] |= 1 << (pos.X & 63) }
func (f *chunkFilter) mayHave(pos world.ChunkPos) bool { return f[pos.Y&63]>>(pos.X&63)&1 != 0 }

// An idSet has a bit for each object ID.
type idSet [1 << 16 / 64]uint64

func (s *idSet) add(id world.ID)      { s[id/64] |= 1 << (id % 64) }
func (s *idSet) has(id world.ID) bool { return s[id/64]>>(id%64)&1 != 0 }
