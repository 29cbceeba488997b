// Package entities reads and writes a bot's operations as two entity streams.
//
// The bot's stream offers the world, its events and replies, and carries what
// the program subscribes to. In the program's stream each type is named after an
// operation and has that operation's arguments for fields: adding an entity
// carries it out, and updating the entity carries it out again.
package entities

import (
	"cmp"
	"io"
	"strconv"
	"strings"
	"sync"

	"github.com/px64/px64/input/bot/internal/op"
	"github.com/px64/px64/net/entity"
	"github.com/px64/px64/net/entity/worldstream"
	"github.com/px64/px64/world"
)

// A Source returns the world as it is now, and the events since it was last called.
type Source func() (world.View, []world.Event)

// A Codec reads operations and writes the world. One goroutine may read
// while others write.
type Codec struct {
	reader

	mu     sync.Mutex
	source Source
	sender worldstream.Sender
	out    *entity.Encoder
	lastID int64
	key    bool    // the next frame is a key frame
	nacks  []int64 // for the next frame
	closed bool
}

// New returns a codec that reads r and writes w.
func New(r io.Reader, w io.Writer, source Source) *Codec {
	return &Codec{
		reader: reader{in: entity.NewDecoder(r), arguments: map[int64]op.Attrs{}},
		source: source, out: entity.NewEncoder(w), key: true,
	}
}

// Flush writes what has changed and what has happened, if the program wants any of it.
func (c *Codec) Flush() error { return c.send(func() {}) }

// Write writes a reply, after the changes and the events that came before it.
func (c *Codec) Write(o op.Op) error {
	return c.send(func() {}, replyTo(o))
}

// Close writes the last changes.
func (c *Codec) Close() error {
	return cmp.Or(c.Flush(), c.send(func() { c.closed = true }))
}

// send runs prepare under the lock, and then writes a frame unless it would be empty.
func (c *Codec) send(prepare func(), replies ...worldstream.Reply) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if prepare(); c.closed {
		return nil
	}
	f := entity.Frame{ID: c.lastID + 1, NACKs: c.nacks}
	if c.key {
		c.sender.Restart()
		f.Flags = entity.Key
	}
	view, events := c.source()
	f.Time, f.Verbs = int64(view.Tick()), c.sender.Verbs(view, events, replies...)
	if c.key, c.nacks = false, nil; len(f.Verbs) == 0 && len(f.NACKs) == 0 {
		return nil
	}
	for _, part := range worldstream.Split(f) {
		if err := c.out.Encode(part); err != nil {
			return err
		}
		c.lastID = part.ID
	}
	return nil
}

func replyTo(o op.Op) (r worldstream.Reply) {
	r.Refno, _ = strconv.ParseInt(o.Refno, 10, 64) // a bad frame has none, which gives 0
	if message, failed := o.Ent.Attrs.Get("message").(op.String); failed {
		r.Error = strings.Replace(string(message), "line ", "frame ", 1)
	}
	if o.Ent.Loc != nil {
		r.At = o.Ent.Loc.At
	}
	if o.Sight != nil && len(o.Sight.Cells) > 0 {
		r.At, r.Cells = o.Sight.Cells[0].At, len(o.Sight.Cells)
	}
	if o.Sight != nil && o.Sight.Whole != nil {
		r.Size, r.Blueprint = o.Sight.Whole.Bounds().Size(), op.EncodeBlueprint(o.Sight.Whole)
	}
	for _, attr := range o.Ent.Attrs {
		text, _ := attr.Value.(op.String)
		switch n, _ := attr.Value.(op.Int); attr.Name {
		case "answer":
			r.Answer = string(text)
		case "guessed":
			r.Guessed = n != 0
		case "w":
			r.Size.X = int(n)
		case "h":
			r.Size.Y = int(n)
		case "blueprint":
			r.Blueprint = string(text)
		}
	}
	return r
}
