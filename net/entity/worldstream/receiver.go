package worldstream

import (
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/px64/px64/net/entity"
	"github.com/px64/px64/world"
)

const (
	// maxChunks is far more than a client holds. It bounds a receiver's memory.
	maxChunks = 4096
	// maxChatHistory is how many lines of chat a receiver and a compact sender keep.
	maxChatHistory = 50
)

// A Receiver rebuilds a world from frames. The zero Receiver is ready for a key frame.
type Receiver struct {
	handlers map[int64]handler // for each of the stream's types that this version knows
	rules    map[int64]*string
	objects  map[int64]*world.Object
	chunks   map[int64]*chunkState
	loops    map[int64]*loop
	chat     []world.Chat
	events   []world.Event
}

// Apply applies a frame, and returns its events, which are valid until the next call.
// After an error the state is incomplete until the next key frame.
func (r *Receiver) Apply(f entity.Frame) ([]world.Event, error) {
	if f.Flags&entity.Key != 0 || r.handlers == nil {
		*r = Receiver{
			handlers: map[int64]handler{}, rules: map[int64]*string{},
			objects: map[int64]*world.Object{}, chunks: map[int64]*chunkState{}, loops: map[int64]*loop{},
		}
	}
	r.events = r.events[:0]
	for _, v := range f.Verbs {
		if v.Op == entity.AddType && v.Schema != nil {
			if i := slices.IndexFunc(types[:], func(t entityType) bool { return t.receive != nil && t.schema.Name == v.Schema.Name }); i >= 0 {
				r.handlers[v.Type] = types[i].receive(r, v.Schema)
			}
		} else if handle := r.handlers[v.Type]; handle != nil && entity.Add <= v.Op && v.Op <= entity.Update {
			if err := handle(v); err != nil {
				return nil, err
			}
		}
		if len(r.chunks) > maxChunks {
			return nil, fmt.Errorf("the stream holds more than %d chunks at once", maxChunks)
		}
	}
	return r.events, nil
}

func (r *Receiver) addEvent(e world.Event) {
	line, isChat := e.(chatLine)
	if !isChat {
		r.events = append(r.events, e)
		return
	}
	// The line is drawn in pieces cut at its tints, so drop any that are out of order
	// or not at the start of a character.
	last := 0
	line.Tints = slices.DeleteFunc(line.Tints, func(t world.Tint) bool {
		if t.Offset < last || t.Offset >= len(line.Text) || !utf8.RuneStart(line.Text[t.Offset]) {
			return true
		}
		last = t.Offset
		return false
	})
	if line.speech != line.Speech() {
		line.Relayed = line.speech
	}
	r.chat = appendChat(r.chat, line.Chat)
	if !line.earlier {
		r.events = append(r.events, line.Chat)
	}
}

// appendChat adds a line to a history of at most [maxChatHistory].
func appendChat(history []world.Chat, line world.Chat) []world.Chat {
	return append(history[max(0, len(history)+1-maxChatHistory):], line)
}

// Chat returns the last 50 lines of chat or fewer, oldest first.
func (r *Receiver) Chat() []world.Chat { return slices.Clip(r.chat) }

// View returns the world at a tick, which must be no earlier than the last frame's
// time. Later frames do not change the result. Rules that this version does not know
// are given as [world.Overhaul].
func (r *Receiver) View(tick world.Tick) *world.Snapshot {
	view := &world.Snapshot{Time: tick, Land: map[world.ChunkPos]*world.Chunk{}, Cast: map[world.ID]world.Object{}}
	for _, name := range r.rules {
		view.RuleSet, _ = world.ParseRules(*name)
	}
	for _, l := range r.chunks {
		if l.shared = true; l.pos.Valid() {
			view.Land[l.pos] = l.chunk()
		}
	}
	for _, o := range r.objects {
		if o.At.Valid() {
			view.Cast[o.ID] = *o
		}
	}
	overlay(view, r.loops)
	return view
}
