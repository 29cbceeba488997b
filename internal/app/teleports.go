package app

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/world"
)

const (
	maxTeleports = 100 // that can be undone
	// returnTimeout is how long a server has to take the player back, besides a round trip.
	returnTimeout = 2 * time.Second
	// correctionTime is how long after a step the server may still correct it, besides a round trip.
	correctionTime = time.Second
)

// teleports remembers where the player was teleported from, to undo that. No link
// reports a teleport, so it is any change of position that the player's steps cannot explain.
type teleports struct {
	ui   *tui.UI
	conn *connection

	origins []world.Point // the newest last
	at      world.Point   // where the player was last seen
	steps   []time.Time   // when the recent steps were taken
	asked   bool          // the last command may teleport, so even a change of one cell counts

	returning bool      // the last command asked for the newest origin
	deadline  time.Time // for that, until it has been reported
}

// reset forgets the teleports of another map.
func (t *teleports) reset() { *t = teleports{ui: t.ui, conn: t.conn, at: t.conn.self().At} }

// sending is told of each command before it is sent.
func (t *teleports) sending(command world.Command) {
	t.observe()
	say, _ := command.(world.Say)
	if _, steps := command.(world.Move); steps {
		t.steps, t.asked = append(t.steps, t.ui.Clock.Now()), false
	} else if command == (world.Respawn{}) || strings.HasPrefix(say.Text, "/") {
		t.steps, t.asked, t.returning, t.deadline = nil, true, false, time.Time{}
	}
}

// observe looks at where the player is now.
func (t *teleports) observe() {
	for len(t.steps) > 0 && t.ui.Clock.Now().Sub(t.steps[0]) > correctionTime+t.conn.status.RoundTrip {
		t.steps = t.steps[1:]
	}
	from := t.at
	t.at = t.conn.self().At
	explained := max(len(t.steps), 1) // a machine may push the player by one
	if t.asked {
		explained = 0
	}
	switch {
	case from == t.at:
	case t.returning && t.at.Steps(t.newest()) <= len(t.steps) && from.Steps(t.at) > min(explained, 1):
		t.arrive()
	case from.Steps(t.at) > explained:
		t.origins = append(t.origins[max(len(t.origins)+1-maxTeleports, 0):], from)
		t.asked, t.returning, t.deadline = false, false, time.Time{}
		t.ui.Messages.Notify("Teleported. Press %s to go back.", t.ui.Keys.Key(keymap.UndoTeleport))
	}
}

func (t *teleports) newest() world.Point { return t.origins[len(t.origins)-1] }

func (t *teleports) arrive() {
	t.ui.Messages.Notify("You are back at %d, %d.", t.newest().X, t.newest().Y)
	t.origins = t.origins[:len(t.origins)-1]
	t.asked, t.returning, t.deadline = false, false, time.Time{}
}

// undo asks the server to put the player where the last teleport began.
func (t *teleports) undo() error {
	switch t.observe(); {
	case len(t.origins) == 0:
		return errors.New("there is no teleport to undo in this world")
	case t.at == t.newest():
		t.arrive()
	case t.conn.onClassicLink(): // the original server would show the command, and so the place, to everyone
		return t.refusal("a classic server cannot teleport you back")
	case t.deadline.IsZero():
		t.conn.Do(world.Say{Text: fmt.Sprintf("/tp %d %d", t.newest().X, t.newest().Y)})
		t.returning, t.deadline = true, t.ui.Clock.Now().Add(returnTimeout+t.conn.status.RoundTrip)
	}
	return nil
}

// update says so if the server has not taken the player back in time. Servers refuse
// in chat, each in its own words, so only the position tells.
func (t *teleports) update(now time.Time) error {
	if t.observe(); t.deadline.IsZero() || now.Before(t.deadline) {
		return nil
	}
	t.deadline = time.Time{}
	return t.refusal("this server did not let you teleport back")
}

func (t *teleports) refusal(why string) error {
	return fmt.Errorf("%s; /walk %d %d goes there on foot", why, t.newest().X, t.newest().Y)
}
