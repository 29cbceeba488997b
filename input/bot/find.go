package bot

import (
	"context"
	"errors"
	"fmt"

	"github.com/px64/px64/input/bot/internal/op"
	"github.com/px64/px64/world"
)

// ErrNotFound means that no cell within the radius matches.
var ErrNotFound = errors.New("no cell matches")

// Nearest returns the matching cell that is fewest steps from the bot, ignoring
// walls, and at most radius. Of several, it returns the northernmost, and then the
// westernmost. It fetches the area as [Bot.Look] does.
func (b *Bot) Nearest(ctx context.Context, radius int, match func(world.Cell) bool) (world.Point, error) {
	from := b.Self().At
	v, err := b.Look(ctx, op.InsideWorld(world.Around(from, radius)))
	if err != nil {
		return world.Point{}, err
	}
	p, ok := nearest(v, from, radius, match)
	if !ok {
		return p, fmt.Errorf("searching %d steps around %v: %w", radius, from, ErrNotFound)
	}
	return p, nil
}

func nearest(v world.View, from world.Point, radius int, match func(world.Cell) bool) (world.Point, bool) {
	for steps := 0; steps <= radius; steps++ {
		for dy := -steps; dy <= steps; dy++ {
			dx := steps - max(dy, -dy)
			for _, p := range [...]world.Point{from.Add(world.Pt(-dx, dy)), from.Add(world.Pt(dx, dy))} {
				if cell, held := v.Cell(p); held && match(cell) {
					return p, true
				}
			}
		}
	}
	return world.Point{}, false
}
