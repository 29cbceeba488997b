package host

import (
	"slices"
	"time"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/history"
	"github.com/px64/px64/world/sim/engine"
)

// An editRecorder turns what players do into the world's history. The store gets each
// edit together with the chunk that shows it, so the history on disk always describes the
// chunks on disk. A chunk is saved long before its ticks are final. So when a rewind takes
// back an edit that the store has, the chunk's next save takes it out of the history too.
type editRecorder struct {
	host    *Host
	times   [engine.MaxTicksHeld]time.Time // when each tick first ran
	next    world.Tick                     // the tick after the newest that has run
	unsaved []recentEdit                   // in order of tick
	saved   []recentEdit                   // the end of the store's history, as far as a rewind can reach
	undone  int                            // how many of saved have been taken back
}

type recentEdit struct {
	history.Edit
	tick    world.Tick
	savedAt world.Tick
	undone  bool
}

// newAuthor returns a player who is joining, as the history names them.
func newAuthor(p *Peer) *history.Author {
	return &history.Author{Name: p.name, Joined: p.name, Key: text.Cut(p.origin.Key, shownOfKey)}
}

// authorOf returns a player as the history names them now.
func authorOf(p *Peer) *history.Author {
	if p.author.Name != p.name {
		p.author = &history.Author{Name: p.name, Joined: p.author.Joined, Key: p.author.Key}
	}
	return p.author
}

// afterTick is called after each run of a tick.
func (r *editRecorder) afterTick(t world.Tick, result *engine.TickResult) {
	h := r.host
	if t < r.next {
		r.takeBack(t)
	} else {
		r.times[t%engine.MaxTicksHeld], r.next = h.config.now(), t+1
	}
	inputs, sources := h.timeline.Inputs(t).Before, h.reconciler.record(t).sources
	for _, change := range result.Edits {
		edit := history.Edit{At: change.At, Before: change.Before, After: change.After, Time: r.times[t%engine.MaxTicksHeld]}
		switch in := inputs[change.Input].(type) {
		case engine.Act:
			if _, moved := in.Command.(world.Move); moved {
				edit.Kind = history.Pushed
			}
			edit.By = sources[change.Input].author
		case *rollbackStep:
			in.describe(&edit)
		}
		if edit.By != nil {
			r.unsaved = append(r.unsaved, recentEdit{Edit: edit, tick: t})
			h.rollbacks.noteEdit(edit)
		}
	}
}

// takeBack is for a tick that has been replayed. It forgets the edits of earlier runs of
// that tick and of those after it.
func (r *editRecorder) takeBack(t world.Tick) {
	keep := len(r.unsaved)
	for keep > 0 && r.unsaved[keep-1].tick >= t {
		keep--
	}
	r.unsaved = r.unsaved[:keep]
	for i := len(r.saved) - 1; i >= 0 && r.saved[i].savedAt > t; i-- {
		if e := &r.saved[i]; e.tick >= t && !e.undone {
			e.undone, r.undone = true, r.undone+1
		}
	}
}

// take returns the change to the history that goes with a save of some chunks: how many
// of the newest edits to drop, and which to add.
func (r *editRecorder) take(saving func(world.ChunkPos) bool) (drop int, edits []history.Edit) {
	now, final := r.host.Now(), 0
	for final < len(r.saved) && !r.saved[final].undone && r.saved[final].tick < r.host.timeline.Oldest() {
		final++
	}
	if r.saved = r.saved[final:]; len(r.saved) == 0 {
		r.saved = nil
	}

	goes := func(e recentEdit) bool { return e.undone && saving(e.At.Chunk()) }
	first := len(r.saved)
	for i, left := first-1, r.undone; left > 0; i-- {
		if r.saved[i].undone {
			left--
		}
		if goes(r.saved[i]) {
			first, r.undone = i, r.undone-1
		}
	}
	drop = len(r.saved) - first
	r.saved = r.saved[:first+len(slices.DeleteFunc(r.saved[first:], goes))]

	var waiting []recentEdit
	for _, e := range r.unsaved {
		if saving(e.At.Chunk()) {
			r.saved = append(r.saved, e)
		} else {
			waiting = append(waiting, e)
		}
	}
	r.unsaved = waiting
	for i := first; i < len(r.saved); i++ {
		r.saved[i].savedAt, edits = now, append(edits, r.saved[i].Edit)
	}
	return drop, edits
}

// currentHistory returns the history with every edit so far. For that it saves the chunks that were waiting their turn.
func currentHistory(h *Host) history.Reader {
	for _, e := range h.recorder.unsaved {
		if c := h.chunks.loaded[e.At.Chunk()]; c != nil {
			h.saver.queue(c)
		}
	}
	h.saver.put()
	return h.config.Store.History()
}
