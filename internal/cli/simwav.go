package cli

import (
	"context"
	"fmt"
	"io"
	"math"

	"github.com/spf13/cobra"

	"github.com/px64/px64/internal/atomicfile"
	"github.com/px64/px64/render/sound"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
	"github.com/px64/px64/world/store"
)

// A soundtrack is sim's --wav. Without the flag its methods do nothing.
type soundtrack struct {
	path  string
	pace  world.Tick // how long a step lasts when the world is played
	score *sound.Track
}

func (s *soundtrack) addTo(cmd *cobra.Command) {
	cmd.Flags().StringVar(&s.path, "wav", "", "write what the world plays, at its usual pace, to `FILE`")
}

func (s *soundtrack) begin(dir string, settings store.Settings, steps int) (err error) {
	if s.path == "" {
		return nil
	}
	if within(s.path, dir) {
		return usageError{fmt.Errorf("--wav %s would write to %s, which sim never changes: name a file outside it", s.path, dir)}
	}
	if s.pace = 1; !settings.EveryTick {
		s.pace = world.Tick(engine.DefaultSettings(settings.Rules, 0).Period)
	}
	if s.score, err = sound.NewTrack(world.Tick(min(steps, math.MaxInt32)) * s.pace); err != nil {
		return usageError{fmt.Errorf("--ticks %d is too many for --wav: %w", steps, err)}
	}
	return nil
}

func (s *soundtrack) add(step int, sounds []world.Sound) {
	for _, sound := range sounds {
		s.score.Add(world.Tick(step)*s.pace, sound)
	}
}

func (s *soundtrack) save(ctx context.Context) error {
	if s.score == nil {
		return nil
	}
	if err := atomicfile.Stream(s.path, func(w io.Writer) error { return s.score.WriteWAV(ctx, w) }); err != nil {
		return fmt.Errorf("writing the sound to %s: %w", s.path, err)
	}
	return nil
}
