package tui

import (
	"cmp"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
)

// The map's scale, in cells along the side of a dot. The default is the most at
// which a spectator's feed can fill a large terminal.
const defaultMapScale, maxMapScale = 2, 4

// A WorldView shows the world through the viewport, or zoomed out as the map.
// Every mode draws its world with it.
type WorldView struct {
	Viewport ui.Viewport
	Map      ui.Map
	ShowMap  bool
	// MapCursor is the cell chosen on the map, counted from the map's centre.
	MapCursor world.Point

	zoom   int // of pictures, or 0 to suit the font
	canvas term.Canvas
	limits Limits
}

// Layout gives the view its canvas for this frame, and the cell for its middle.
func (w *WorldView) Layout(c term.Canvas, centre world.Point) {
	w.canvas = c
	w.Viewport.Zoom = max(cmp.Or(w.zoom, ui.FittingZoom(c)), w.leastZoom())
	w.Viewport.Layout(c, centre)
	w.Map.Layout(c, centre)
	for w.ShowMap && exceeds(w.Map.Area(), w.limits.MapCells) && w.Map.Scale > 1 {
		w.Map.Scale--
		w.Map.Layout(c, centre)
	}
}

// leastZoom returns the zoom from which a picture is within the limit.
func (w *WorldView) leastZoom() int {
	columns, rows := w.canvas.Size()
	char := w.canvas.CharSize()
	for zoom := 1; ; zoom++ {
		side := zoom * assets.GlyphSize
		if zoom == ui.MaxZoom || !exceeds(world.Area(0, 0, columns*char.X/side, rows*char.Y/side), w.limits.PictureCells) {
			return zoom
		}
	}
}

// exceeds reports whether an area has more cells than a limit, which is 0 for none.
func exceeds(area world.Rect, limit int) bool {
	return limit > 0 && area.Size().X*area.Size().Y > limit
}

// Draw draws a world. visible says which cells are in sight, and highlighted which
// are selected or about to be built. Either may be nil.
func (w *WorldView) Draw(v world.View, visible, highlighted func(world.Point) bool) {
	w.Viewport.Visible, w.Map.Visible = visible, visible
	if w.ShowMap {
		w.Map.Draw(v)
		return
	}
	w.Viewport.Draw(v)
	if highlighted != nil {
		for p := range w.Viewport.Area().Points() {
			if highlighted(p) {
				w.Viewport.Highlight(p, term.FieldBg)
			}
		}
	}
	w.Viewport.DrawNames(v)
}

// Area returns the cells that are on the screen.
func (w *WorldView) Area() world.Rect {
	if w.ShowMap {
		return w.Map.Area()
	}
	return w.Viewport.Area()
}

// CellAt returns the cell under the mouse, and whether the mouse is over the view.
func (w *WorldView) CellAt(mouse *tcell.EventMouse) (world.Point, bool) {
	if w.ShowMap {
		return w.Map.CellAt(mouse)
	}
	return w.Viewport.CellAt(mouse)
}

// ZoomMap zooms in by some steps, or out if they are negative.
func (w *WorldView) ZoomMap(steps int) { w.Map.Scale = max(1, min(w.Map.Scale-steps, maxMapScale)) }

func (w *WorldView) toggleMap() { w.ShowMap, w.MapCursor = !w.ShowMap, world.Point{} }
