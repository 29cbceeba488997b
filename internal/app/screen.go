package app

import (
	"time"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/net/client"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/edit"
	"github.com/px64/px64/world/sight"
)

// barRows is the rows at the foot of the screen: the hotbar and the status line.
const barRows = 2

// A screen is how the world is being looked at, and where things were last drawn.
type screen struct {
	viewport ui.Viewport
	overview ui.Map
	showMap  bool
	mark     world.Point // the map's cursor, from the player
	inspect  bool
	notice   notice
	buttons  []button

	drawn, latest still
}

// under returns the cell under the mouse, and whether the mouse is over the world.
func (s *screen) under(mouse *tcell.EventMouse) (world.Point, bool) {
	if s.showMap {
		return s.overview.CellAt(mouse)
	}
	return s.viewport.CellAt(mouse)
}

// area returns the cells on show.
func (s *screen) area() world.Rect {
	if s.showMap {
		return s.overview.Area()
	}
	return s.viewport.Area()
}

// markAt moves the map's cursor to a cell, or as near as the map shows.
func (s *screen) markAt(p, player world.Point) { s.mark = within(p, s.overview.Area()).Sub(player) }

func (s *screen) zoom(in int) {
	const farthest = 4
	s.overview.Scale = max(1, min(s.overview.Scale-in, farthest))
}

// draw draws a whole frame.
func (a *App) draw(c term.Canvas, now time.Time) {
	w, h := c.Size()
	above := c.Sub(0, 0, w, h-barRows)
	if a.visit != nil {
		status := a.visit.status
		land := c.Sub(0, 0, w, h-barRows-a.probes.Len())
		a.screen.buttons = a.screen.buttons[:0]
		a.visit.Read(func(v world.View) {
			a.drawWorld(land, v, status)
			a.probes.Sample(v, a.visit.pace.count(v.Tick(), status.StepsPerSecond), a.visit.meter(v).charge)
			a.screen.drawn.take(v, a.screen.area())
			a.drawStatus(c.Row(h-1), v, now)
		})
		a.probes.Draw(c.Sub(0, h-barRows-a.probes.Len(), w, a.probes.Len()))
		a.drawHotbar(c.Row(h - 2))
		a.drawHeadline(land, now)
		if _, chatting := a.panels.Top().(*ui.ChatInput); !chatting {
			a.chat.Draw(land, now)
		}
		a.watch()
	}
	a.panels.Draw(above)
}

// watch asks for the land that is on show, or that an edit is waiting for.
func (a *App) watch() {
	area := a.screen.area()
	if p := a.kit.Builder.Progress(); a.kit.Builder.Busy() && p.Waiting {
		area = world.Around(p.Missing, 1)
	}
	a.visit.Show(area)
}

func (a *App) drawWorld(c term.Canvas, v world.View, status client.Status) {
	self, _ := v.Object(world.Self)
	viewport := &a.screen.viewport
	viewport.Layout(c, self.At) // to learn its size
	viewport.Layout(c, a.cursor.centre(self.At, viewport.Area().Size()))
	a.screen.overview.Layout(c, self.At)
	sees := lineOfSight(v, status, a.screen.area())
	viewport.Visible, a.screen.overview.Visible = sees, sees
	if a.screen.showMap {
		a.screen.overview.Draw(v)
		if a.screen.markAt(self.At.Add(a.screen.mark), self.At); a.screen.mark != (world.Point{}) {
			a.screen.overview.DrawCursor(self.At.Add(a.screen.mark))
		}
		return
	}

	at := a.cursor.at(self.At)
	ghost := edit.Preview(v, a.kit.Preview(v, at, viewport.Area().Grow(1)))
	viewport.Draw(haunt(v, ghost))
	selection := a.kit.Selection(at)
	if len(ghost) > 0 || !selection.Empty() {
		for p := range viewport.Area().Points() {
			if _, planned := ghost[p]; planned || selection.Contains(p) {
				viewport.Highlight(p, term.FieldBg)
			}
		}
	}
	viewport.DrawNames(v)
	if a.walker.goal != nil {
		viewport.DrawCursor(*a.walker.goal, term.LightGreen)
	} else if a.panels.Top() == nil && (a.cursor.placed || !viewport.Narrow) {
		viewport.DrawCursor(at, term.White)
	}
	a.probes.DrawMarkers(viewport)
	if a.screen.inspect && (sees == nil || sees(at)) {
		drawInspector(c, v, a.visit.meter(v), at, at.X > viewport.Area().Min.X+viewport.Area().Size().X*5/8)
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

// A haunted is a view with a plan laid over its chunks, so that a preview's
// wires join as they will once built.
type haunted struct {
	world.View
	changed map[world.ChunkPos]*world.Chunk
}

func haunt(v world.View, ghost map[world.Point]world.Cell) world.View {
	if len(ghost) == 0 {
		return v
	}
	h := haunted{v, map[world.ChunkPos]*world.Chunk{}}
	for p, cell := range ghost {
		pos := p.Chunk()
		if h.changed[pos] == nil && v.Chunk(pos) != nil {
			h.changed[pos] = v.Chunk(pos).Clone()
		}
		if chunk := h.changed[pos]; chunk != nil {
			chunk.Set(p, cell)
		}
	}
	return h
}

func (h haunted) Chunk(pos world.ChunkPos) *world.Chunk {
	if chunk := h.changed[pos]; chunk != nil {
		return chunk
	}
	return h.View.Chunk(pos)
}
