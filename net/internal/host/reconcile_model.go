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
	peer   *Peer
	ticks  [engine.MaxTicksHeld]clientTick
	toSend indexSet // for the [relay]
	spare  indexSet // the memory of a tick that has been forgotten
	// diverged says that the client went wrong in a tick before the rewind limit.
	diverged bool
}

// A clientTick is what one client has for one tick. It is small, since a crowd has
// one for each player in each tick, and it names the server's inputs without copying them.
type clientTick struct {
	tick    world.Tick
	relayed indexSet      // the server's inputs that it has, and got in the server's order
	record  *clientRecord // nil unless the tick needs a check
}

// A clientRecord is the rest of what a client has for a tick that needs a check.
type clientRecord struct {
	Predicted, After []engine.Input // as in [engine.TickInputs]
	outOfOrder       []int          // the first of the server's inputs that it got out of order, and all since
	chunks           []sentChunk
	mayBeWrong       bool // or else it only gains or loses chunks and objects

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

func (m *clientModel) at(t world.Tick) *clientTick {
	c := &m.ticks[t%engine.MaxTicksHeld]
	if c.tick != t {
		*c, m.spare = clientTick{tick: t, relayed: m.spare}, nil
	}
	return c
}

func (m *clientModel) forget(t world.Tick) {
	if c := &m.ticks[t%engine.MaxTicksHeld]; c.tick == t {
		*c, m.spare = clientTick{}, c.relayed[:0]
	}
}

// markForCheck has the client's result for tick t checked whenever the tick is run.
func (m *clientModel) markForCheck(t world.Tick) *clientRecord {
	record := m.markObjectChange(t)
	record.mayBeWrong = true
	return record
}

// markObjectChange is for a client that gains or loses objects in tick t, because they walk over
// the edge of its chunks or because those change. That is a cheaper check, since nothing else is in doubt.
func (m *clientModel) markObjectChange(t world.Tick) *clientRecord {
	c := m.at(t)
	if c.record == nil {
		c.record = new(clientRecord)
		if shared := m.peer.host.reconciler.record(t); !m.peer.origin.Direct {
			shared.toCheck = append(shared.toCheck, m.peer)
		}
	}
	return c.record
}

// addRelayed records that a client with a roster gets some inputs of tick t. It takes out of
// the set those that the client has already, or all if it was not playing then.
func (m *clientModel) addRelayed(t world.Tick, inputs indexSet) {
	p := m.peer
	if p.state != playing || t <= p.since {
		clear(inputs)
		return
	}
	c := m.at(t)
	if len(c.relayed) == 0 && p.can.Has(msg.Acks) { // which is usual
		c.relayed.addAll(inputs)
		return
	}
	for i := range inputs.all {
		switch {
		case p.host.reconciler.record(t).sources[i].peer == p && !p.can.Has(msg.Acks): // it has only its prediction
			inputs.remove(i)
		case i > c.relayed.max() && (c.record == nil || c.record.outOfOrder == nil):
			c.relayed.add(i)
		case c.relayed.has(i) || c.record != nil && slices.Contains(c.record.outOfOrder, i):
			inputs.remove(i)
		default:
			record := m.markForCheck(t)
			record.outOfOrder = append(record.outOfOrder, i)
		}
	}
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
	p, c := m.peer, m.at(t)
	scope.inputs = engine.TickInputs{Before: scope.inputs.Before[:0], Predicted: c.record.Predicted, After: c.record.After}
	check.Inputs, check.KnowsStatus = &scope.inputs, p.can.Has(msg.Machines)
	check.Agrees = !c.record.mayBeWrong && p.origin.Roster && p.can.Has(msg.ExactSimulation|msg.Machines|msg.Fights)
	check.Keeps = func(pos world.ChunkPos) bool { return p.chunks.has(pos, t+1) }
	check.Chunks = p.chunks.appendHeld(check.Chunks[:0], t)
	if !p.origin.Roster && t > p.since {
		m.describeWithoutRoster(t, result, scope, check)
	} else {
		m.describeWithRoster(t, scope, check)
	}
	if p.host.settings.OriginalFights && !p.can.Has(msg.Fights) {
		check.Inputs = withReleasedFights(check.Inputs)
	}
}

// describeWithRoster is for a client that was sent the acts in its chunks, or none yet.
func (m *clientModel) describeWithRoster(t world.Tick, scope *checkScope, check *engine.ClientTick) {
	p, c := m.peer, m.at(t)
	if check.Knew, check.Knows = m.hasObject(t, &scope.before), m.hasObject(t+1, &scope.after); check.Agrees {
		return
	}
	inputs := p.host.timeline.Inputs(t).Before
	for i := range c.relayed.all {
		scope.inputs.Before = append(scope.inputs.Before, inputs[i])
	}
	for _, i := range c.record.outOfOrder {
		scope.inputs.Before = append(scope.inputs.Before, inputs[i])
	}
}

// hasObject returns a test of whether the client has an object at the start of tick t.
// It uses held as working memory.
func (m *clientModel) hasObject(t world.Tick, held *chunkSet) func(world.Object) bool {
	p := m.peer
	if t <= p.since || !p.origin.Roster {
		all := t > p.since
		return func(world.Object) bool { return all }
	}
	held.set(p.chunks.appendHeld(held.members[:0], t))
	return func(o world.Object) bool { return o.ID == p.id || held.has(o.At.Chunk()) }
}

// describeWithoutRoster is for a client that was sent every act in the world. It
// limits the check to the objects that the client could get wrong. Any other only
// made ordinary moves in chunks that the client does not hold, where it applies
// them as they come.
func (m *clientModel) describeWithoutRoster(t world.Tick, result *engine.TickResult, scope *checkScope, check *engine.ClientTick) {
	p, record, objects := m.peer, m.at(t).record, &scope.objects
	inputs, sources := p.host.timeline.Inputs(t).Before, p.host.reconciler.record(t).sources
	scope.setChunks(&p.chunks)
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

	for i, in := range inputs {
		predicted := sources[i].peer == p && !p.can.Has(msg.Acks)
		if act, ok := in.(engine.Act); ok && objects.has(act.Actor) && engine.Predictable(act.Command) && !predicted {
			scope.inputs.Before = append(scope.inputs.Before, in)
		}
	}
	check.Knew = func(o world.Object) bool { return objects.has(o.ID) || scope.held.mayHave(o.At.Chunk()) }
	check.Knows = check.Knew
}

// A checkScope is the part of a tick that matters to the check of one client.
type checkScope struct {
	inputs engine.TickInputs

	// These are for a client with a roster: its chunks in the tick, and in the next.
	before, after chunkSet

	// These are for one without.
	held    chunkFilter // the chunks that it holds, or recently held
	near    chunkFilter // those and their neighbours
	objects idSet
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
