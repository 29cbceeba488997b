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
	maxDrafts     = 32
	maxDraftBytes = 256 << 10
	changeCost    = 64 // the memory of a change, besides its data
)

// A draft is the packets of one snapshot that have come so far.
type draft struct {
	confirm *confirm
	states  map[uint32]*objectState
	extras  map[extraKey]*extraState
	bytes   int
}

// An extraKey tells a second copy of a change from a change that is new.
type extraKey struct {
	object uint32
	first  uint16
}

// drafts is the snapshots that are not yet complete.
type drafts map[world.Tick]*draft

// add files a packet of a snapshot later than a tick, and returns the draft if that completes it.
func (ds drafts) add(p packet, after world.Tick) *draft {
	var d *draft
	switch p := p.(type) {
	case *confirm:
		if d = ds.open(p.tick, after, 0); d != nil {
			d.confirm = p
		}
	case *objectState:
		if d = ds.open(p.tick, after, 0); d != nil {
			d.states[p.object] = p
		}
	case *extraState:
		if d = ds.open(p.tick, after, len(p.data)); d != nil {
			p.data = slices.Clone(p.data) // or it would hold on to its whole datagram
			d.extras[extraKey{p.object, p.first}] = p
		}
	}
	if d == nil || d.confirm == nil || int(d.confirm.changes) != len(d.states)+len(d.extras) {
		return nil
	}
	delete(ds, d.confirm.tick)
	return d
}

// open returns the draft for a tick, or nil if it is too old or too large to keep.
func (ds drafts) open(tick, after world.Tick, size int) *draft {
	if tick <= after {
		return nil
	}
	if ds[tick] == nil {
		ds[tick] = &draft{states: map[uint32]*objectState{}, extras: map[extraKey]*extraState{}}
	}
	if ds[tick].bytes += changeCost + size; ds[tick].bytes > maxDraftBytes {
		delete(ds, tick)
	} else if len(ds) > maxDrafts {
		delete(ds, slices.Min(slices.Collect(maps.Keys(ds))))
	}
	return ds[tick]
}

// apply returns the state that a complete draft makes of its base.
func (d *draft) apply(base *state) (*state, error) {
	extras := map[uint32][]*extraState{}
	for key, p := range d.extras {
		extras[key.object] = append(extras[key.object], p)
	}
	// The camera comes first, since it says what the rest refers to.
	c := base.camera
	if _, err := binary.Decode(patch(c.states(), extras[cameraObject]), le, &c); err != nil {
		return nil, err
	}
	s := base.moveTo(d.confirm.tick, c)
	return s, errors.Join(d.applyChunks(s, extras), d.applyObjects(s, extras))
}

func (d *draft) applyChunks(s *state, extras map[uint32][]*extraState) error {
	for pos, l := range s.chunks {
		if p := d.states[chunkObject(pos)]; p != nil && p.flags&hasVisibility != 0 {
			l.visible = p.visible
		}
		for i, p := range extras[chunkObject(pos)] {
			if i == 0 {
				l.cells = l.cells.Clone()
			}
			if err := applyCells(l.cells, p); err != nil {
				return err
			}
		}
		s.chunks[pos] = l
	}
	return nil
}

func (d *draft) applyObjects(s *state, extras map[uint32][]*extraState) error {
	for number, p := range d.states {
		if number > math.MaxUint16 {
			continue
		}
		o := s.objects[world.ID(number)]
		if o.ID = world.ID(number); p.flags&hasTranslation != 0 {
			o.At = s.camera.origin().Add(world.Pt(cells(p.translation[0]), cells(p.translation[1])))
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

// cells rounds a distance from the wire, which may be anything, to a sane one.
func cells(f float32) int {
	const far = 1 << 12
	if math.IsNaN(float64(f)) {
		return 0
	}
	return int(math.Round(float64(min(max(f, -far), far))))
}
