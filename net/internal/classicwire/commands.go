package classicwire

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/px64/px64/net/internal/classicsim"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

// maxQueue is how many commands are shown ahead of being sent.
const maxQueue = 8192

// A commandQueue holds the player's commands until the server is known to have
// carried them out or refused them, and has the predictor show them meanwhile.
type commandQueue struct {
	reported  *worldState
	predictor *classicsim.Predictor
	chunks    *chunkLoader
	out       *outbox
	report    func(world.Event)

	unsent  []world.Command  // nil asks for a sync
	pending []pendingCommand // sent, oldest first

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
		lines, err := chatStrings(say.Text, q.reported.self().Name)
		for _, line := range lines {
			q.unsent = append(q.unsent, world.Say{Text: line})
		}
		return err
	}
	if err := q.check(command); err != nil {
		return err
	}
	if shot, ok := command.(world.Shoot); !ok || canShoot(q.predictor.View(), shot.Dir) {
		q.unsent = append(q.unsent, command)
		q.predictor.Queued(command)
	}
	return nil
}

// check refuses the commands that the server would wrongly allow, or answer with a kick.
func (q *commandQueue) check(command world.Command) error {
	switch m := command.(type) {
	case world.Move:
		return q.checkMove(m)
	case world.Place:
		if !slices.Contains(placeable, m.Block) {
			return fmt.Errorf("a classic server kicks whoever places %s, so it was not sent", m.Block.Title())
		}
		if _, held := q.reported.Cell(m.At); !held {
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

// send writes a command, and reports false if it has to wait.
func (q *commandQueue) send(command world.Command, now time.Time) bool {
	// Behind a whole burst of others, a command is late whatever is done.
	timed := len(q.unsent) < maxBurst && classicsim.Timed(q.reported, command)
	if timed && !q.predictor.InWindow() {
		return false
	}
	switch m := command.(type) {
	case nil:
		q.out.ping(syncing, now)
	case world.Move:
		return q.sendMove(m, timed)
	case world.Shoot:
		q.sendShot(m)
	case world.Place:
		q.out.write(&place{m})
		q.pending = append(q.pending, pendingCommand{command: m, number: q.out.written})
		q.predictor.Sent(classicsim.Act{Command: m, Number: q.out.written}, timed)
		q.out.pingSoon = q.out.pingSoon || timed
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
