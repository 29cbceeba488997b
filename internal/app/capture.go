package app

import (
	"fmt"
	"io"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/internal/atomicfile"
	"github.com/px64/px64/internal/config"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/net/recording"
	"github.com/px64/px64/render"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
)

// A capture saves pictures and recordings.
type capture struct {
	ui   *tui.UI
	conn *connection
	home *config.Home // if it is nil, the keys for both are unavailable
}

// takePicture saves the selection as a PNG, or else all that is on the screen.
func (c *capture) takePicture(selection world.Rect) error {
	area, scale := selection, 2
	if c.ui.World.ShowMap {
		area, scale = c.ui.World.Area(), 1
	} else if area.Empty() {
		area = c.ui.World.Area()
	}
	file, err := c.home.NewPicture(c.ui.Clock.Now())
	if err != nil {
		return err
	}
	var snapshot *world.Snapshot
	c.conn.Read(func(v world.View) { snapshot = world.Freeze(v) })
	status, palette := c.conn.status, c.ui.Settings.Palette.RGB()
	c.ui.Go(func() func() {
		hideOutOfSight(snapshot, area, lineOfSight(snapshot, status, area))
		err := atomicfile.Stream(file, func(w io.Writer) error { return render.WritePNG(w, snapshot, area, palette, scale) })
		if err != nil {
			return func() { c.ui.Messages.Error(fmt.Errorf("take a picture: %w", err)) }
		}
		return func() { c.ui.Messages.Notify("Saved %s", file) }
	})
	return nil
}

// hideOutOfSight keeps a picture from showing more than the screen does.
func hideOutOfSight(s *world.Snapshot, area world.Rect, visible func(world.Point) bool) {
	if visible == nil {
		return
	}
	for pos, chunk := range s.Land {
		s.Land[pos] = chunk.Clone()
	}
	for p := range area.Points() {
		if chunk := s.Land[p.Chunk()]; chunk != nil && !visible(p) {
			chunk.Set(p, world.Cell{Block: world.Roofy, Face: ui.OutOfSight})
		}
	}
}

func (c *capture) startRecording(file string) (err error) {
	c.conn.recorder, err = recording.Start(c.conn.Session, file)
	return err
}

func (c *capture) toggleRecording() error {
	if recorder := c.conn.recorder; recorder != nil {
		c.conn.recorder = nil
		c.ui.Messages.Notify("Saved %s", recorder.Path())
		return recorder.Stop()
	}
	file, err := c.home.NewRecording(c.ui.Clock.Now(), recording.Extension)
	if err != nil {
		return err
	}
	c.ui.Messages.Notify("Recording. Press %s to stop.", c.ui.Keys.Key(keymap.Record))
	return c.startRecording(file)
}

// stopFailedRecording stops the recording if it has failed, and returns why.
func (c *capture) stopFailedRecording() error {
	if c.conn.recorder != nil && c.conn.recorder.Err() != nil {
		return c.toggleRecording()
	}
	return nil
}
