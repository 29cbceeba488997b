package cli

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/px64/px64/net/recording"
	"github.com/px64/px64/render"
	"github.com/px64/px64/render/animation"
	"github.com/px64/px64/world"
)

// maxFrames is the most pictures that are drawn for a GIF: an hour's, at the default --every.
const maxFrames = 54_000

func (o *shotOptions) drawRecording(cmd *cobra.Command, path string, animated bool) error {
	if err := o.prepare(); err != nil {
		return err
	}
	player, err := recording.Open(path)
	if err != nil {
		return err
	}
	defer player.Close()
	if player.Truncated() {
		cmd.PrintErrf("warning: %s is damaged or cut short after tick %d; what follows is lost\n", path, player.Last())
	}
	first, last, err := o.ticks.within(player.Last(), animated)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if err := player.Seek(first); err != nil {
		return err
	}
	self, _ := player.View().Object(world.Self)
	area, what := o.region.around(self.At), fmt.Sprintf("tick %d", first)
	write := func(w io.Writer) error { return render.WritePNG(w, o.viewOf(player), area, o.palette, o.scale) }
	if animated {
		gif, err := o.animate(cmd, player, last, area)
		if err != nil {
			return err
		}
		write, what = gif.Encode, fmt.Sprintf("ticks %d to %d in %d frames", first, last, gif.Frames())
	}
	return o.save(cmd, area, ", "+what, write)
}

func (o *shotOptions) viewOf(player *recording.Playback) world.View {
	view := player.View()
	if o.rules.value != nil {
		view.RuleSet = *o.rules.value
	}
	return view
}

// animate draws the recording from its current tick to the last.
func (o *shotOptions) animate(cmd *cobra.Command, player *recording.Playback, last world.Tick, area world.Rect) (*animation.GIF, error) {
	gif := new(animation.GIF)
	every := min(world.Tick(o.every), last+1)
	if frames := (last-player.Tick())/every + 1; frames > maxFrames {
		return nil, fmt.Errorf("ticks %d to %d would make %d frames, and the limit for a GIF is %d: choose fewer with --tick FIRST-LAST, or raise --every",
			player.Tick(), last, frames, maxFrames)
	}
	for now := player.Tick(); now <= last; now += every {
		if err := errors.Join(cmd.Context().Err(), player.Seek(now)); err != nil {
			return nil, err
		}
		picture, err := render.Picture(render.Compose(o.viewOf(player), area), o.palette, o.scale)
		if err != nil {
			return nil, err
		}
		if err := gif.Add(picture, time.Duration(every)*time.Second/world.TicksPerSecond); err != nil {
			return nil, err
		}
	}
	return gif, nil
}
