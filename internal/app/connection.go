package app

import (
	"errors"
	"slices"
	"time"

	"github.com/px64/px64/input/bot/script"
	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/recording"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

// A connection is a session in one world, with what the game closes when it leaves that world.
type connection struct {
	*client.Session
	destination Destination
	server      *server.Server // nil unless the world runs in this process
	scripts     *script.Folder // that server's
	sharedAt    string         // where others can join that server
	recorder    *recording.Recorder
	beforeDo    []func(world.Command) // each is told of every command that is about to be sent

	status       client.Status // as of this frame
	lastReceived time.Time     // when status last showed more bytes from the server
	eventCursor  client.Cursor
	commandErr   error // of the last command that failed, until it is shown
	ended        bool  // justEnded has reported the end of the session
}

// close leaves. Its error says that something could not be saved.
func (c *connection) close() (err error) {
	c.Session.Close()
	if c.recorder != nil {
		err = c.recorder.Stop()
	}
	if c.server != nil {
		c.scripts.Close()
		err = errors.Join(err, c.server.Close())
	}
	return err
}

// Do sends a command. If that fails, takeError returns why.
func (c *connection) Do(command world.Command) {
	if move, ok := command.(world.Move); ok && !c.loaded(world.Around(c.self().At.Step(move.Dir), 0)) {
		return // the step would wait for its chunk, and be taken after the key was released
	}
	for _, tell := range c.beforeDo {
		tell(command)
	}
	if err := c.Session.Do(command); err != nil && !errors.Is(err, client.ErrBlocked) {
		c.commandErr = err
	}
}

// Status returns the session's status, as the destination describes it.
func (c *connection) Status() client.Status {
	status := c.Session.Status()
	if describe := c.destination.Describe; describe != nil {
		described := status // a copy, so that only this case allocates
		describe(&described)
		return described
	}
	return status
}

func (c *connection) takeError() (err error) {
	err, c.commandErr = c.commandErr, nil
	return err
}

func (c *connection) updateStatus(now time.Time) {
	before := c.status.BytesIn
	if c.status = c.Status(); c.status.BytesIn != before || c.lastReceived.IsZero() {
		c.lastReceived = now
	}
}

// newEvents returns the events since the last call.
func (c *connection) newEvents() (events []world.Event) {
	events, c.eventCursor = c.Events(c.eventCursor)
	return events
}

// justEnded reports true once, after the session has ended.
func (c *connection) justEnded() bool {
	before := c.ended
	c.ended = c.Err() != nil
	return c.ended && !before
}

// rethrowPanic continues, on this goroutine, a panic that ended the session or its server.
func (c *connection) rethrowPanic() {
	crash.Rethrow(c.Err())
	if c.server != nil {
		select {
		case <-c.server.Done():
			crash.Rethrow(c.server.Close())
		default:
		}
	}
}

// hasUpdates reports whether there are new events, or changes of status that must show at once.
func (c *connection) hasUpdates() bool {
	events, _ := c.Events(c.eventCursor)
	now, was := c.Status(), c.status
	return len(events) > 0 || c.Err() != nil ||
		now.StepsPerSecond != was.StepsPerSecond || now.PvP != was.PvP || now.LineOfSight != was.LineOfSight ||
		!slices.Equal(now.Warps, was.Warps)
}

func (c *connection) onClassicLink() bool { return c.status.Link == "classic" }

func (c *connection) allows(b world.Block) bool { return slices.Contains(c.status.Blocks, b) }

// loaded reports whether all the chunks of an area have arrived.
func (c *connection) loaded(area world.Rect) bool {
	all := true
	c.Read(func(v world.View) {
		for pos := range area.Chunks() {
			all = all && v.Chunk(pos) != nil
		}
	})
	return all
}

func (c *connection) self() (self world.Object) {
	c.Read(func(v world.View) { self, _ = v.Object(world.Self) })
	return self
}

func (c *connection) rules() (rules world.Rules) {
	c.Read(func(v world.View) { rules = v.Rules() })
	return rules
}

// players returns the objects that belong in the player list.
func (c *connection) players() (listed []world.Object) {
	c.Read(func(v world.View) {
		for o := range v.Objects() {
			if o.Flags.Has(world.Listed) {
				listed = append(listed, o)
			}
		}
	})
	return listed
}
