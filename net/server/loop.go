package server

import (
	"context"
	"log/slog"
	"runtime"
	"time"

	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/net/internal/classicwire"
	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world/sim/engine"
	"github.com/px64/px64/world/store"
)

// A worldLoop is the goroutine that owns a server's worlds. It runs the ticks, and between
// them the functions that other goroutines give to call.
type worldLoop struct {
	store      *store.Store // the main world's
	log        *slog.Logger
	spectators *spectators
	calls      chan func()
	stopped    chan struct{} // closed when the goroutine has ended

	// These belong to the goroutine.
	host      *host.Host
	conns     map[*conn]bool
	gateways  classicwire.Gateways
	meter     meter
	timer     *time.Timer
	nextTick  time.Time
	lastEarly time.Time // when tickEarly last ran a tick
}

func newWorldLoop(config Config, hostConfig host.Config, folder *store.Store) *worldLoop {
	w := &worldLoop{
		store: folder, log: config.Log, calls: make(chan func()), stopped: make(chan struct{}),
		conns: map[*conn]bool{}, gateways: classicwire.Gateways{Password: config.Password}, timer: time.NewTimer(0), nextTick: time.Now(),
	}
	hostConfig.Background = w.background
	w.host = host.New(hostConfig)
	w.spectators = newSpectators(w, config)
	return w
}

// run runs the world until ctx ends. After a panic it calls onPanic, and then closes
// the connections. It saves nothing more then, since the world may be half changed.
func (w *worldLoop) run(ctx context.Context, onPanic func(error)) {
	defer close(w.stopped)
	defer w.timer.Stop()
	if err := crash.Catch(func() { w.loop(ctx) }); err != nil {
		onPanic(err)
		for c := range w.conns {
			c.out.Close()
		}
	}
}

func (w *worldLoop) loop(ctx context.Context) {
	ready := make(chan struct{})
	close(ready)
	var spareTime <-chan struct{} // ready while a world may have a use for the time until the next tick
	for {
		select {
		case <-spareTime:
			if !w.stepBetweenTicks() {
				spareTime = nil
			}
		case f := <-w.calls:
			f()
		case <-w.timer.C:
			w.tick(time.Now())
			w.runWaitingCalls()
			spareTime = ready
			crash.Rethrow(w.store.SaveError())
		case <-ctx.Done():
			w.host.Close(stopReason)
			w.flush()
			return
		}
	}
}

// turnTime is how long ticks, and then calls, may run one after another. A server that
// is behind must go on reading and sending, or its clients take it for dead.
const turnTime = msg.TickTime

func (w *worldLoop) runWaitingCalls() {
	for start := time.Now(); time.Since(start) < turnTime; {
		select {
		case f := <-w.calls:
			f()
		default:
			return
		}
	}
}

// stepTime is how long the blocks run at /speed max before packets and ticks get a turn.
const stepTime = time.Millisecond

// stepBetweenTicks reports whether it should be called again before the next tick.
func (w *worldLoop) stepBetweenTicks() bool {
	start := time.Now()
	again := w.host.StepBetweenTicks(func() bool { return time.Since(start) < stepTime })
	if again {
		runtime.Gosched() // the game may share one core with its server
	}
	return again
}

// call runs f on the world's goroutine and waits for it. It reports false if the
// server has stopped.
func (w *worldLoop) call(f func()) bool {
	done := make(chan struct{})
	select {
	case w.calls <- func() { defer close(done); f() }:
		<-done
		return true
	case <-w.stopped:
		return false
	}
}

// background runs work on a goroutine of its own, and then what it returns on the
// world's. A server that stops does not wait for it, since a read can hang.
func (w *worldLoop) background(work func() (finish func())) {
	go func() {
		var finish func()
		if err := crash.Catch(func() { finish = work() }); err != nil {
			finish = func() { crash.Rethrow(err) }
		}
		w.call(finish)
	}()
}

// tick runs the ticks that are due, for up to turnTime. After a stall, such as a suspended
// process, it catches up only as many ticks as a client may be ahead of the server.
func (w *worldLoop) tick(now time.Time) {
	if earliest := now.Add(-engine.MaxEarly * msg.TickTime); w.nextTick.Before(earliest) {
		w.nextTick = earliest
	}
	for began := time.Now(); !w.nextTick.After(now) && time.Since(began) < turnTime; w.nextTick = w.nextTick.Add(msg.TickTime) {
		start := time.Now()
		w.host.Tick()
		w.meter.count(time.Since(start), w.log)
		w.host.NoteTickTime(w.meter.recent())
	}
	w.flush()
	w.spectators.afterTick()
	w.timer.Reset(time.Until(w.nextTick))
}

// tickEarly runs the next tick now, so that the first player in an empty world does
// not wait for it. No other client's clock can be upset by that. It does so once a
// second at most, since rate limits count ticks.
func (w *worldLoop) tickEarly() {
	if now := time.Now(); now.Sub(w.lastEarly) >= time.Second {
		w.nextTick, w.lastEarly = now, now
		w.tick(now)
	}
}

func (w *worldLoop) flush() {
	now := time.Now()
	for c := range w.conns {
		c.flush(now)
	}
}
