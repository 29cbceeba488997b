package client

import (
	"errors"

	"github.com/px64/px64/net/internal/irmo"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/replica"
)

var (
	// ErrBlocked says that a step would go into something solid.
	ErrBlocked = replica.ErrBlocked
	// ErrPasswordNeeded says that the server has a password and the client was given none.
	ErrPasswordNeeded = replica.ErrPasswordNeeded
	// ErrWrongPassword says that the server turned the password down.
	ErrWrongPassword = replica.ErrWrongPassword
	// ErrClosed is the error of a session that was ended by its own Close.
	ErrClosed = errors.New("the session is closed")
	// ErrBusy says that too many commands are waiting to be sent.
	ErrBusy = errors.New("too many commands are waiting to be sent")
)

// A KickError says that the server sent the player away.
type KickError struct{ Reason string }

func (e *KickError) Error() string { return "kicked by the server: " + e.Reason }

// exported returns why a link has ended, in this package's terms.
func exported(cause error) error {
	if kick, ok := cause.(*replica.Kick); ok {
		return &KickError{kick.Reason}
	}
	switch {
	case errors.Is(cause, msg.ErrClosed):
		return errors.New("the server ended the connection")
	case errors.Is(cause, irmo.ErrTimeout):
		return errors.New("the server has not answered for ten seconds")
	}
	return cause
}
