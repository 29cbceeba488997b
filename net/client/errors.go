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
	// ErrWrongPassword says that the server refused the password.
	ErrWrongPassword = replica.ErrWrongPassword
	// ErrClosed is the error of a session that was ended by its own Close.
	ErrClosed = errors.New("the session is closed")
	// ErrBusy says that too many commands are waiting to be sent.
	ErrBusy = errors.New("too many commands are waiting to be sent")
)

// A KickError says that the server disconnected the player, and why.
type KickError struct{ Reason string }

func (e *KickError) Error() string { return "kicked by the server: " + e.Reason }

// publicError converts the error that ended a link to one that callers can use.
func publicError(cause error) error {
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
