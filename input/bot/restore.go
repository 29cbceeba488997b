package bot

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/px64/px64/net/client"
	"github.com/px64/px64/world"
)

// A playerState is what a bot gets back after a reconnection.
type playerState struct {
	at       world.Point
	world    string      // its name, if the server says
	otherMap bool        // it had left the map that players arrive on
	dress    world.Dress // each field is zero if it had not changed
}

// A restoration brings a new session's player back to the state of the one before.
type restoration struct {
	want     playerState
	cancel   context.CancelCauseFunc
	done     chan struct{}
	complete bool // it was not cut short by the end of its own session; read it after done
}

// noRestoration returns that of a first session.
func noRestoration() *restoration {
	r := &restoration{cancel: func(error) {}, done: make(chan struct{}), complete: true}
	close(r.done)
	return r
}

// lastState returns the state to restore once a session has ended.
func (s *session) lastState() playerState {
	if <-s.restoration.done; !s.restoration.complete {
		return s.restoration.want
	}
	self := s.self()
	events, _ := s.Events(client.Cursor{})
	state := playerState{at: self.At, world: s.Status().World, otherMap: slices.Contains(events, world.Event(world.MapChanged{}))}
	if self.Name != s.arrival.Name {
		state.dress.Name = self.Name
	}
	if self.Look != s.arrival.Look {
		state.dress.Look = self.Look
	}
	return state
}

// restore starts a new session's restoration. Commands wait for it; events do not.
func (c *connector) restore(s *session, want playerState) {
	ctx, cancel := context.WithCancelCause(c.ctx)
	r := &restoration{want: want, cancel: cancel, done: make(chan struct{})}
	s.restoration = r
	go func() {
		defer close(r.done)
		defer cancel(nil)
		err := errors.Join(s.dress(ctx, want.dress), s.goBack(ctx, want), c.lookedAt.renew(ctx, s))
		if r.complete = s.Err() == nil; r.complete && err != nil {
			c.log.Warn("cannot get back", "to", want.at, "cause", err)
			c.displaced.set(fmt.Errorf("the bot has reconnected, and is at %v and not back at %v: %w", s.self().At, want.at, err))
		}
	}()
}

func (s *session) dress(ctx context.Context, d world.Dress) error {
	if d == (world.Dress{}) {
		return nil
	}
	if err := s.do(ctx, world.Dress{Name: cmp.Or(d.Name, s.arrival.Name), Look: cmp.Or(d.Look, s.arrival.Look)}); err != nil {
		return err
	}
	return s.sync(ctx)
}

// goBack teleports where the server allows it, and otherwise walks.
func (s *session) goBack(ctx context.Context, to playerState) error {
	if err := s.returnToWorld(ctx, to); err != nil {
		return err
	}
	// The original server would show everyone a command that it does not take.
	if link := s.Status().Link; s.self().At != to.at && link != "classic" && link != "overhaul v1" {
		if _, err := s.Command(ctx, fmt.Sprintf("/tp %d %d", to.at.X, to.at.Y)); err != nil {
			return err
		}
		if err := s.waitTicks(ctx, 2); err != nil { // the teleport is in a tick that may still be to come
			return err
		}
	}
	return s.walk(ctx, fixed(to.at, 0))
}

// returnToWorld needs the world's name, which the original server does not give.
func (s *session) returnToWorld(ctx context.Context, to playerState) error {
	if to.world == "" && to.otherMap {
		return errors.New("it was on another map")
	}
	if to.world == "" || to.world == s.Status().World {
		return nil
	}
	answer, err := s.Command(ctx, "/world "+to.world)
	if answer.Failed {
		return fmt.Errorf("it was in the world %s: %s", to.world, answer.Text)
	}
	return err
}

// ready is live, but also waits for the restoration, and fails once if that did.
func (c *connector) ready(ctx context.Context) (*session, error) {
	for {
		s, err := c.live(ctx)
		if err != nil {
			return s, err
		}
		select {
		case <-s.restoration.done:
			if s.restoration.complete {
				return s, c.displaced.report()
			}
		case <-ctx.Done():
		}
	}
}

// A displacement says that a bot is not where its program believes it to be.
type displacement struct {
	mu       sync.Mutex
	err      error // nil once the bot has been told to move, and has
	reported bool
}

func (d *displacement) set(err error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.err, d.reported = err, false
}

func (d *displacement) get() error {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.err
}

// report returns the error the first time that it is called.
func (d *displacement) report() (err error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if !d.reported {
		err, d.reported = d.err, true
	}
	return err
}
