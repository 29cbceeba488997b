package cli

import (
	"errors"
	"fmt"
	"image"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/internal/atomicfile"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/recording"
	"github.com/px64/px64/render"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

type shotOptions struct {
	out    string
	region regionFlag
	scale  int
	rules  rulesFlag
	ticks  ticksFlag // for a recording
	every  int       // for a recording

	size    image.Point
	palette assets.Palette
}

func newShot() *cobra.Command {
	var o shotOptions
	cmd := &cobra.Command{
		Use:   "shot DIR|ADDR|FILE --out PNG",
		Short: "Draw a picture of a world",
		Long: "Draws a region of the world in the folder DIR, or on the server at ADDR, in the game's\n" +
			"square CP437 look and the palette of your settings. Of a recording FILE it draws one tick,\n" +
			"or a range of them as an animated GIF.",
		Example: "  px64 shot myworld --out home.png\n  px64 shot localhost --region -20,-10,40,20 --scale 4 --out gate.png\n" +
			"  px64 shot game.px64 --tick 90-300 --out game.gif",
		Args: oneArg("a world's folder, a server's address or a recording"),
		RunE: func(cmd *cobra.Command, args []string) error { return o.run(cmd, args[0]) },
	}
	cmd.Flags().StringVar(&o.out, "out", "", "write the picture to `PNG`")
	cmd.Flags().Var(&o.region, "region", "the cells to draw: north-west corner, width and height (default: 64 by 48 around the spawn)")
	cmd.Flags().IntVar(&o.scale, "scale", 2, "make a cell `N` times 8 pixels wide")
	o.rules.addTo(cmd)
	cmd.Flags().Var(&o.ticks, "tick", "of a recording, the tick to draw, or the range for a GIF; 30 make a second (default: the last, or all for a GIF)")
	cmd.Flags().IntVar(&o.every, "every", 2, "give a GIF a frame every `N` ticks")
	_ = cmd.MarkFlagRequired("out") // this fails only for a flag that does not exist
	return cmd
}

// prepare checks the flags, and sets the picture's size and palette.
func (o *shotOptions) prepare() (err error) {
	if o.size, err = render.PictureSize(o.region.around(world.Point{}), o.scale); err != nil {
		return usageError{err}
	}
	if o.out == "" {
		return usageError{errors.New("--out needs the name of a file, such as world.png")}
	}
	o.palette, err = picturePalette()
	return err
}

// run writes the picture or the animation of a source.
func (o *shotOptions) run(cmd *cobra.Command, source string) error {
	animated := strings.EqualFold(filepath.Ext(o.out), ".gif") || o.ticks.ranged
	info, err := os.Stat(source)
	isFile := err == nil && !info.IsDir()
	switch {
	case !isFile && (animated || o.ticks.given):
		return usageError{fmt.Errorf("--tick and GIFs need a recording, and there is no file %s", source)}
	case !isFile && strings.HasSuffix(source, recording.Extension):
		return fmt.Errorf("there is no recording %s", source)
	case !isFile:
		return o.drawWorld(cmd, source)
	case animated && strings.EqualFold(filepath.Ext(o.out), ".png"):
		return usageError{errors.New("a range of ticks makes a GIF: give --out a name such as game.gif")}
	case o.every < 1:
		return usageError{errors.New("--every must be at least 1")}
	}
	if out, err := os.Stat(o.out); err == nil && os.SameFile(info, out) {
		return usageError{errors.New("--out names the recording itself")}
	}
	return o.drawRecording(cmd, source, animated)
}

// drawWorld draws the world in a folder or on a server.
func (o *shotOptions) drawWorld(cmd *cobra.Command, source string) error {
	if err := o.prepare(); err != nil {
		return err
	}
	view, area, err := o.load(cmd, source)
	if err != nil {
		return err
	}
	return o.save(cmd, area, "", func(w io.Writer) error { return render.WritePNG(w, view, area, o.palette, o.scale) })
}

// save writes --out and reports it, with detail at the end of the line.
func (o *shotOptions) save(cmd *cobra.Command, area world.Rect, detail string, write func(io.Writer) error) error {
	if err := atomicfile.Stream(o.out, write); err != nil {
		return fmt.Errorf("writing the picture to %s: %w", o.out, err)
	}
	cmd.PrintErrf("wrote %s: %d by %d pixels, from cell %v%s\n", o.out, o.size.X, o.size.Y, area.Min, detail)
	return nil
}

// load returns the world at source, without the player that fetched it, and the area of it to draw.
func (o *shotOptions) load(cmd *cobra.Command, source string) (world.View, world.Rect, error) {
	_, missing := os.Stat(source)
	if missing == nil || strings.ContainsAny(source, `/\`) && !strings.Contains(source, "://") {
		return o.loadFolder(source)
	}
	if _, err := client.ParseAddress(source); err != nil {
		return nil, world.Rect{}, usageError{fmt.Errorf("there is no folder %q, and it is no address: %w", source, err)}
	}
	knownHosts := keyHome(cmd).KnownHostsFile()
	var session *client.Session
	err := withPassword(cmd, func(password string) (err error) {
		session, err = client.Dial(cmd.Context(), source, client.Config{Name: "camera", Password: password, KnownHostsFile: knownHosts})
		return err
	})
	if err != nil {
		if !strings.Contains(source, ":") {
			err = fmt.Errorf("there is no folder %q, so it was tried as a server: %w", source, err)
		}
		return nil, world.Rect{}, err
	}
	defer session.Close()
	var self world.Object
	session.Read(func(v world.View) { self, _ = v.Object(world.Self) })
	area := o.region.around(self.At)
	view, err := session.Fetch(cmd.Context(), area.Grow(1)) // a wire bends towards what lies just outside
	if err != nil {
		return nil, world.Rect{}, fmt.Errorf("fetching the region: %w", err)
	}
	delete(view.Cast, world.Self)
	return view, area, nil
}

func (o *shotOptions) loadFolder(dir string) (world.View, world.Rect, error) {
	folder, err := store.Read(dir)
	if err != nil {
		return nil, world.Rect{}, err
	}
	view := &world.Snapshot{RuleSet: folder.Settings.Rules}
	if o.rules.value != nil {
		view.RuleSet = *o.rules.value
	}
	area := o.region.around(folder.Settings.Spawn)
	if view.Land, err = folder.Area(area.Grow(1)); err != nil { // a wire bends towards what lies just outside
		return nil, world.Rect{}, err
	}
	return view, area, nil
}

// picturePalette returns the player's sixteen colours, or else the game's.
func picturePalette() (assets.Palette, error) {
	settings, err := readSettings()
	return settings.Palette.RGB(), err
}
