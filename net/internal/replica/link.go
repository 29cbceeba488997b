// Package replica is a client's copy of the game as a state machine, with no
// socket and no clock. A [Client] keeps a timeline in step with a px64 or
// overhaul server over a [msg.Wire]; [Link] is the part of it that a session
// uses, which the classic link has too.
package replica

import (
	"errors"
	"time"

	"github.com/px64/px64/world"
)

// A Link is a connection to a server and as much of its world as the client holds.
// Its methods are called by one goroutine at a time.
type Link interface {
	// Receive takes what one read of the connection gave, and keeps no reference to it.
	// An error ends the link.
	Receive(now time.Time, data []byte) error
	// Advance lets time pass, and returns when it next needs to be called. It is
	// called after Receive, and before any command.
	Advance(now time.Time) (next time.Time)
	// Transmit returns what to write now, one write to a slice. An error ends the
	// link once those have been written.
	Transmit(now time.Time) ([][]byte, error)
	// Leave starts to end the link. Transmit reports [msg.ErrClosed] when that is done.
	Leave()

	// Ready reports whether the player has arrived, and the chunk that it is in.
	Ready() bool
	// View returns the world as predicted. It is valid until the next call of any other method.
	View() world.View
	// AddEvent and EventsSince are those of the link's [EventLog].
	AddEvent(e world.Event)
	EventsSince(from uint64) (events []world.Event, next uint64)
	// Status describes the link.
	Status() Status
	// Follow has f called for each tick, from this one on, once nothing can change
	// it. Following nil first reports the ticks that are left, and then stops.
	Follow(f func(world.View, []world.Event))

	// Want asks for a chunk, unless it is held or on its way. Drop gives one up,
	// or the request for it. Both may be called as often as is convenient.
	Want(pos world.ChunkPos)
	Drop(pos world.ChunkPos)
	// Do sends a command and predicts its result. It returns [ErrNotYet] for one to
	// offer again later; any other error means that it was not sent.
	Do(command world.Command) error
	// Sync asks the server to confirm that it has every command so far. It returns
	// a number that Synced reaches once the server has.
	Sync() uint64
	Synced() uint64
}

var (
	// ErrNotYet says that a command must wait: for its chunk, or for its turn to be sent.
	ErrNotYet = errors.New("the link cannot take the command yet")
	// ErrBlocked says that a step would go into something solid.
	ErrBlocked = errors.New("the way is blocked")
	// ErrPasswordNeeded says that the server has a password and the client was given none.
	ErrPasswordNeeded = errors.New("the server needs a password")
	// ErrWrongPassword says that the server turned the password down.
	ErrWrongPassword = errors.New("the server refused the password")
)

// A Kick is the error for a server that ends the link and says why.
type Kick struct{ Reason string }

func (k *Kick) Error() string { return "kicked by the server: " + k.Reason }

// Config is who the player is.
type Config struct {
	Name     string
	Look     world.Look
	Password string
	Resume   bool // start where the player last left
}

// Status is what a link knows about itself and the server.
type Status struct {
	RoundTrip time.Duration
	Rewinds   int // how often the past had to be replayed
	Repairs   int // how often a checksum showed a chunk to be wrong
	Queued    int // commands that Do has taken and that are not sent yet
	// Blocks is what the server lets a player place.
	Blocks         []world.Block
	PvP            bool
	LineOfSight    bool
	StepsPerSecond float64
	Warps          []world.Warp // in order of name, and never changed in place
	World          string       // the name of the one that the player is in
	Worlds         []string     // never changed in place
}

// SoundRange is how far away a sound is still reported, in either coordinate.
const SoundRange = 48
