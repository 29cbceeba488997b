package classicwire

import (
	"fmt"

	"github.com/px64/px64/net/internal/classicsim"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

// A stepResult is what happens when the player takes a step.
type stepResult uint8

const (
	unknown stepResult = iota // it leads to a chunk that is not held
	blocked
	walking
	pushing
)

// resultOfStep works out the player's step. A player pushes one pushium, never a row.
func resultOfStep(v world.View, d world.Dir) stepResult {
	to := position(v).Step(d)
	cell, known := v.Cell(to)
	if bare := cell.With(world.Pushium, world.Look{}); !to.Valid() || !bare.Walkable() {
		return blocked
	}
	result := walking
	if cell.HasPushium() {
		to = to.Step(d)
		if cell, known = v.Cell(to); !to.Valid() || !cell.Walkable() {
			return blocked
		}
		result = pushing
	}
	if !known {
		return unknown
	}
	return result
}

func position(v world.View) world.Point {
	self, _ := v.Object(world.Self)
	return self.At
}

// judgeStep returns the result of a step, and requests the chunks that an unknown
// result depends on.
func (q *commandQueue) judgeStep(v world.View, d world.Dir) stepResult {
	result := resultOfStep(v, d)
	if result == unknown {
		next := position(v).Step(d)
		q.chunks.want(next.Chunk())
		q.chunks.want(next.Step(d).Chunk())
	}
	return result
}

// errShutting is for a step into a door that is shown open, but is not sure to be.
var errShutting = fmt.Errorf("%w: the door may have shut when the step reaches the server", replica.ErrBlocked)

// checkMove refuses a step that the server would wrongly allow.
func (q *commandQueue) checkMove(m world.Move) error {
	if q.mayTeleport() {
		return replica.ErrNotYet
	}
	v := q.predictor.View()
	to := position(v).Step(m.Dir)
	switch cell, _ := v.Cell(to); q.judgeStep(v, m.Dir) {
	case unknown:
		return replica.ErrNotYet
	case blocked:
		return replica.ErrBlocked
	default:
		if cell.Open() && len(q.unsent) == 0 && q.predictor.Passage(to) == classicsim.Never {
			return errShutting
		}
	}
	return nil
}

// sendMove checks a step again, since the world may have changed while it was queued.
func (q *commandQueue) sendMove(m world.Move, timed bool) bool {
	v := q.predictor.Expected()
	act := classicsim.Act{Command: m, From: position(v)}
	to := act.From.Step(m.Dir)
	cell, _ := v.Cell(to)
	result := q.judgeStep(v, m.Dir)
	// The server would let the player walk into a wall, so a step waits for what it depends
	// on: a push or a placement that may yet fail, or a Pusher's work.
	agreed := result == resultOfStep(q.reported, m.Dir)
	switch {
	case q.positionUnsure:
		return false
	case result == pushing:
		q.out.write(&push{m.Dir.Offset()})
		q.pending = append(q.pending, pendingCommand{command: m, number: q.out.written})
		act.Push = true
	case result == unknown, q.pushing(), !agreed && len(q.pending) > 0:
		return false
	case result == blocked:
		q.refuse(m, "something got in the way")
		return true
	case cell.Open() && q.predictor.Passage(to) != classicsim.Now, !cell.Open() && !agreed:
		return false
	default:
		q.out.write(&step{dir: m.Dir})
		q.reported.moveBy(world.Self, m.Dir.Offset())
	}
	q.lastMove, act.Number = q.out.written, q.out.written
	q.predictor.Sent(act, timed)
	return true
}

// canShoot reports whether there is room for a bullet. The server does not check that.
func canShoot(v world.View, d world.Dir) bool {
	cell, held := v.Cell(position(v).Step(d))
	return held && cell.Walkable()
}

func (q *commandQueue) sendShot(m world.Shoot) {
	v := q.predictor.Expected()
	if from := position(v); canShoot(v, m.Dir) {
		q.out.write(&shoot{from.Step(m.Dir), uint8(m.Dir&3) + 1})
		q.predictor.Sent(classicsim.Act{Command: m, From: from, Number: q.out.written}, true)
	}
	q.predictor.Outdate()
}
