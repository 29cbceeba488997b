package bot

import (
	"context"
	"errors"

	"github.com/px64/px64/input/bot/internal/op"
	"github.com/px64/px64/world"
)

// lookMargin is how many cells round an area are held with it. Cells beside land
// that nobody holds stand still, and a wire reaches 15 cells.
const lookMargin = 16

var errOffWorld = errors.New("that is beyond the edge of the world")

// View returns the world as the bot predicts it now. The view stands still and may
// be kept. It has every object, the land round the bot, and that of the last Look.
func (b *Bot) View() (frozen world.View) {
	b.Session().Read(func(v world.View) { frozen = world.Freeze(v) })
	return frozen
}

// Self returns the bot's player.
func (b *Bot) Self() world.Object { return b.visit.Load().self() }

func (v *visit) self() (self world.Object) {
	v.Read(func(v world.View) { self, _ = v.Object(world.Self) })
	return self
}

// Player returns the object with a name, in any case, and whether there is one.
func (b *Bot) Player(name string) (o world.Object, ok bool) {
	b.Session().Read(func(v world.View) { o, ok = op.Named(v, name) })
	return o, ok
}

// Look fetches an area, wherever it is, and returns a view that has it. The area
// stays in the bot's views, with its circuits running, until the next Look. It may be
// as large as 512 by 512 cells.
func (b *Bot) Look(ctx context.Context, area world.Rect) (world.View, error) {
	if !area.Min.Valid() || !area.Max.Sub(world.Pt(1, 1)).Valid() {
		return nil, errOffWorld
	}
	select {
	case b.looking <- struct{}{}:
		defer func() { <-b.looking }()
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
	if err := b.sight.cover(ctx, b, area.Grow(lookMargin)); err != nil {
		return nil, err
	}
	return b.View(), nil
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

// A hold keeps one area fetched at a time.
type hold struct{ letGo func() }

func (h *hold) cover(ctx context.Context, b *Bot, area world.Rect) error {
	v, err := b.live(ctx)
	if err != nil {
		return err
	}
	h.release() // first, to make room; a session keeps its chunks a little longer anyway
	h.letGo, err = v.Hold(ctx, op.InsideWorld(area))
	return err
}

func (h *hold) release() {
	if h.letGo != nil {
		h.letGo()
		h.letGo = nil
	}
}
