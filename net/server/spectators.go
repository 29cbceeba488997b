package server

import (
	"errors"
	"maps"
	"net/netip"
	"slices"
	"time"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/net/internal/snapshot"
	"github.com/px64/px64/world"
)

const (
	// spectatorInbox is how many datagrams may wait for the spectators' goroutine.
	spectatorInbox = 512
	// loadsPerTick bounds the chunks that are read from the disk for spectators.
	loadsPerTick = 8
)

// spectators serves a world's spectators on a goroutine of its own. The world's
// goroutine only takes a snapshot after each tick; this one encodes and sends it.
type spectators struct {
	world  *worldLoop
	config Config
	inbox  chan datagram
	done   chan struct{}
	// The two goroutines take turns: this one sends a list of chunks, and the world's
	// answers after its next tick with an update that has them.
	wanted  chan []world.ChunkPos
	updates chan spectatorUpdate

	// admitted belongs to the world's goroutine.
	admitted map[netip.AddrPort]*host.Spectator

	// These belong to the spectators' goroutine.
	feeds   *snapshot.Server
	remotes map[netip.AddrPort]remote
	sender  remote                          // of the datagram being handled
	chunks  map[world.ChunkPos]*world.Chunk // last shown or loaded; nil for one that cannot be read
}

// A spectatorUpdate is what the world's goroutine sends after a tick.
type spectatorUpdate struct {
	*world.Snapshot
	events []world.Event
	kicked map[netip.AddrPort]string
}

func newSpectators(w *worldLoop, config Config) *spectators {
	s := &spectators{
		world: w, config: config, inbox: make(chan datagram, spectatorInbox), done: make(chan struct{}),
		wanted: make(chan []world.ChunkPos, 1), updates: make(chan spectatorUpdate, 1),
		admitted: map[netip.AddrPort]*host.Spectator{}, remotes: map[netip.AddrPort]remote{},
	}
	s.feeds = snapshot.NewServer(time.Now(), s, config.Password)
	s.wanted <- nil
	return s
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
	next := spectatorUpdate{kicked: map[netip.AddrPort]string{}}
	next.Snapshot, next.events = s.world.host.Snapshot(<-s.wanted)
	for addr, spectator := range s.admitted {
		if spectator.Gone() != "" {
			next.kicked[addr] = spectator.Gone()
		}
	}
	s.updates <- next
}

func (s *spectators) run() {
	defer close(s.done)
	for {
		select {
		case d := <-s.inbox:
			s.sender = d.remote()
			if reply := s.feeds.Receive(time.Now(), d.from, d.data); reply != nil {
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
	to := s.remotes[addr]
	if goodbye := s.feeds.Drop(addr, reason); goodbye != nil {
		to.Send(goodbye)
		to.Send(goodbye)
	}
}

func (s *spectators) broadcast(next spectatorUpdate) {
	for addr, reason := range next.kicked {
		s.kick(addr, reason)
	}
	for _, event := range next.events {
		s.feeds.Broadcast(event)
	}
	// A chunk that is not in memory does not run, so it is still as it was last shown or loaded.
	for pos, chunk := range s.chunks {
		if next.Land[pos] == nil && chunk != nil {
			next.Land[pos] = chunk
		}
	}
	for _, d := range s.feeds.Tick(time.Now(), next) {
		s.remotes[d.To].Send(d.Data)
	}
	s.requestChunks(next.Land)
}

// requestChunks asks for the chunks that the cameras see, and loads from the store
// those that this update lacked. A loaded chunk is shown only if the next update
// lacks it too, which proves that it has not changed since it was loaded.
func (s *spectators) requestChunks(shown map[world.ChunkPos]*world.Chunk) {
	wanted := map[world.ChunkPos]*world.Chunk{}
	for pos := range s.feeds.Wanted() {
		wanted[pos] = shown[pos]
	}
	s.wanted <- slices.Collect(maps.Keys(wanted))
	loads := 0
	for pos, chunk := range wanted {
		if _, tried := s.chunks[pos]; chunk != nil || tried {
			continue
		}
		if loads++; loads > loadsPerTick {
			delete(wanted, pos)
			continue
		}
		var err error
		if wanted[pos], err = s.world.store.Load(pos); err != nil {
			s.world.log.Error("cannot show a chunk to spectators", "error", err)
		}
	}
	s.chunks = wanted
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
		s.remotes[who.Addr] = s.sender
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
	if delete(s.remotes, who.Addr); len(s.remotes) == 0 {
		s.chunks = nil // with no updates coming, it would go stale
	}
}
