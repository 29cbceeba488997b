package board

import (
	"strings"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/forge/internal/route"
)

// The colours tell what a block is for.
const (
	wireColor     world.Color = 0x06
	gateColor     world.Color = 0x0C
	wallColor     world.Color = 0x08
	flipFlopColor world.Color = 0x05
	clockColor    world.Color = 0x03
	feedColor     world.Color = 0x01 // of the wires within the display
	segmentColor  world.Color = 0x02
	pavementColor world.Color = 0x08
	labelColor    world.Color = 0x0F
)

// A shape is the blocks of a component, drawn as text: < > ^ v are P-NANDs, and so are
// W E N S, which are a display's segments; # is a Wall, o a Wirium and _ a Plate.
// A dot is a cell that must stay empty, and a space is one that wires may use.
type shape struct {
	rows   []string
	color  world.Color
	inputs []world.Point // the gates that wires must reach
	output world.Point   // the gate that a wire starts from
}

func (s shape) block(symbol byte) block {
	if d := strings.IndexByte("<>^v", symbol); d >= 0 {
		return gate(world.Dir(d), s.color)
	}
	if d := strings.IndexByte("WENS", symbol); d >= 0 {
		return gate(world.Dir(d), segmentColor)
	}
	switch symbol {
	case '#':
		return block{kind: world.Wall, color: wallColor}
	case 'o':
		return block{kind: world.Wirium, color: s.color}
	case '_':
		return block{kind: world.Plate, color: gateColor}
	}
	return block{}
}

func inputShape() shape {
	return shape{rows: []string{"_>"}, color: wireColor, output: world.Pt(1, 0)}
}

func outputShape() shape {
	return shape{rows: []string{">o"}, color: 0x02, inputs: []world.Point{{}}}
}

// A delay's signal leaves the board northwards, and comes back delayGap cells to the
// east. The delay line in between is drawn last, when its length is known.
const delayGap = 4

func delayShape() shape {
	return shape{rows: []string{"^...v"}, color: clockColor, inputs: []world.Point{{}}, output: world.Pt(delayGap, 0)}
}

// oscillatorRing is the cells of an oscillator's ring, apart from its delay line. The
// output first rises after as many steps as the whole ring has cells, which is half a period.
const oscillatorRing = 9

// oscillatorShape is a NOT that feeds itself through a delay line.
func oscillatorShape() shape {
	return shape{color: clockColor, output: world.Pt(4, 3), rows: []string{
		"^...v",
		"^.#.v",
		"^<<<o.",
		" .#.v",
		"  .",
	}}
}

// The times of a flip-flop, in steps after its clock input turns on.
const (
	firstSample, lastSample = 5, 8 // its data must not change from the one to the other
	clockToOutput           = 10
	// flipFlopStart is the step in which the output of a new flip-flop turns on.
	flipFlopStart = 3
)

// dataLag is the steps that data takes from a flip-flop's input to where it is sampled.
func dataLag(folds int) int { return 8 + 10*folds }

// flipFlopShape is an edge-triggered flip-flop with an inverted output. It has only
// gates and single Wiriums, so its timing is exact and the same under both rules.
//
// The clock forks at the upper Wirium. One branch is inverted, the other takes four steps
// longer, and they meet in the middle Wirium, which so is off for four steps after a
// rising edge. The ring of four cells at the bottom holds the bit: it takes the data while
// that Wirium is off, and else its own value. The data comes through the folded line
// in the east, which gives the clock time to arrive first.
func flipFlopShape(folds int) shape {
	rows := []string{
		"  v>>vv<",
		" .o^v<v^",
		" .v v v^",
		".#>>ov<^",
		" .#.vv.^",
		"  .#>v#.",
		"   .^o.",
		"     v",
	}
	for y, fold := range []string{"v<", "v^", "v^", "v^", "<^"} {
		rows[y] += strings.Repeat(fold, folds)
	}
	return shape{rows, flipFlopColor, []world.Point{{X: 7 + 2*folds, Y: 4}, {X: 2}}, world.Pt(5, 7)}
}

// digitPitch is the cells from one digit to the next.
const digitPitch = 10

// digitShape has a line from each input in its top row to one segment.
func digitShape() shape {
	s := shape{color: feedColor, rows: []string{
		"vvvv..vvv",
		"vvvEESvvv",
		"vvS...Svv",
		"vvS...Svv",
		"vvE...Wvv",
		"v>>EEE.vv",
		">>S...S<v",
		"..S...S.v",
		"..S...W.v",
		"...WWW<<<",
	}}
	for _, x := range []int{3, 6, 7, 8, 0, 2, 1} {
		s.inputs = append(s.inputs, world.Pt(x, 0))
	}
	return s
}

// gateShape turns a gate so that its output and inputs face what they connect to.
// The offsets of those are given.
func gateShape(walls int, drivers, sinks []world.Point) shape {
	var facing world.Dir
	var walled route.Sides
	least := -1
	for _, out := range world.Dirs() {
		for sides := range route.AllSides {
			if sides.Count() != walls || sides.Has(out) {
				continue
			}
			cost := entryCost(route.AllSides&^sides&^route.Side(out), drivers) * max(len(sinks), 1)
			for _, sink := range sinks {
				cost += distanceFromSide(out, sink)
			}
			if least < 0 || cost < least {
				least, facing, walled = cost, out, sides
			}
		}
	}

	const size = 5
	centre := world.Pt(size/2, size/2)
	cells := []byte(strings.Repeat(" ", size*size))
	set := func(p world.Point, symbol byte) { cells[p.Y*size+p.X] = symbol }
	for _, side := range world.Dirs() {
		if wall := centre.Step(side); walled.Has(side) {
			set(wall, '#')
			for _, d := range world.Dirs() { // any other gate beside the Wall would read it
				set(wall.Step(d), '.')
			}
		}
	}
	set(centre, "<>^v"[facing])
	s := shape{color: gateColor, output: centre}
	for y := range size {
		s.rows = append(s.rows, string(cells[y*size:][:size]))
	}
	for range drivers {
		s.inputs = append(s.inputs, centre)
	}
	return s
}

// entryCost is the least length of wires from the drivers, each to a side of its own.
func entryCost(free route.Sides, drivers []world.Point) int {
	if len(drivers) == 0 {
		return 0
	}
	least := -1
	for _, side := range world.Dirs() {
		if free.Has(side) {
			cost := distanceFromSide(side, drivers[0]) + entryCost(free&^route.Side(side), drivers[1:])
			if least < 0 || cost < least {
				least = cost
			}
		}
	}
	return least
}

// distanceFromSide estimates the length of a wire from one side of a gate to an offset from it.
func distanceFromSide(side world.Dir, to world.Point) int {
	step := side.Offset()
	length := to.Steps(step)
	if step.X*to.X+step.Y*to.Y < -to.Steps(world.Point{})/2 {
		length += 3 // round the gate
	}
	return length
}
