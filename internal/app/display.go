package app

import (
	"slices"
	"time"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/edit"
	"github.com/px64/px64/world/sight"
)

// A display draws the game: the world with the cursor and previews, the probes, and the bars.
type display struct {
	ui       *tui.UI
	conn     *connection
	movement *movement
	building *building
	circuits *circuits
	attempt  *attempt
	speed    *speed
	handlers map[keymap.Action]tui.Handler // for buttons

	brush         brushPreview
	drawn, latest visibleState
	report        ui.CellReport // that the inspector shows
}

// draw draws on all of the screen above the status line.
func (d *display) draw(c term.Canvas, now time.Time) tui.Layout {
	w, h := c.Size()
	d.report = d.inspectedCell()
	d.conn.Read(func(v world.View) {
		d.drawWorld(c.Sub(0, 0, w, h-1), v)
		d.circuits.sample(v, d.speed.stepsAt(v.Tick()))
		d.drawn.read(v, d.ui.World.Area())
	})
	traceRows := d.ui.World.Viewport.DrawTraces(&d.circuits.probes, d.movement.target())
	d.drawHotbar(c.Row(h - 1))

	// Ask for the chunks that are on the screen, or for one that an edit is waiting for.
	area := d.ui.World.Area()
	if p := d.building.Builder.Progress(); d.building.Builder.Busy() && p.Waiting {
		area = world.Around(p.Missing, 1)
	}
	d.conn.Show(area)
	return tui.Layout{Top: d.toolBar(), Status: d.statusBar(now, w), BarRows: 1, CoveredRows: traceRows}
}

func (d *display) drawWorld(c term.Canvas, v world.View) {
	self, _ := v.Object(world.Self)
	view, viewport, cursor := &d.ui.World, &d.ui.World.Viewport, &d.movement.cursor
	viewport.SpreadSigns = d.building.typing()
	view.Layout(c, self.At)
	viewport.Layout(c, d.movement.camera(self.At, viewport.Area().Size()))
	visible := lineOfSight(v, d.conn.status, view.Area())
	if view.ShowMap {
		view.Map.Warps = d.conn.status.Warps
		view.Draw(v, visible, nil)
		at := view.Area().Clamp(self.At.Add(view.MapCursor))
		if view.MapCursor = at.Sub(self.At); at != self.At {
			view.Map.DrawCursor(at)
		}
		return
	}

	at := cursor.At(self.At)
	goal, walking := d.movement.walker.Goal()
	showCursor := !walking && d.ui.Panels.Top() == nil && (cursor.Moved() || !viewport.Narrow)
	planned, selection := edit.Preview(v, d.building.Preview(v, at, viewport.Area().Grow(1))), d.building.Selection(at)
	var highlighted func(world.Point) bool
	if len(planned) > 0 || !selection.Empty() {
		highlighted = func(p world.Point) bool { _, ok := planned[p]; return ok || selection.Contains(p) }
	}
	if cell, shown := d.brush.cell(v, at); shown && len(planned) == 0 && showCursor && !d.movement.clickToWalk && !d.circuits.inspecting {
		planned = map[world.Point]world.Cell{at: cell}
		if cell.Look().Color.Background() == 0 { // a highlight would cover any other
			highlighted = func(p world.Point) bool { return p == at || selection.Contains(p) }
		}
	}
	view.Draw(newPreviewView(v, planned), visible, highlighted)
	inspecting := d.circuits.inspecting && (visible == nil || visible(at))
	if inspecting {
		viewport.DrawNet(v, at)
	}
	if walking {
		viewport.DrawCursor(goal, term.LightGreen)
	} else if showCursor {
		viewport.DrawCursor(at, term.White)
	}
	viewport.DrawProbeMarkers(&d.circuits.probes)
	if inspecting {
		viewport.DrawInspector(v, at, d.report)
	}
}

// outdated reports whether a new frame would show the world differently from the last.
func (d *display) outdated() bool {
	d.conn.Read(func(v world.View) { d.latest.read(v, d.ui.World.Area()) })
	return !slices.Equal(d.latest.chunks, d.drawn.chunks) || !slices.Equal(d.latest.objects, d.drawn.objects) ||
		len(d.circuits.probes.List()) > 0 || d.building.Builder.Busy() || d.inspectedCell() != d.report
}

// inspectedCell returns what the server has said of the cell under the cursor, if the inspector is open.
func (d *display) inspectedCell() (report ui.CellReport) {
	if d.circuits.inspecting {
		at := d.movement.target()
		report.Machine, _ = d.conn.Machine(at)
		report.Builder = d.conn.Builder(at)
	}
	return report
}

// A visibleState is the chunks and objects that a frame is drawn from. Comparing two
// costs far less than drawing, because a chunk keeps its pointer until it changes.
type visibleState struct {
	chunks  []*world.Chunk
	objects []world.Object
}

func (s *visibleState) read(v world.View, area world.Rect) {
	s.chunks, s.objects = s.chunks[:0], slices.AppendSeq(s.objects[:0], v.Objects())
	for pos := range area.Grow(1).Chunks() { // a wire's shape depends on its neighbours
		s.chunks = append(s.chunks, v.Chunk(pos))
	}
}

// lineOfSight returns which cells of an area the player may see, or nil for all.
func lineOfSight(v world.View, status client.Status, area world.Rect) func(world.Point) bool {
	if !status.LineOfSight {
		return nil
	}
	self, _ := v.Object(world.Self)
	return sight.From(self.At, area, func(p world.Point) bool {
		cell, _ := v.Cell(p)
		return !cell.Walkable()
	}).Sees
}

// A previewView is a view whose chunks include planned cells, so that planned
// wires are drawn joined as they will be once built.
type previewView struct {
	world.View
	changed map[world.ChunkPos]*world.Chunk
}

func newPreviewView(v world.View, planned map[world.Point]world.Cell) world.View {
	if len(planned) == 0 {
		return v
	}
	preview := previewView{v, map[world.ChunkPos]*world.Chunk{}}
	for p, cell := range planned {
		pos := p.Chunk()
		if preview.changed[pos] == nil && v.Chunk(pos) != nil {
			preview.changed[pos] = v.Chunk(pos).Clone()
		}
		if chunk := preview.changed[pos]; chunk != nil {
			chunk.Set(p, cell)
		}
	}
	return preview
}

func (v previewView) Chunk(pos world.ChunkPos) *world.Chunk {
	if chunk := v.changed[pos]; chunk != nil {
		return chunk
	}
	return v.View.Chunk(pos)
}
