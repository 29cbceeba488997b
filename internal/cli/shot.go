package cli

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"maps"
	"math"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/internal/atomicfile"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/render"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

type shotOptions struct {
	out    string
	region regionFlag
	scale  int
	rules  rulesFlag
	replay replayOptions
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
		RunE: func(cmd *cobra.Command, args []string) error { return o.draw(cmd, args[0]) },
	}
	cmd.Flags().StringVar(&o.out, "out", "", "write the picture to `PNG`")
	cmd.Flags().Var(&o.region, "region", "the cells to draw: north-west corner, width and height (default: 64 by 48 round the spawn)")
	cmd.Flags().IntVar(&o.scale, "scale", 2, "make a cell `N` times 8 pixels wide")
	o.rules.addTo(cmd)
	o.replay.addTo(cmd)
	_ = cmd.MarkFlagRequired("out") // this fails only for a flag that does not exist
	return cmd
}

// prepare checks the flags, and returns the picture's size and its colours.
func (o *shotOptions) prepare() (size image.Point, palette assets.Palette, err error) {
	if size, err = render.PictureSize(o.region.around(world.Point{}), o.scale); err != nil {
		return size, palette, usageError{err}
	}
	if o.out == "" {
		return size, palette, usageError{errors.New("--out needs the name of a file, such as world.png")}
	}
	palette, err = picturePalette()
	return size, palette, err
}

func (o *shotOptions) run(cmd *cobra.Command, source string) error {
	size, palette, err := o.prepare()
	if err != nil {
		return err
	}
	view, area, err := o.look(cmd, source)
	if err != nil {
		return err
	}
	err = atomicfile.Stream(o.out, func(w io.Writer) error { return render.WritePNG(w, view, area, palette, o.scale) })
	if err != nil {
		return fmt.Errorf("writing the picture to %s: %w", o.out, err)
	}
	cmd.PrintErrf("wrote %s: %d by %d pixels, from cell %v\n", o.out, size.X, size.Y, area.Min)
	return nil
}

// look returns the world at source, and the area of it to draw.
func (o *shotOptions) look(cmd *cobra.Command, source string) (world.View, world.Rect, error) {
	_, missing := os.Stat(source)
	if missing == nil || strings.ContainsAny(source, `/\`) && !strings.Contains(source, "://") {
		return o.lookInFolder(source)
	}
	if _, err := client.ParseAddress(source); err != nil {
		return nil, world.Rect{}, usageError{fmt.Errorf("there is no folder %q, and it is no address: %w", source, err)}
	}
	var session *client.Session
	err := withPassword(cmd, func(password string) (err error) {
		session, err = client.Dial(cmd.Context(), source, client.Config{Name: "camera", Password: password})
		return err
	})
	if err != nil {
		if !strings.Contains(source, ":") {
			err = fmt.Errorf("there is no folder %q, so it was tried as a server: %w", source, err)
		}
		return nil, world.Rect{}, err
	}
	defer session.Close()
	return o.lookOnServer(cmd.Context(), session)
}

// lookOnServer fetches the area a tile at a time, since a session holds only so
// many chunks. The camera's own player is left out.
func (o *shotOptions) lookOnServer(ctx context.Context, session *client.Session) (world.View, world.Rect, error) {
	const tileSize = 8 * world.ChunkSize
	var view *world.Snapshot
	session.Read(func(v world.View) { view = world.Freeze(v) })
	area := o.region.around(view.Cast[world.Self].At)
	first := world.Pt(max(area.Min.X-1, math.MinInt32), max(area.Min.Y-1, math.MinInt32))
	end := world.Pt(min(area.Max.X, math.MaxInt32)+1, min(area.Max.Y, math.MaxInt32)+1)
	for y := first.Y; y < end.Y; y += tileSize {
		for x := first.X; x < end.X; x += tileSize {
			release, err := session.Hold(ctx, world.Area(x, y, min(tileSize, end.X-x), min(tileSize, end.Y-y)))
			if err != nil {
				return nil, world.Rect{}, fmt.Errorf("fetching the region: %w", err)
			}
			session.Read(func(v world.View) {
				now := world.Freeze(v)
				maps.Copy(view.Land, now.Land)
				maps.Copy(view.Cast, now.Cast)
			})
			release()
		}
	}
	delete(view.Cast, world.Self)
	return view, area, nil
}

func (o *shotOptions) lookInFolder(dir string) (world.View, world.Rect, error) {
	folder, err := store.Read(dir)
	if err != nil {
		return nil, world.Rect{}, err
	}
	view := &world.Snapshot{RuleSet: folder.Settings.Rules, Land: map[world.ChunkPos]*world.Chunk{}}
	if o.rules.value != nil {
		view.RuleSet = *o.rules.value
	}
	area := o.region.around(folder.Settings.Spawn)
	for pos := range area.Grow(1).Chunks() { // a wire bends towards what lies just outside
		if view.Land[pos], err = folder.Load(pos); err != nil {
			return nil, world.Rect{}, err
		}
	}
	return view, area, nil
}

// picturePalette returns the player's sixteen colours, or else the game's.
func picturePalette() (assets.Palette, error) {
	settings, err := readSettings()
	return settings.Palette.RGB(), err
}
