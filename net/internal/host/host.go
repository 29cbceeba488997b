// Package host is the authoritative server as a state machine, with no socket
// and no clock. Its owner connects a [Link] for each client, passes on the
// packets that arrive, and calls [Host.Tick] thirty times a second, all from one
// goroutine.
//
// Commands go into a timeline at the tick that they are stamped with. Clients
// are sent each other's commands, and run the same simulation on the chunks that
// they hold. Where that cannot give the server's result, the reconciler works out
// what a client gets wrong, and sends it patches.
//
// A player's packet goes from [Peer.Receive] to the inbox, which limits the rate.
// From there a move or a placement goes to the scheduler, which picks its tick,
// and chat and server commands go to the chatQueue.
//
// Each open world has a [Host]. They share a server, which has the players' names, the
// chat and the clock, and a travel moves a player from one to another.
package host

import (
	"log/slog"
	"slices"
	"time"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/history"
	"github.com/px64/px64/world/sim/engine"
	"github.com/px64/px64/world/store"
)

// A Store keeps the world. It is a [store.Store], or memory in tests.
type Store interface {
	Settings() store.Settings
	SetSettings(settings store.Settings) (mark uint64)
	Load(pos world.ChunkPos) (*world.Chunk, error)
	PutEdited(chunks map[world.ChunkPos]*world.Chunk, drop int, edits []history.Edit) (mark uint64)
	History() history.Reader
	Flush()
	Checkpoint()
	Durable() (mark uint64)
	SaveError() error
	Notices() []string
}

// Config is how a host is set up.
type Config struct {
	Store  Store        // the main world's
	Worlds Worlds       // nil for a server with no other
	Log    *slog.Logger // nil for none
	// Positions is where players last were. SavePositions, unless nil, is given each later list to keep.
	Positions     []store.Position
	SavePositions func([]store.Position)
	// Stop, unless nil, is what /stop calls. It must not wait.
	Stop func()
	// Password is asked of everyone, and OperatorPassword is for /id. Either may be empty.
	Password, OperatorPassword string
	// MaxPlayers and MaxPerAddress replace the default limits, unless they are 0.
	MaxPlayers, MaxPerAddress int
	// Background runs work, which may wait for the disk, on another goroutine. It then
	// runs the function that work returns on the host's goroutine, between ticks.
	// If it is nil, both run at once.
	Background func(work func() (finish func()))
	// Clock dates the edits in the history. If it is nil, the system's does.
	Clock func() time.Time
}

func (c *Config) inBackground(work func() (finish func())) {
	if c.Background == nil {
		work()()
	} else {
		c.Background(work)
	}
}

func (c *Config) now() time.Time {
	if c.Clock == nil {
		return time.Now()
	}
	return c.Clock()
}

// A Host runs one world.
type Host struct {
	*server
	name     string
	spawnErr error
	lastUsed world.Tick // when something last needed the world to be open

	config   Config
	log      *slog.Logger
	rules    world.Rules // which never change, so that any goroutine may read them
	timeline *engine.Timeline
	saved    store.Settings
	settings engine.Settings // as they will be after the open tick's changes
	saveMark uint64          // the store's mark for all that it has been given

	peers      []*Peer // in order of connection, logged in or not
	nextServed int     // the player whose chunks come first in the next tick
	allowance  int     // how many of each player's packets a tick takes

	fights     fights
	pace       pace
	maxSpeed   maxSpeed
	chunks     chunkCache
	machines   machines
	saver      chunkSaver
	reconciler reconciler
	recorder   editRecorder
	rollbacks  rollbacks
	protection protection
	roster     roster
	spectators spectators
	scripts    Scripts // or nil
}

// firstTick is high enough that no late stamp means a tick below 0.
const firstTick = engine.MaxTicksHeld

// newHost returns the host of one of a server's worlds, whose open tick is now.
func newHost(s *server, name string, config Config, now world.Tick) *Host {
	saved := config.Store.Settings()
	settings := engine.DefaultSettings(saved.Rules, now)
	settings.Spawn, settings.PvP, settings.LineOfSight = saved.Spawn, saved.PvP, saved.LineOfSight
	if saved.Rules == world.Classic {
		settings.Period, settings.Burst = classicPace(saved)
		settings.OriginalFights, settings.SafeSpawn = true, true
	}
	h := &Host{config: config, log: config.Log, rules: saved.Rules, saved: saved, settings: settings, allowance: maxAllowance}
	h.server, h.name, h.lastUsed, h.fights = s, name, now, fights{h, map[string]int{}}
	h.pace = pace{host: h, normalPeriod: settings.Period, normalBurst: settings.Burst, speed: 1}
	h.reconciler.host, h.spectators.host, h.maxSpeed.host = h, h, h
	if h.log == nil {
		h.log = slog.New(slog.DiscardHandler)
	}
	h.timeline = engine.NewTimeline(engine.NewWithMachines(settings), now, engine.MaxRewind)
	h.timeline.OnTick, h.timeline.OnFeedback = h.reconciler.afterTick, h.feedback
	h.chunks, h.machines, h.saver = newChunkCache(h), machines{host: h, pass: 1}, newChunkSaver(h)
	h.recorder.host, h.rollbacks.host, h.protection.host = h, h, h
	h.World().Apply(h.protection.load())
	h.spawnErr = h.chunks.loader.preload(saved.Spawn)
	return h
}

// SpawnError returns why the spawn's chunk could not be read when the world was opened, or nil.
func (h *Host) SpawnError() error { return h.spawnErr }

// Now returns the open tick: the one that commands on time are for.
func (h *Host) Now() world.Tick { return h.timeline.Now() }

// World returns the running world as of the last tick, to be read only.
func (h *Host) World() *engine.World { return h.timeline.World() }

// Timeline returns the host's timeline, for tests that observe each tick.
func (h *Host) Timeline() *engine.Timeline { return h.timeline }

// Players returns the peers that are in the world.
func (h *Host) Players() []*Peer {
	return slices.DeleteFunc(slices.Clone(h.peers), func(p *Peer) bool { return p.state != playing })
}

// runTick runs the world's open tick.
func (h *Host) runTick() {
	h.peers = slices.DeleteFunc(h.peers, func(p *Peer) bool { return p.state == gone })
	players := h.Players()
	h.fights.update()
	h.maxSpeed.beforeTick(players)
	h.pace.runPendingSteps()
	h.protection.update(players)
	h.rollbacks.advance()
	h.streamChunks(players)
	h.chunks.plan(players)

	h.timeline.Advance(h.Now() + 1)

	h.maxSpeed.afterTick()
	h.reconciler.updateRewindLimit()
	h.saver.saveEdited()
	h.machines.loadWaiting()
	h.roster.update(h.World(), players)
	h.allowance = min(max(totalAllowance/max(len(players), 1), minAllowance), maxAllowance)
}

// feedback is told of each sound and each hit, once.
func (h *Host) feedback(f engine.Feedback) {
	if f.Hit {
		h.fights.hit(f)
		return
	}
	if h.spectators.addSound(f.Sound); f.Sound.Block == world.Meloder {
		sendNote(h, f.Sound)
	}
}

// apply adds one of the server's own inputs to the open tick.
func (h *Host) apply(in engine.Input) { h.reconciler.submit(h.Now(), in, inputSource{}) }

// changeSettings changes the simulation's settings in the open tick. change is called
// again on each replay. Clients without [msg.Settings] cannot be told, so while there
// are any the blocks must keep their normal pace.
func (h *Host) changeSettings(change func(*engine.Settings)) {
	change(&h.settings)
	h.apply(engine.ChangeSettings(change))
	for _, p := range h.Players() {
		p.model.markForCheck(h.Now())
	}
}

// saveSettings gives the store h.saved. Syncs wait for it as they do for chunks.
func (h *Host) saveSettings() { h.saveMark = h.config.Store.SetSettings(h.saved) }

// finish sends the world's clients away, runs the commands that are still waiting for
// their tick, and gives the whole world to the store.
func (h *Host) finish(reason string) {
	last := h.Now()
	for _, p := range h.peers {
		p.sendAway(reason)
	}
	for _, p := range h.peers {
		for len(p.inbox.queue) > 0 && p.state == playing && !p.travel.pending() {
			p.inbox.handleNext()
		}
		p.remove(reason, h.Now())
		last = max(last, p.commands.last)
	}
	h.timeline.Advance(last + 1)
	h.saver.saveAll()
}
