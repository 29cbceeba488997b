package server

import (
	"cmp"
	"errors"
	"log/slog"
	"maps"
	"net/netip"
	"slices"
	"time"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/net/internal/snapshot"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

const (
	// spectatorInbox is how many datagrams may wait for the spectators' goroutine.
	spectatorInbox = 512
	// loadsPerTick bounds the chunks that are read from the disk for spectators.
	loadsPerTick = 8
)

// spectators serves all the spectators on a goroutine of its own. The world's
// goroutine only takes a snapshot after each tick; this one encodes and sends it.
type spectators struct {
	world  *worldLoop
	config Config
	inbox  chan datagram
	done   chan struct{}
	// The two goroutines take turns: this one sends a list of chunks for each world, and the world's
	// answers after its next tick with an update that has them.
	wanted  chan map[string][]world.ChunkPos
	updates chan spectatorUpdate

	// admitted belongs to the world's goroutine.
	admitted map[netip.AddrPort]*host.Spectator

	// These belong to the spectators' goroutine.
	worlds   map[string]*watchedWorld // by name: the main one, and those with spectators
	watching map[netip.AddrPort]*watchedWorld
	receiver *watchedWorld // of the datagram being handled
	remotes  map[netip.AddrPort]remote
	sender   remote // of the datagram being handled
}

// A watchedWorld is the feeds of one world's spectators.
type watchedWorld struct {
	feeds  *snapshot.Server
	chunks map[world.ChunkPos]*world.Chunk // last shown or loaded; nil for one that cannot be read
}

// A spectatorUpdate is what the world's goroutine sends after a tick.
type spectatorUpdate struct {
	worlds map[string]*worldUpdate
	kicked map[netip.AddrPort]string
}

// A worldUpdate is one world's part of a spectatorUpdate.
type worldUpdate struct {
	*world.Snapshot
	events     []world.Event
	spectators []netip.AddrPort
	spawn      world.Point
	store      host.Store
}

func newSpectators(w *worldLoop, config Config) *spectators {
	s := &spectators{
		world: w, config: config, inbox: make(chan datagram, spectatorInbox), done: make(chan struct{}),
		wanted: make(chan map[string][]world.ChunkPos, 1), updates: make(chan spectatorUpdate, 1),
		admitted: map[netip.AddrPort]*host.Spectator{}, remotes: map[netip.AddrPort]remote{},
	}
	s.worlds, s.watching = map[string]*watchedWorld{}, map[netip.AddrPort]*watchedWorld{}
	s.wanted <- nil
	return s
}

func (s *spectators) watched(name string) *watchedWorld {
	if s.worlds[name] == nil {
		s.worlds[name] = &watchedWorld{feeds: snapshot.NewServer(time.Now(), s, s.config.Password)}
	}
	return s.worlds[name]
}

// offer reports whether a datagram is a spectator's, and if so queues it. It never
// waits: if the inbox is full, the datagram is lost.
func (s *spectators) offer(d datagram) bool {
	if !snapshot.IsFeedDatagram(d.data) {
		return false
	}
	select {
	case s.inbox <- d.clone():
	default:
	}
	return true
}

// afterTick runs on the world's goroutine. It skips the tick if the spectators'
// goroutine is still busy with the last one.
func (s *spectators) afterTick() {
	if len(s.admitted) == 0 || len(s.wanted) == 0 {
		return
	}
	next, wanted := spectatorUpdate{map[string]*worldUpdate{}, map[netip.AddrPort]string{}}, <-s.wanted
	for addr, spectator := range s.admitted {
		if spectator.Gone() != "" {
			next.kicked[addr] = spectator.Gone()
			continue
		}
		h, name := spectator.World(), spectator.World().WorldName()
		if next.worlds[name] == nil {
			update := &worldUpdate{spawn: h.Spawn(), store: h.Store()}
			update.Snapshot, update.events = h.Snapshot(wanted[name])
			next.worlds[name] = update
		}
		next.worlds[name].spectators = append(next.worlds[name].spectators, addr)
	}
	s.updates <- next
}

func (s *spectators) run() {
	defer close(s.done)
	for {
		select {
		case d := <-s.inbox:
			s.sender, s.receiver = d.remote(), cmp.Or(s.watching[d.from], s.watched(store.MainWorld))
			if reply := s.receiver.feeds.Receive(time.Now(), d.from, d.data); reply != nil {
				s.sender.Send(reply)
			}
		case next := <-s.updates:
			s.broadcast(next)
		case <-s.world.stopped:
			for addr := range s.remotes {
				s.kick(addr, stopReason)
			}
			return
		}
	}
}

// kick sends the reason twice, since it will not be sent again if it is lost.
func (s *spectators) kick(addr netip.AddrPort, reason string) {
	to, w := s.remotes[addr], s.watching[addr]
	if w == nil {
		return
	}
	if goodbye := w.feeds.Drop(addr, reason); goodbye != nil {
		to.Send(goodbye)
		to.Send(goodbye)
	}
}

func (s *spectators) broadcast(next spectatorUpdate) {
	for addr, reason := range next.kicked {
		s.kick(addr, reason)
	}
	for name, update := range next.worlds {
		for _, addr := range update.spectators {
			if from, to := s.watching[addr], s.watched(name); from != nil && from != to {
				from.feeds.HandOver(addr, to.feeds, update.spawn)
				s.watching[addr] = to
			}
		}
	}
	watched := slices.Collect(maps.Values(s.watching))
	wanted := map[string][]world.ChunkPos{}
	for name, w := range s.worlds {
		if update := next.worlds[name]; update != nil {
			s.show(w, update)
			for pos := range w.feeds.Wanted() {
				wanted[name] = append(wanted[name], pos)
			}
		} else if w.chunks = nil; name != store.MainWorld && !slices.Contains(watched, w) {
			delete(s.worlds, name)
		}
	}
	s.wanted <- wanted
	for name, update := range next.worlds {
		s.watched(name).loadMissing(wanted[name], update, s.world.log)
	}
}

func (s *spectators) show(w *watchedWorld, update *worldUpdate) {
	for _, event := range update.events {
		w.feeds.Broadcast(event)
	}
	// A chunk that is not in memory does not run, so it is still as it was last shown or loaded.
	for pos, chunk := range w.chunks {
		if update.Land[pos] == nil && chunk != nil {
			update.Land[pos] = chunk
		}
	}
	for _, d := range w.feeds.Tick(time.Now(), update) {
		s.remotes[d.To].Send(d.Data)
	}
}

// loadMissing loads from the store the wanted chunks that an update lacked. A loaded chunk
// is shown only if the next update lacks it too, which proves that it has not changed
// since it was loaded.
func (w *watchedWorld) loadMissing(wanted []world.ChunkPos, update *worldUpdate, log *slog.Logger) {
	chunks, loads := map[world.ChunkPos]*world.Chunk{}, 0
	for _, pos := range wanted {
		_, done := chunks[pos]
		switch _, tried := w.chunks[pos]; {
		case done:
		case update.Land[pos] != nil || tried:
			chunks[pos] = update.Land[pos]
		case loads < loadsPerTick:
			loads++
			var err error
			if chunks[pos], err = update.store.Load(pos); err != nil {
				log.Error("cannot show a chunk to spectators", "error", err)
			}
		}
	}
	w.chunks = chunks
}

// Admit implements [snapshot.Host].
func (s *spectators) Admit(who *snapshot.Spectator, rightPassword bool) (spawn world.Point, err error) {
	refusal := stopReason
	s.world.call(func() {
		var spectator *host.Spectator
		if s.config.NoSpectators {
			refusal = "This server takes no spectators."
		} else if spectator, refusal = s.world.host.AdmitSpectator(who.Name, s.config.origin(who.Addr, s.sender.link), rightPassword); spectator != nil {
			s.admitted[who.Addr], who.Name, spawn = spectator, spectator.Name(), s.world.host.Spawn()
			who.Welcome = spectator.Explanation()
		}
	})
	switch refusal {
	case "":
		s.remotes[who.Addr], s.watching[who.Addr] = s.sender, s.receiver
		return spawn, nil
	case host.WrongPassword:
		return spawn, replica.ErrWrongPassword
	}
	return spawn, errors.New(refusal)
}

// Say implements [snapshot.Host].
func (s *spectators) Say(who snapshot.Spectator, line string) (replies []string) {
	s.world.call(func() { replies = s.admitted[who.Addr].Say(line) })
	return replies
}

// Leave implements [snapshot.Host].
func (s *spectators) Leave(who snapshot.Spectator, reason string) {
	s.world.call(func() {
		s.admitted[who.Addr].Kick(reason)
		delete(s.admitted, who.Addr)
	})
	delete(s.watching, who.Addr)
	if delete(s.remotes, who.Addr); len(s.remotes) == 0 {
		for _, w := range s.worlds {
			w.chunks = nil // with no updates coming, it would go stale
		}
	}
}
