package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/internal/atomicfile"
	"github.com/px64/px64/net/recording"
	"github.com/px64/px64/render"
	"github.com/px64/px64/render/animation"
	"github.com/px64/px64/world"
)

// replayOptions is the flags of shot that are for a recording.
type replayOptions struct {
	ticks ticksFlag
	every int
}

func (o *replayOptions) addTo(cmd *cobra.Command) {
	cmd.Flags().Var(&o.ticks, "tick", "of a recording, the tick to draw, or the range for a GIF; 30 make a second (default: the last, or all for a GIF)")
	cmd.Flags().IntVar(&o.every, "every", 2, "give a GIF a frame every `N` ticks")
}

// draw writes the picture or the animation of a source.
func (o *shotOptions) draw(cmd *cobra.Command, source string) error {
	animated := strings.EqualFold(filepath.Ext(o.out), ".gif") || o.replay.ticks.ranged
	info, err := os.Stat(source)
	isFile := err == nil && !info.IsDir()
	switch {
	case !isFile && (animated || o.replay.ticks.given):
		return usageError{fmt.Errorf("--tick and GIFs need a recording, and there is no file %s", source)}
	case !isFile && strings.HasSuffix(source, recording.Extension):
		return fmt.Errorf("there is no recording %s", source)
	case !isFile:
		return o.run(cmd, source)
	case animated && strings.EqualFold(filepath.Ext(o.out), ".png"):
		return usageError{errors.New("a range of ticks makes a GIF: give --out a name such as game.gif")}
	case o.replay.every < 1:
		return usageError{errors.New("--every must be at least 1")}
	}
	if out, err := os.Stat(o.out); err == nil && os.SameFile(info, out) {
		return usageError{errors.New("--out names the recording itself")}
	}
	return o.drawRecording(cmd, source, animated)
}

func (o *shotOptions) drawRecording(cmd *cobra.Command, path string, animated bool) error {
	size, palette, err := o.prepare()
	if err != nil {
		return err
	}
	player, err := recording.Open(path)
	if err != nil {
		return err
	}
	defer player.Close()
	first, last, err := o.replay.ticks.within(player.Last(), animated)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if err := player.Seek(first); err != nil {
		return err
	}
	self, _ := player.View().Object(world.Self)
	area, what := o.region.around(self.At), fmt.Sprintf("tick %d", first)
	write := func(w io.Writer) error { return render.WritePNG(w, o.viewOf(player), area, palette, o.scale) }
	if animated {
		f, err := o.film(cmd, player, last, area, palette)
		if err != nil {
			return err
		}
		write, what = f.Encode, fmt.Sprintf("ticks %d to %d in %d frames", first, last, f.Frames())
	}
	if err := atomicfile.Stream(o.out, write); err != nil {
		return fmt.Errorf("writing the picture to %s: %w", o.out, err)
	}
	cmd.PrintErrf("wrote %s: %d by %d pixels, from cell %v, %s\n", o.out, size.X, size.Y, area.Min, what)
	return nil
}

func (o *shotOptions) viewOf(player *recording.Player) world.View {
	view := player.View()
	if o.rules.value != nil {
		view.RuleSet = *o.rules.value
	}
	return view
}

// film plays on from where the player stands, to the last tick.
func (o *shotOptions) film(cmd *cobra.Command, player *recording.Player, last world.Tick, area world.Rect, palette assets.Palette) (*animation.GIF, error) {
	f := new(animation.GIF)
	every := min(world.Tick(o.replay.every), last+1)
	for now := player.Tick(); now <= last; now += every {
		if err := errors.Join(cmd.Context().Err(), player.Seek(now)); err != nil {
			return nil, err
		}
		picture, err := render.Picture(render.Compose(o.viewOf(player), area), palette, o.scale)
		if err != nil {
			return nil, err
		}
		if err := f.Add(picture, time.Duration(every)*time.Second/world.TicksPerSecond); err != nil {
			return nil, err
		}
	}
	return f, nil
}

// A ticksFlag is a flag of the form N or FIRST-LAST.
type ticksFlag struct {
	given, ranged bool
	first, last   world.Tick
}

// within returns the ticks to draw of a recording that ends at a tick.
func (f *ticksFlag) within(end world.Tick, animated bool) (first, last world.Tick, err error) {
	switch {
	case !f.given && animated:
		return 0, end, nil
	case !f.given:
		return end, end, nil
	case f.last > end:
		return 0, 0, fmt.Errorf("it has the ticks 0 to %d, and no tick %d", end, f.last)
	}
	return f.first, f.last, nil
}

func (f *ticksFlag) Set(s string) error {
	left, right, ranged := strings.Cut(s, "-")
	if !ranged {
		right = left
	}
	first, errFirst := strconv.ParseUint(strings.TrimSpace(left), 10, 32)
	last, errLast := strconv.ParseUint(strings.TrimSpace(right), 10, 32)
	if errFirst != nil || errLast != nil || first > last {
		return errors.New("give a tick, such as 90, or a first and a last, such as 90-300")
	}
	*f = ticksFlag{true, ranged, world.Tick(first), world.Tick(last)}
	return nil
}

func (f *ticksFlag) Type() string { return "N|A-B" }

func (f *ticksFlag) String() string {
	switch {
	case f.ranged:
		return fmt.Sprintf("%d-%d", f.first, f.last)
	case f.given:
		return fmt.Sprint(f.first)
	}
	return ""
}
