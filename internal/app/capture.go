package app

import (
	"fmt"
	"io"
	"time"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/internal/atomicfile"
	"github.com/px64/px64/net/recording"
	"github.com/px64/px64/render"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
)

// takePicture saves the selection as a PNG, or else all that is on show.
func (a *App) takePicture() error {
	area, scale := a.kit.Selection(a.target()), 2
	if area.Empty() {
		area = a.screen.area()
	}
	if a.screen.showMap {
		area, scale = a.screen.area(), 1
	}
	file, err := a.home.NewPicture(time.Now())
	if err != nil {
		return err
	}
	status := a.visit.status
	var frozen *world.Snapshot
	a.visit.Read(func(v world.View) { frozen = world.Freeze(v) })
	palette := a.settings.Palette.RGB()
	a.setAside(func() func() {
		hideUnseen(frozen, area, lineOfSight(frozen, status, area))
		err := atomicfile.Stream(file, func(w io.Writer) error { return render.WritePNG(w, frozen, area, palette, scale) })
		if err != nil {
			return func() { a.complain(fmt.Errorf("take a picture: %w", err)) }
		}
		return func() { a.notify("Saved %s", file) }
	})
	return nil
}

// hideUnseen keeps a picture from showing more than the screen does.
func hideUnseen(s *world.Snapshot, area world.Rect, sees func(world.Point) bool) {
	if sees == nil {
		return
	}
	for pos, chunk := range s.Land {
		s.Land[pos] = chunk.Clone()
	}
	for p := range area.Points() {
		if chunk := s.Land[p.Chunk()]; chunk != nil && !sees(p) {
			chunk.Set(p, world.Cell{Block: world.Roofy, Face: ui.OutOfSight})
		}
	}
}

func (a *App) startRecording(file string) (err error) {
	a.visit.recording, err = recording.Start(a.visit.Session, file)
	return err
}

func (a *App) toggleRecording() error {
	if recorder := a.visit.recording; recorder != nil {
		a.visit.recording = nil
		a.notify("Saved %s", recorder.Path())
		return recorder.Stop()
	}
	file, err := a.home.NewRecording(time.Now(), recording.Extension)
	if err != nil {
		return err
	}
	a.notify("Recording. Press %s to stop.", a.keys.Key(keymap.Record))
	return a.startRecording(file)
}
