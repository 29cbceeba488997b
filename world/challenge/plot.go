package challenge

import (
	"errors"
	"slices"
	"unicode/utf8"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/circuit"
	"github.com/px64/px64/world/edit"
)

// A Plot is a challenge at a place in a world. Its border is painted floor, because
// gates would read Walls. Each input is a switch with a gate that points in through
// the west border, and each output is a wire through the east border to a Door.
//
//	   Title
//	  ░░░░░░░
//	A○→     ─◙Q
//	  ░░░░░░░
//	 ☻
type Plot struct {
	*Challenge
	// Origin is the north-west cell inside the border.
	Origin world.Point
}

// The colours of a plot.
const (
	borderColor = 0x01
	labelColor  = 0x0F
	titleColor  = 0x0E
)

// PlotAt returns the plot whose [Plot.Entrance] is p.
func (c *Challenge) PlotAt(p world.Point) Plot {
	return Plot{c, p.Sub(Plot{Challenge: c}.Entrance())}
}

// Area returns the cells inside the border, where the player builds.
func (p Plot) Area() world.Rect { return world.Rect{Min: p.Origin, Max: p.Origin.Add(p.size)} }

// Entrance returns where the player stands to be out of the way.
func (p Plot) Entrance() world.Point { return p.Origin.Add(world.Pt(-2, p.size.Y+1)) }

// Bounds returns all that belongs to the plot, with its labels and its entrance.
func (p Plot) Bounds() world.Rect {
	west, east := -3, max(p.size.X+3, utf8.RuneCountInString(p.Title)-1)
	for _, pin := range p.inputs {
		west = min(west, pin.At.X-len(pin.Name))
	}
	for _, pin := range p.outputs {
		east = max(east, pin.At.X+1+len(pin.Name))
	}
	return world.Rect{Min: p.Origin.Add(world.Pt(west, -2)), Max: p.Origin.Add(world.Pt(east, p.size.Y+2))}
}

// Switches returns where the inputs are, in the order of the file.
func (p Plot) Switches() (at []world.Point) {
	for _, pin := range p.inputs {
		at = append(at, p.Origin.Add(pin.At))
	}
	return at
}

// Places returns the placements that build the plot, with nothing of the player's in it.
func (p Plot) Places() []world.Place {
	places := slices.Concat(p.titlePlaces(), p.circuitPlaces(), p.labelPlaces(1))
	for _, at := range edit.Outline(p.Area().Grow(1)) {
		if !slices.ContainsFunc(places, func(place world.Place) bool { return place.At == at }) {
			places = append(places, world.Place{At: at, Look: world.Look{Char: 177, Color: borderColor}})
		}
	}
	return places
}

func (p Plot) titlePlaces() []world.Place {
	return write(p.Origin.Add(world.Pt(-1, -2)), p.Title, titleColor)
}

// circuitPlaces returns the pins and the fixed blocks.
func (p Plot) circuitPlaces() (places []world.Place) {
	add := func(at world.Point, block world.Block) {
		places = append(places, world.Place{At: p.Origin.Add(at), Block: block, Look: block.DefaultLook()})
	}
	for _, pin := range p.inputs {
		add(pin.At, world.Plate)
		add(pin.At.Step(world.East), world.PNAND)
	}
	for _, pin := range p.outputs {
		add(pin.At.Step(world.West), world.Wirium)
		add(pin.At, world.Door)
	}
	for _, place := range p.fixed {
		place.At = p.Origin.Add(place.At)
		places = append(places, place)
	}
	return places
}

// labelPlaces returns the pins' names. An output's starts some cells east of its door.
func (p Plot) labelPlaces(pastDoor int) (places []world.Place) {
	for _, pin := range p.inputs {
		places = append(places, write(p.Origin.Add(pin.At).Sub(world.Pt(len(pin.Name), 0)), pin.Name, labelColor)...)
	}
	for _, pin := range p.outputs {
		places = append(places, write(p.Origin.Add(pin.At).Add(world.Pt(pastDoor, 0)), pin.Name, labelColor)...)
	}
	return places
}

func write(at world.Point, text string, color world.Color) []world.Place {
	return edit.NewTextCursor(at, edit.Brush{Look: world.Look{Color: color}}).Type(text)
}

// Repairs returns the placements that put back the plot's own blocks, and erase any other
// block that is outside its border. With empty set, they also erase what the player built inside.
func (p Plot) Repairs(v world.View, empty bool) (places []world.Place) {
	own := p.ownBlocks()
	for at := range p.Bounds().Points() {
		c, _ := v.Cell(at)
		if _, isOwn := own[at]; !isOwn && (c.Block != world.Floor || c.HasPushium()) && (empty || !p.Area().Contains(at)) {
			places = append(places, world.Place{At: at})
		}
	}
	return append(places, p.Places()...)
}

// ownBlocks returns the pins and the fixed blocks by position.
func (p Plot) ownBlocks() map[world.Point]world.Place {
	own := map[world.Point]world.Place{}
	for _, place := range p.circuitPlaces() {
		if own[place.At] = place; place.Block == world.Floor {
			delete(own, place.At)
		}
	}
	return own
}

// SetSwitches returns the placements that turn the inputs on and off.
func (p Plot) SetSwitches(inputs []bool) (places []world.Place) {
	for i, at := range p.Switches() {
		c := world.Cell{Block: world.Plate, Face: world.Plate.DefaultLook()}
		if i < len(inputs) && inputs[i] {
			c, _ = circuit.Flip(c)
		}
		places = append(places, edit.Pick(c).At(at))
	}
	return places
}

// FindPlot returns a plot of this challenge that a player stands in or next to, or else
// one that would be built on the nearest empty land. It looks only in the chunks that v holds.
//
// The original game scatters single Walls and painted cells over new land. With scattered
// set, land with only those counts as empty, and erase is the placements that remove them.
func (c *Challenge) FindPlot(v world.View, player world.Point, scattered bool) (_ Plot, erase []world.Place, _ error) {
	const beside, farthest = 3, 64
	bounds := Plot{Challenge: c}.Bounds().Grow(beside)
	title := Plot{Challenge: c}.titlePlaces()
	for offset := range bounds.Points() {
		if plot := (Plot{c, player.Sub(offset)}); plot.hasTitle(v, title) {
			return plot, nil, nil
		}
	}
	for distance := 0; distance <= farthest; distance += 2 {
		for _, entrance := range edit.Outline(world.Around(player, distance)) {
			plot := c.PlotAt(entrance)
			if erase, ok := clearing(v, plot.Bounds(), scattered); ok {
				return plot, erase, nil
			}
		}
	}
	return Plot{}, nil, errors.New("there is no empty land for the plot near here: walk to where there is more room")
}

// hasTitle reports whether the world shows the title, given as for the origin (0, 0), and the border's far corner.
func (p Plot) hasTitle(v world.View, title []world.Place) bool {
	for _, letter := range title {
		if c, _ := v.Cell(p.Origin.Add(letter.At)); c.Floor != letter.Look {
			return false
		}
	}
	corner, _ := v.Cell(p.Area().Max)
	return corner.Floor.Color == borderColor
}

// clearing reports whether an area and the cells round it are empty, but for any scattered
// cells, and returns the placements that erase those in the area.
func clearing(v world.View, area world.Rect, scattered bool) (erase []world.Place, ok bool) {
	for p := range area.Grow(1).Points() {
		switch c, held := v.Cell(p); {
		case !held || !p.Valid():
			return nil, false
		case c.Blank():
		case !scattered || c.Block > world.Wall || c.HasPushium() || !standsAlone(v, p):
			return nil, false
		case area.Contains(p):
			erase = append(erase, world.Place{At: p})
		}
	}
	return erase, true
}

func standsAlone(v world.View, p world.Point) bool {
	for _, d := range world.Dirs() {
		if c, _ := v.Cell(p.Step(d)); !c.Blank() {
			return false
		}
	}
	return true
}
