package classicwire

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

// maxQueue is how many commands are shown ahead of being sent.
const maxQueue = 8192

// A commandQueue holds the player's commands until the server is known to have
// carried them out or refused them, and predicts the world that they lead to.
type commandQueue struct {
	confirmed *worldState
	chunks    *chunkLoader
	out       *outbox
	report    func(world.Event)

	unsent  []world.Command  // nil asks for a sync
	pending []pendingCommand // sent, oldest first
	// prediction caches the result of predicted. It is nil when out of date.
	prediction *worldState

	lastMove       int  // the number of the last packet that moved the player
	positionUnsure bool // the server may have the player somewhere else, and must be told
	respawning     bool // a respawn has been sent, and the server has yet to move the player
}

// add checks a command, applies it to the prediction and queues it.
func (q *commandQueue) add(command world.Command) error {
	if len(q.unsent) >= maxQueue {
		return replica.ErrNotYet
	}
	if say, ok := command.(world.Say); ok {
		lines, err := chatStrings(say.Text, q.confirmed.self().Name)
		for _, line := range lines {
			q.unsent = append(q.unsent, world.Say{Text: line})
		}
		return err
	}
	if err := q.check(command); err != nil {
		return err
	}
	q.predicted().predict(command)
	q.unsent = append(q.unsent, command)
	return nil
}

// predicted returns the world once the server has carried out every command.
func (q *commandQueue) predicted() *worldState {
	if q.prediction == nil {
		q.prediction = q.expected()
		for _, command := range q.unsent {
			q.prediction.predict(command)
		}
	}
	q.prediction.Time = q.confirmed.Time
	return q.prediction
}

// expected returns the world once the server has carried out the commands sent.
func (q *commandQueue) expected() *worldState {
	s := q.confirmed.fork()
	for _, p := range q.pending {
		s.predict(p.command)
	}
	return s
}

// check refuses the commands that the server would wrongly allow, or answer with a kick.
func (q *commandQueue) check(command world.Command) error {
	switch m := command.(type) {
	case world.Move:
		if q.mayTeleport() {
			return replica.ErrNotYet
		}
		switch q.judgeStep(q.predicted(), m.Dir) {
		case unknown:
			return replica.ErrNotYet
		case blocked:
			return replica.ErrBlocked
		}
	case world.Place:
		if !slices.Contains(placeable, m.Block) {
			return fmt.Errorf("a classic server kicks whoever places %s, so it was not sent", m.Block.Title())
		}
		if _, held := q.confirmed.Cell(m.At); !held {
			return replica.ErrNotYet
		}
	case world.Dress:
		return errors.New("a classic server takes your name and look as you join: join again to change them")
	case world.Shoot, world.Respawn:
	default:
		return fmt.Errorf("a classic server cannot take a %T command: %w", command, errors.ErrUnsupported)
	}
	return nil
}

// mayTeleport reports whether the server has yet to carry out a command that could
// move the player anywhere. Until it has, no step can be checked.
func (q *commandQueue) mayTeleport() bool {
	return q.out.awaitsTeleport() || slices.ContainsFunc(q.unsent, canTeleport)
}

func canTeleport(command world.Command) bool {
	say, _ := command.(world.Say)
	return command == world.Respawn{} || isCommand(say.Text)
}

// judgeStep returns the result of a step, and requests the chunks that an unknown
// result depends on.
func (q *commandQueue) judgeStep(s *worldState, d world.Dir) stepResult {
	result := s.stepResult(d)
	if result == unknown {
		next := s.self().At.Step(d)
		q.chunks.want(next.Chunk())
		q.chunks.want(next.Step(d).Chunk())
	}
	return result
}

// send writes a command, and reports false if it has to wait.
func (q *commandQueue) send(command world.Command, now time.Time) bool {
	switch m := command.(type) {
	case nil:
		q.out.ping(syncing, now)
	case world.Move:
		return q.sendMove(m)
	case world.Shoot:
		return q.sendShot(m)
	case world.Place:
		q.out.write(&place{m})
		q.pending = append(q.pending, pendingCommand{command: m, number: q.out.written})
	case world.Say:
		q.out.write(&say{m.Text})
	case world.Respawn:
		q.out.write(&respawn{})
		q.respawning = true
	}
	if canTeleport(command) {
		q.out.ping(teleporting, now)
	}
	return true
}

// sendMove checks a step again, since the world may have changed while it was queued.
func (q *commandQueue) sendMove(m world.Move) bool {
	switch result := q.judgeStep(q.expected(), m.Dir); {
	case q.positionUnsure:
		return false
	case result == pushing:
		q.out.write(&push{m.Dir.Offset()})
		q.pending = append(q.pending, pendingCommand{command: m, number: q.out.written})
	case result == unknown, q.pushing(), result != q.confirmed.stepResult(m.Dir):
		// The step depends on a push or a placement that may yet fail, and the server
		// would then let the player walk into a wall.
		return false
	case result == blocked:
		q.refuse(m, "something got in the way")
		return true
	default:
		q.out.write(&step{dir: m.Dir})
		q.confirmed.moveBy(world.Self, m.Dir.Offset())
	}
	q.lastMove = q.out.written
	return true
}

// sendShot fires, if there is room for a bullet. The server does not check that.
func (q *commandQueue) sendShot(m world.Shoot) bool {
	s := q.expected()
	at := s.self().At.Step(m.Dir)
	if cell, held := s.Cell(at); held && cell.Walkable() {
		q.out.write(&shoot{at, uint8(m.Dir&3) + 1})
	}
	return true
}
