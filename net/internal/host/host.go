// Package host is the authoritative server as a state machine, with no socket
// and no clock. Its owner connects a [Link] for each client, hands over the
// packets that arrive, and calls [Host.Tick] thirty times a second, all from one
// goroutine.
//
// Commands go into a timeline at the tick that they are stamped with. Clients
// are sent each other's commands, and run the same simulation on the chunks that
// they hold. Where that cannot give the server's result, the files named mirror
// work out what a client gets wrong, and send it patches.
package host

import (
	"log/slog"
	"net/netip"
	"slices"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
	"github.com/px64/px64/world/store"
)

// A Store keeps the world. It is a [store.Store], or memory in tests.
type Store interface {
	Settings() store.Settings
	SetSettings(settings store.Settings) (mark uint64)
	Load(pos world.ChunkPos) (*world.Chunk, error)
	Put(chunks map[world.ChunkPos]*world.Chunk) (mark uint64)
	Flush()
	Checkpoint()
	Durable() (mark uint64)
	SaveError() error
	Notices() []string
}

// Config is how a host is set up.
type Config struct {
	Store Store
	Log   *slog.Logger // nil for none
	// Password is asked of everyone, and OperatorPassword is for /id. Either may be empty.
	Password, OperatorPassword string
	// MaxPlayers and MaxPerAddress replace the default limits, unless they are 0.
	MaxPlayers, MaxPerAddress int
}

// A Host runs one world.
type Host struct {
	config   Config
	log      *slog.Logger
	timeline *engine.Timeline
	saved    store.Settings
	settings engine.Settings // as they will be after the open tick's adjustments

	peers  []*Peer // in order of connection, logged in or not
	lastID world.ID
	chat   []line // to be sent at the end of the tick

	nextServed int                   // the player whose chunks come first in the next tick
	allowance  int                   // how many of each player's packets a tick takes
	guesses    map[netip.Addr]bucket // wrong passwords, by site
	warnings   []string              // for the next operator

	pace   pace
	land   land
	mirror mirror
	roster roster

	audience audience
}

// firstTick is past the start of time by more than any stamp can be late.
const firstTick = engine.MaxTicksHeld

// New returns a host with no peers.
func New(config Config) *Host {
	saved := config.Store.Settings()
	settings := engine.DefaultSettings(saved.Rules, firstTick)
	settings.Spawn, settings.PvP, settings.LineOfSight = saved.Spawn, saved.PvP, saved.LineOfSight
	if saved.EveryTick {
		settings.Period = 1
	}
	h := &Host{
		config: config, log: config.Log, saved: saved, settings: settings,
		allowance: maxAllowance, guesses: map[netip.Addr]bucket{}, pace: pace{normal: settings.Period, speed: 1},
	}
	if h.log == nil {
		h.log = slog.New(slog.DiscardHandler)
	}
	h.timeline = engine.NewTimeline(engine.New(settings), firstTick, engine.MaxRewind)
	h.timeline.OnTick = h.verify
	h.land = newLand(h)
	return h
}

// Now returns the open tick: the one that commands on time are for.
func (h *Host) Now() world.Tick { return h.timeline.Now() }

// World returns the running world as of the last tick, to be read only.
func (h *Host) World() *engine.World { return h.timeline.World() }

// Timeline returns the host's timeline, for those who listen to its cues or ticks.
func (h *Host) Timeline() *engine.Timeline { return h.timeline }

// Players returns the peers that are in the world.
func (h *Host) Players() []*Peer {
	return slices.DeleteFunc(slices.Clone(h.peers), func(p *Peer) bool { return p.state != playing })
}

// Tick closes the open tick. Late commands since the last call share one rewind.
func (h *Host) Tick() {
	h.peers = slices.DeleteFunc(h.peers, func(p *Peer) bool { return p.state == gone })
	players := h.Players()
	h.keepPvP(len(players))
	h.keepPace()
	h.stream(players)
	h.land.plan(players)

	h.timeline.Advance(h.Now() + 1)

	h.mirror.planRewinds(h.timeline)
	h.land.save()
	h.roster.update(h.World(), players)
	h.allowance = min(max(crowdAllowance/max(len(players), 1), minAllowance), maxAllowance)
	for _, p := range players {
		p.drain()
	}
	h.sendWarnings(players)
	h.sendChat(players)
	for _, p := range h.peers {
		p.upkeep()
	}
	if h.Now()%second == 0 {
		h.forgetOldGuesses()
	}
}

// keepPvP lets bullets hurt when the world says so, and also a player who is alone.
func (h *Host) keepPvP(players int) {
	if h.settings.Rules != world.Classic {
		return
	}
	if pvp := players == 1 || h.saved.PvP; pvp != h.settings.PvP {
		h.adjust(func(s *engine.Settings) { s.PvP = pvp })
	}
}

// Close tells every client why it must go, runs the commands that are still
// waiting for their tick, and hands the whole world to the store.
func (h *Host) Close(reason string) {
	last := h.Now()
	for _, p := range h.peers {
		p.send(msg.Kick{Reason: reason})
		p.hungUp = true
	}
	for _, p := range h.peers {
		for len(p.inbox.queue) > 0 && p.state == playing {
			p.openNext()
		}
		p.remove(reason, h.Now())
		last = max(last, p.last)
	}
	h.timeline.Advance(last + 1)
	h.land.saveAll()
}
