package viewer

import (
	"context"
	"errors"

	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/render/ui"
)

// A Server is a server that is being watched, and the way to join it again.
type Server struct {
	Spectator *client.Spectator // the viewer closes it
	Password  string
	Dial      func(ctx context.Context, password string) (*client.Spectator, error)
}

// A reconnector says why watching has ended, and joins again if the user asks.
type reconnector struct {
	ui     *tui.UI
	server Server
	joined func(*client.Spectator) // is given each new spectator
	err    error                   // why there is no connection, or nil while there is one
}

// check opens the panel if the spectator has just ended.
func (r *reconnector) check() {
	if err := r.server.Spectator.Err(); err != nil && r.err == nil {
		r.server.Spectator.Close()
		r.fail("Disconnected", "Reconnect", err)
	}
}

func (r *reconnector) fail(title, retry string, why error) {
	crash.Rethrow(why)
	r.err = why
	r.ui.Panels.CloseAll()
	r.ui.Panels.Open(&ui.List{Title: title, Intro: ui.Sentence(why), Items: []ui.Item{
		{Label: retry, Do: r.reconnect}, {Label: "Quit", Do: r.ui.Quit},
	}})
}

// reconnect joins in the background, unless there is a connection.
func (r *reconnector) reconnect() {
	if r.err == nil {
		return
	}
	ctx, cancel := context.WithCancel(r.ui.Context())
	r.ui.Panels.CloseAll()
	r.ui.Panels.Open(&ui.List{Title: "Reconnecting", Items: []ui.Item{{Label: "Cancel"}}, OnClose: cancel})
	server := r.server
	r.ui.Go(func() func() {
		spectator, err := server.Dial(ctx, server.Password)
		return func() {
			defer cancel()
			if ctx.Err() == nil {
				r.finish(spectator, err)
			} else if err == nil {
				spectator.Close()
			}
		}
	})
}

func (r *reconnector) finish(spectator *client.Spectator, err error) {
	r.ui.Panels.CloseAll()
	switch {
	case errors.Is(err, client.ErrPasswordNeeded) || errors.Is(err, client.ErrWrongPassword):
		r.err = err
		r.ui.Panels.Open(&ui.Prompt{Title: "Password", Question: ui.Sentence(err), Secret: true, Submit: func(password string) error {
			r.server.Password = password
			r.reconnect()
			return nil
		}})
	case err != nil:
		r.fail("Cannot watch", "Try again", err)
	default:
		r.server.Spectator, r.err = spectator, nil
		r.joined(spectator)
		r.ui.Messages.Log("Reconnected.")
	}
}

// close leaves. It returns why the connection was lost, if the user has quit without one.
func (r *reconnector) close() error {
	r.server.Spectator.Close()
	return r.err
}
