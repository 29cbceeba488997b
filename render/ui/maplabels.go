package ui

import (
	"cmp"
	"slices"

	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

const (
	maxMapName = 20 // columns
	// maxFarWarps is how many warps beyond the map are shown at its edge: the nearest ones.
	maxFarWarps = 8
)

// A mapMarker is a player or a warp.
type mapMarker struct {
	at     world.Point
	symbol rune
	name   string
	style  term.Style
}

// markers lists what to show, the most important first: you, the other players, and the warps.
func (m *Map) markers(view world.View) (markers []mapMarker) {
	for o := range view.Objects() {
		switch {
		case o.Kind != world.KindPlayer || !o.Flags.Has(world.Visible) || m.Visible != nil && !m.Visible(o.At):
		case o.ID == world.Self:
			markers = slices.Insert(markers, 0, mapMarker{o.At, '☻', "you", Strong})
		default:
			markers = append(markers, mapMarker{o.At, '☻', o.Name, Plain.WithFg(nameColor(o.Name))})
		}
	}
	centre, far := m.area.Min.Add(world.Pt(m.area.Size().X/2, m.area.Size().Y/2)), 0
	nearer := func(a, b world.Warp) int { return cmp.Compare(a.At.Steps(centre), b.At.Steps(centre)) }
	for _, warp := range slices.SortedStableFunc(slices.Values(m.Warps), nearer) {
		if !m.area.Contains(warp.At) {
			if far++; far > maxFarWarps {
				continue
			}
		}
		markers = append(markers, mapMarker{warp.At, '♦', warp.Name, Accent})
	}
	return markers
}

// drawMarkers shows the players and the warps, and those beyond the map at its nearest
// edge. Each name goes where it covers no other, or is left out if there is no such place.
func (m *Map) drawMarkers(view world.View) {
	w, h := m.canvas.Size()
	bounds, markers := world.Area(0, 0, w, h), m.markers(view)
	if bounds.Empty() {
		return
	}
	taken, places := map[world.Point]bool{}, make([]world.Point, len(markers))
	for i, marker := range slices.Backward(markers) {
		places[i] = bounds.Clamp(world.Pt(m.position(marker.at)))
		taken[places[i]] = true
		m.canvas.Set(places[i].X, places[i].Y, m.symbolOf(marker), marker.style.Reversed())
	}
	for i, marker := range markers {
		name := Truncate(marker.name, maxMapName)
		if label, found := freeLabel(places[i], term.Width(name), bounds, taken); found {
			m.canvas.Print(label.Min.X, label.Min.Y, name, marker.style)
			for p := range world.Area(label.Min.X-1, label.Min.Y, label.Size().X+2, 1).Points() {
				taken[p] = true
			}
		}
	}
}

// symbolOf returns a marker's symbol, or an arrow if it is beyond the map.
func (m *Map) symbolOf(marker mapMarker) rune {
	switch at := marker.at; {
	case at.X < m.area.Min.X:
		return '«'
	case at.X >= m.area.Max.X:
		return '»'
	case at.Y < m.area.Min.Y:
		return '↑'
	case at.Y >= m.area.Max.Y:
		return '↓'
	}
	return marker.symbol
}

// freeLabel finds room for a name beside a marker, on its row or on one nearby.
func freeLabel(marker world.Point, width int, bounds world.Rect, taken map[world.Point]bool) (label world.Rect, found bool) {
	for _, dy := range []int{0, 1, -1, 2, -2} {
		for _, dx := range []int{1, -width} {
			label, found = world.Area(marker.X+dx, marker.Y+dy, width, 1), true
			for p := range label.Points() {
				found = found && bounds.Contains(p) && !taken[p]
			}
			if found {
				return label, true
			}
		}
	}
	return world.Rect{}, false
}
