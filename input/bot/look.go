package bot

import (
	"context"
	"errors"

	"github.com/px64/px64/input/bot/internal/op"
	"github.com/px64/px64/world"
)

// lookMargin is how many cells around an area are held with it. On a server of the first
// release, cells next to a chunk that nobody holds do not change, and a wire reaches 15 cells.
const lookMargin = 16

var errOffWorld = errors.New("that is beyond the edge of the world")

// View returns the world as the bot predicts it now. The view never changes and may
// be kept. It has every object, the chunks around the bot, and those of the last Look.
func (b *Bot) View() (frozen world.View) {
	b.Session().Read(func(v world.View) { frozen = world.Freeze(v) })
	return frozen
}

// Self returns the bot's player.
func (b *Bot) Self() world.Object { return b.conn.current.Load().self() }

func (s *session) self() (self world.Object) {
	s.Read(func(v world.View) { self, _ = v.Object(world.Self) })
	return self
}

// Player returns the object with a name, ignoring case, and whether there is one.
func (b *Bot) Player(name string) (o world.Object, ok bool) {
	b.Session().Read(func(v world.View) { o, ok = op.Named(v, name) })
	return o, ok
}

// Look fetches an area, wherever it is, and returns a view that has it. The area
// stays in the bot's views, with its circuits running, until the next Look. It may be
// as large as 512 by 512 cells.
func (b *Bot) Look(ctx context.Context, area world.Rect) (v world.View, err error) {
	if !area.Min.Valid() || !area.Max.Sub(world.Pt(1, 1)).Valid() {
		return nil, errOffWorld
	}
	s, err := b.conn.ready(ctx)
	if err != nil {
		return nil, err
	}
	last := &b.conn.lookedAt
	err = last.locked(ctx, func() error {
		last.area = area.Grow(lookMargin)
		if err := last.held.cover(ctx, s, last.area); err != nil {
			last.area = world.Rect{}
			return err
		}
		v = b.View()
		return nil
	})
	return v, err
}

// A lastLook is the area that a bot looked at last.
type lastLook struct {
	lock chan struct{} // holds an item while the rest is in use; unlike a mutex, waiting for it can be cancelled
	area world.Rect
	held heldArea
}

func (l *lastLook) locked(ctx context.Context, f func() error) error {
	select {
	case l.lock <- struct{}{}:
		defer func() { <-l.lock }()
		return f()
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

// renew holds the area again, in a new session.
func (l *lastLook) renew(ctx context.Context, s *session) error {
	return l.locked(ctx, func() error {
		if l.area.Empty() {
			return nil
		}
		return l.held.cover(ctx, s, l.area)
	})
}

// Cell returns the cell at p. It is a [Bot.Look] at that cell.
func (b *Bot) Cell(ctx context.Context, p world.Point) (world.Cell, error) {
	v, err := b.Look(ctx, world.Around(p, 0))
	if err != nil {
		return world.Cell{}, err
	}
	cell, _ := v.Cell(p)
	return cell, nil
}

// A heldArea keeps the chunks of one area loaded.
type heldArea struct {
	unhold func()
	chunks [2]world.ChunkPos // the first and the last, if coverChunks loaded them
}

// cover loads an area in place of the one before.
func (h *heldArea) cover(ctx context.Context, s *session, area world.Rect) (err error) {
	h.release() // first, to make room; a session keeps its chunks a little longer anyway
	h.unhold, err = s.Hold(ctx, op.InsideWorld(area))
	return err
}

// coverChunks is cover, but does nothing if the area is in the same chunks as the one before.
func (h *heldArea) coverChunks(ctx context.Context, s *session, area world.Rect) error {
	chunks := [2]world.ChunkPos{area.Min.Chunk(), area.Max.Sub(world.Pt(1, 1)).Chunk()}
	if h.unhold != nil && chunks == h.chunks {
		return nil
	}
	h.chunks = chunks
	return h.cover(ctx, s, area)
}

func (h *heldArea) release() {
	if h.unhold != nil {
		h.unhold()
		h.unhold = nil
	}
}
