package snapshot

import (
	"encoding/binary"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/px64/px64/world"
)

// The bounds on what incomplete snapshots hold.
const (
	maxPartial      = 32
	maxPartialBytes = 256 << 10
	changeCost      = 64 // the memory of a change, besides its data
)

// A partialSnapshot is the packets of one snapshot that have come so far.
type partialSnapshot struct {
	confirm *confirm
	states  map[uint32]*objectState
	extras  map[extraKey]*extraState
	bytes   int
}

// An extraKey identifies an extraState within a snapshot, so that a duplicate counts once.
type extraKey struct {
	object uint32
	first  uint16
}

// partialSnapshots is the snapshots that are not yet complete.
type partialSnapshots map[world.Tick]*partialSnapshot

// add stores a packet if its tick is later than after, and returns its snapshot if
// that is now complete.
func (ps partialSnapshots) add(p packet, after world.Tick) *partialSnapshot {
	var part *partialSnapshot
	switch p := p.(type) {
	case *confirm:
		if part = ps.open(p.tick, after, 0); part != nil {
			part.confirm = p
		}
	case *objectState:
		if part = ps.open(p.tick, after, 0); part != nil {
			part.states[p.object] = p
		}
	case *extraState:
		if part = ps.open(p.tick, after, len(p.data)); part != nil {
			p.data = slices.Clone(p.data) // or it would hold on to its whole datagram
			part.extras[extraKey{p.object, p.first}] = p
		}
	}
	if part == nil || part.confirm == nil || int(part.confirm.changes) != len(part.states)+len(part.extras) {
		return nil
	}
	delete(ps, part.confirm.tick)
	return part
}

// open returns the partial snapshot for a tick, or nil if it is too old or too large to keep.
func (ps partialSnapshots) open(tick, after world.Tick, size int) *partialSnapshot {
	if tick <= after {
		return nil
	}
	if ps[tick] == nil {
		ps[tick] = &partialSnapshot{states: map[uint32]*objectState{}, extras: map[extraKey]*extraState{}}
	}
	if ps[tick].bytes += changeCost + size; ps[tick].bytes > maxPartialBytes {
		delete(ps, tick)
	} else if len(ps) > maxPartial {
		delete(ps, slices.Min(slices.Collect(maps.Keys(ps))))
	}
	return ps[tick]
}

// apply returns the state that results from base once every packet has come.
func (part *partialSnapshot) apply(base *state) (*state, error) {
	extras := map[uint32][]*extraState{}
	for key, p := range part.extras {
		extras[key.object] = append(extras[key.object], p)
	}
	// The camera comes first, since it says what the rest refers to.
	c := base.camera
	if _, err := binary.Decode(patch(c.states(), extras[cameraObject]), le, &c); err != nil {
		return nil, err
	}
	s := base.moveTo(part.confirm.tick, c)
	return s, errors.Join(part.applyChunks(s, extras), part.applyObjects(s, extras))
}

func (part *partialSnapshot) applyChunks(s *state, extras map[uint32][]*extraState) error {
	for pos, c := range s.chunks {
		if p := part.states[chunkObject(pos)]; p != nil && p.flags&hasVisibility != 0 {
			c.visible = p.visible
		}
		for i, p := range extras[chunkObject(pos)] {
			if i == 0 {
				c.cells = c.cells.Clone()
			}
			if err := applyCells(c.cells, p); err != nil {
				return err
			}
		}
		s.chunks[pos] = c
	}
	return nil
}

func (part *partialSnapshot) applyObjects(s *state, extras map[uint32][]*extraState) error {
	for number, p := range part.states {
		if number > math.MaxUint16 {
			continue
		}
		o := s.objects[world.ID(number)]
		if o.ID = world.ID(number); p.flags&hasTranslation != 0 {
			o.At = s.camera.origin().Add(world.Pt(roundToCells(p.translation[0]), roundToCells(p.translation[1])))
		}
		if s.objects[o.ID] = o; p.flags&hasVisibility != 0 && !p.visible {
			delete(s.objects, o.ID)
		}
	}
	for id, o := range s.objects {
		if runs := extras[uint32(id)]; runs != nil {
			var err error
			if s.objects[id], err = withStates(o, patch(statesOf(o), runs)); err != nil {
				return err
			}
		}
	}
	return nil
}

// patch writes runs over extra states that are a byte each. A run may go past
// their end, as a longer name does.
func patch(states []byte, runs []*extraState) []byte {
	slices.SortFunc(runs, func(a, b *extraState) int { return int(a.first) - int(b.first) })
	for _, p := range runs {
		if int(p.first) <= len(states) {
			data := p.data[:min(len(p.data), int(p.count))]
			states = append(states, data[copy(states[p.first:], data):]...)
		}
	}
	return states
}

// roundToCells turns a distance from the wire, which may be any float, into a bounded
// number of cells.
func roundToCells(f float32) int {
	const far = 1 << 12
	if math.IsNaN(float64(f)) {
		return 0
	}
	return int(math.Round(float64(min(max(f, -far), far))))
}
