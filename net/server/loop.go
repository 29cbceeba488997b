package server

import (
	"time"

	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world/sim/engine"
)

// A clock says when the next tick is due.
type clock struct {
	due     time.Time
	hurried time.Time
	timer   *time.Timer
}

// run is the world's goroutine.
func (s *Server) run() {
	defer close(s.stopped)
	if err := crash.Catch(s.loop); err != nil {
		s.fail(err) // the world may be half changed, so only what the store already has is saved
		for c := range s.conns {
			c.out.Close()
		}
	}
	for _, listener := range s.listeners {
		listener.Close()
	}
}

func (s *Server) loop() {
	s.clock = clock{due: time.Now(), timer: time.NewTimer(0)}
	defer s.clock.timer.Stop()
	for {
		select {
		case f := <-s.calls:
			f()
		case <-s.clock.timer.C:
			s.tick(time.Now())
			if err := s.store.SaveError(); crash.Is(err) {
				s.fail(err)
			}
		case <-s.ctx.Done():
			s.host.Close(stopReason)
			s.flush()
			return
		}
	}
}

// call runs f on the world's goroutine and waits for it. It reports false if the
// server has stopped.
func (s *Server) call(f func()) bool {
	done := make(chan struct{})
	select {
	case s.calls <- func() { defer close(done); f() }:
		<-done
		return true
	case <-s.stopped:
		return false
	}
}

// tick runs every tick that is due. After a stall, such as a suspended process,
// it makes up only as many as clients can have run on without it.
func (s *Server) tick(now time.Time) {
	c := &s.clock
	if earliest := now.Add(-engine.MaxEarly * msg.TickTime); c.due.Before(earliest) {
		c.due = earliest
	}
	for ; !c.due.After(now); c.due = c.due.Add(msg.TickTime) {
		start := time.Now()
		s.host.Tick()
		s.meter.count(time.Since(start), s.config.Log)
	}
	s.flush()
	s.gallery.ticked()
	c.timer.Reset(time.Until(c.due))
}

// hurry starts the next tick at once. Nobody keeps time by an empty world, so its
// first player need not wait. It does so once a second at most, since limits count ticks.
func (s *Server) hurry() {
	if c, now := &s.clock, time.Now(); now.Sub(c.hurried) >= time.Second {
		c.due, c.hurried = now, now
		s.tick(now)
	}
}

func (s *Server) flush() {
	now := time.Now()
	for c := range s.conns {
		c.flush(now)
	}
}
