package classicsim

import (
	"time"

	"github.com/px64/px64/world"
)

// A Change is what one packet, or the lack of a refusal, says of some cells.
type Change struct {
	By Cause
	// Cells is the held cells that it touches, as they are after it.
	Cells []CellAt
	// Command is a player's placement or push, if that is what happened. A push starts at From.
	Command world.Command
	From    world.Point
	// Number, unless 0, is that of the player's own [Act] that this answers.
	Number int
}

// A Cause is what made a [Change].
type Cause uint8

// The causes.
const (
	Rules Cause = iota
	Player
	// Either is for a plate or a bullet, which has one packet whatever moved it.
	Either
)

// A CellAt is a cell and its position.
type CellAt struct {
	At   world.Point
	Cell world.Cell
}

// A Pong is the answer to a ping.
type Pong struct {
	// Number is the ping's among the client's packets. The server has carried out all before it.
	Number int
	Sent   time.Time
	// Prompt says that the server had nothing slow to do before it answered.
	Prompt bool
}

// An Inbox holds what the server has reported, in order, until the [Predictor] is next used.
type Inbox struct {
	// Now is when the reports that are being added arrived.
	Now     time.Time
	reports []report
}

type reportKind uint8

const (
	changeReport reportKind = iota
	glyphReport
	noteReport
	clickReport
	chunkReport
	pongReport
)

// A report is one entry of an [Inbox]. Its kind says which of the other fields are set.
type report struct {
	kind    reportKind
	arrived time.Time

	Change
	sound world.Sound
	pos   world.ChunkPos
	chunk *world.Chunk
	pong  Pong
}

func (in *Inbox) add(r report) {
	r.arrived = in.Now
	in.reports = append(in.reports, r)
}

// Change adds a change to cells.
func (in *Inbox) Change(c Change) {
	if len(c.Cells) > 0 || c.Number != 0 {
		in.add(report{kind: changeReport, Change: c})
	}
}

// Glyph adds a wire whose glyph alone has changed.
func (in *Inbox) Glyph(wire CellAt) {
	in.add(report{kind: glyphReport, Change: Change{Cells: []CellAt{wire}}})
}

// Sound adds a note, or the click of a plate or a door.
func (in *Inbox) Sound(s world.Sound) {
	r := report{kind: clickReport, sound: s}
	if s.Block == world.Meloder {
		r.kind = noteReport
	}
	in.add(r)
}

// Chunk adds a chunk as the server sent it, which must not be changed afterwards. It is
// nil for one that the client has dropped.
func (in *Inbox) Chunk(pos world.ChunkPos, chunk *world.Chunk) {
	in.add(report{kind: chunkReport, pos: pos, chunk: chunk})
}

// Pong adds a pong.
func (in *Inbox) Pong(p Pong) { in.add(report{kind: pongReport, pong: p}) }
