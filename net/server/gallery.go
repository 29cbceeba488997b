package server

import (
	"bytes"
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
	// galleryInbox is how many datagrams may wait for the gallery.
	galleryInbox = 512
	// loadsPerTick bounds the chunks that are read from the disk for spectators.
	loadsPerTick = 8
)

// A gallery serves the spectators on a goroutine of its own. All that they cost
// the world's goroutine is a scene on each tick.
type gallery struct {
	server *Server
	inbox  chan visit
	done   chan struct{}
	// The two goroutines take turns: a list of chunks, then a scene that has them.
	wanted chan []world.ChunkPos
	scenes chan scene

	// guests belongs to the world's goroutine.
	guests map[netip.AddrPort]*host.Spectator

	// These belong to the gallery's.
	feeds   *snapshot.Server
	remotes map[netip.AddrPort]remote
	caller  remote                          // of the datagram in hand
	land    map[world.ChunkPos]*world.Chunk // nil for one that cannot be read
}

// A visit is a datagram for the gallery.
type visit struct {
	remote
	data []byte
}

// A scene is what the world's goroutine hands over after a tick.
type scene struct {
	*world.Snapshot
	news   []world.Event
	kicked map[netip.AddrPort]string
}

func (s *Server) openGallery() {
	g := &gallery{
		server: s, inbox: make(chan visit, galleryInbox), done: make(chan struct{}),
		wanted: make(chan []world.ChunkPos, 1), scenes: make(chan scene, 1),
		guests: map[netip.AddrPort]*host.Spectator{}, remotes: map[netip.AddrPort]remote{},
	}
	g.feeds = snapshot.NewServer(time.Now(), g, s.config.Password)
	g.wanted <- nil
	s.gallery = g
	s.workers.Go(g.run)
}

// post takes a datagram, and reports whether it is a spectator's. It never waits.
func (g *gallery) post(a arrival) bool {
	if !snapshot.IsFeedDatagram(a.data) {
		return false
	}
	select {
	case g.inbox <- visit{a.remote(), bytes.Clone(a.data)}:
	default:
	}
	return true
}

// ticked runs on the world's goroutine. A gallery that is behind misses the tick.
func (g *gallery) ticked() {
	if len(g.guests) == 0 || len(g.wanted) == 0 {
		return
	}
	next := scene{kicked: map[netip.AddrPort]string{}}
	next.Snapshot, next.news = g.server.host.Scene(<-g.wanted)
	for addr, guest := range g.guests {
		if guest.Gone() != "" {
			next.kicked[addr] = guest.Gone()
		}
	}
	g.scenes <- next
}

func (g *gallery) run() {
	defer close(g.done)
	for {
		select {
		case v := <-g.inbox:
			g.caller = v.remote
			if reply := g.feeds.Receive(time.Now(), v.addr, v.data); reply != nil {
				v.write(reply)
			}
		case next := <-g.scenes:
			g.show(next)
		case <-g.server.stopped:
			for addr := range g.remotes {
				g.dismiss(addr, stopReason)
			}
			return
		}
	}
}

// dismiss says why twice, since nothing will say it again.
func (g *gallery) dismiss(addr netip.AddrPort, reason string) {
	to := g.remotes[addr]
	if farewell := g.feeds.Drop(addr, reason); farewell != nil {
		to.write(farewell)
		to.write(farewell)
	}
}

func (g *gallery) show(next scene) {
	for addr, reason := range next.kicked {
		g.dismiss(addr, reason)
	}
	for _, event := range next.news {
		g.feeds.Broadcast(event)
	}
	// A chunk that is not in memory stands still, so it is as it was last seen or read.
	for pos, chunk := range g.land {
		if next.Land[pos] == nil && chunk != nil {
			next.Land[pos] = chunk
		}
	}
	for _, d := range g.feeds.Tick(time.Now(), next) {
		g.remotes[d.To].write(d.Data)
	}
	g.prepare(next.Land)
}

// prepare asks the next scene for the chunks that the cameras see, and reads the
// ones that this scene lacked. They are shown only if the next lacks them too,
// which is how it is certain that they did not change meanwhile.
func (g *gallery) prepare(shown map[world.ChunkPos]*world.Chunk) {
	wanted := map[world.ChunkPos]*world.Chunk{}
	for pos := range g.feeds.Wanted() {
		wanted[pos] = shown[pos]
	}
	g.wanted <- slices.Collect(maps.Keys(wanted))
	loads := 0
	for pos, chunk := range wanted {
		if _, tried := g.land[pos]; chunk != nil || tried {
			continue
		}
		if loads++; loads > loadsPerTick {
			delete(wanted, pos)
			continue
		}
		var err error
		if wanted[pos], err = g.server.store.Load(pos); err != nil {
			g.server.config.Log.Error("cannot show a chunk to spectators", "error", err)
		}
	}
	g.land = wanted
}

// Admit implements [snapshot.Host].
func (g *gallery) Admit(s *snapshot.Spectator, rightPassword bool) (spawn world.Point, err error) {
	refusal := stopReason
	g.server.call(func() {
		var guest *host.Spectator
		if g.server.config.NoSpectators {
			refusal = "This server takes no spectators."
		} else if guest, refusal = g.server.host.AdmitSpectator(s.Name, s.Addr, rightPassword); guest != nil {
			g.guests[s.Addr], s.Name, spawn = guest, guest.Name(), g.server.host.Spawn()
		}
	})
	switch refusal {
	case "":
		g.remotes[s.Addr] = g.caller
		return spawn, nil
	case host.WrongPassword:
		return spawn, replica.ErrWrongPassword
	}
	return spawn, errors.New(refusal)
}

// Say implements [snapshot.Host].
func (g *gallery) Say(s snapshot.Spectator, line string) (replies []string) {
	g.server.call(func() { replies = g.guests[s.Addr].Say(line) })
	return replies
}

// Leave implements [snapshot.Host].
func (g *gallery) Leave(s snapshot.Spectator, reason string) {
	g.server.call(func() {
		g.guests[s.Addr].Kick(reason)
		delete(g.guests, s.Addr)
	})
	if delete(g.remotes, s.Addr); len(g.remotes) == 0 {
		g.land = nil // with no scenes coming, it would go stale
	}
}
