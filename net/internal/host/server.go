package host

import (
	"slices"
	"strings"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

// A server is what the hosts of one server's worlds share: who may join, the names, the
// chat and the clock. The main world's settings hold whatever of that is saved.
type server struct {
	main      *Host
	worlds    worldList
	access    accessControl
	names     register
	chat      chatOutbox
	positions positions
	lastID    world.ID
	busyUntil world.Tick // see [server.NoteTickTime]
}

// New returns the host of a server's main world, with no peers. Clients connect to it,
// and it opens the other worlds as they are needed.
func New(config Config) *Host {
	s := new(server)
	s.main = newHost(s, store.MainWorld, config, firstTick)
	s.worlds = worldList{main: s.main, open: []*Host{s.main}}
	s.access.host, s.names.host, s.chat.host = s.main, s.main, s.main
	s.positions = newPositions(config)
	return s.main
}

// Tick closes the open tick, which has the same number in every world, so that a client
// keeps its clock from one world to the next. Late commands since the last call share one rewind.
func (s *server) Tick() {
	for _, p := range s.allPlayers() {
		p.travel.advance()
	}
	for _, h := range s.worlds.open {
		h.runTick()
	}
	players := s.allPlayers()
	for _, p := range players {
		p.inbox.drain()
	}
	s.chat.flush(players)
	for _, p := range s.allPeers() {
		p.tick()
	}
	if s.main.Now()%second == 0 {
		s.access.forgetFullBuckets()
		s.positions.save(players)
		s.worlds.closeUnused()
	}
}

// Close tells every client why it must go, runs the commands that are still
// waiting for their tick, and gives every world to its store.
func (s *server) Close(reason string) {
	for _, p := range s.allPeers() {
		p.sendAway(reason)
	}
	for _, h := range s.worlds.open {
		h.finish(reason)
	}
	s.positions.save(nil)
}

// Console runs a line from the server's console, with or without its "/". The console is an
// operator in the main world. answer gets the reply: at once, or for a command that needs
// the disk, when that is done.
func (s *server) Console(line string, answer func(replies []string)) {
	if line = strings.TrimSpace(text.Clean(line)); line == "" {
		answer(nil)
		return
	}
	runLine(s.main, nil, line, func(replies []string, _ error) { answer(replies) }) // they say what went wrong
}

// Command is Console for a command that answers at once. It returns the reply.
func (s *server) Command(line string) (replies []string) {
	s.Console(line, func(r []string) { replies = r })
	return replies
}

// allPeers returns the peers of every world, logged in or not.
func (s *server) allPeers() (all []*Peer) {
	for _, h := range s.worlds.open {
		all = append(all, h.peers...)
	}
	return all
}

// allPlayers returns the players of every world.
func (s *server) allPlayers() []*Peer {
	return slices.DeleteFunc(s.allPeers(), func(p *Peer) bool { return p.state != playing })
}

// PlayerCount returns how many players and scripts are in all the worlds.
func (s *server) PlayerCount() int { return len(s.allPlayers()) }

// People returns the names of the players in every world, leaving out scripts.
func (s *server) People() (names []string) {
	for _, p := range s.allPlayers() {
		if !p.origin.Scripted {
			names = append(names, p.name)
		}
	}
	return names
}

// freeID counts upward, so that an ID is not reused while a rewind could confuse the two.
func (s *server) freeID() world.ID {
	for peers := s.allPeers(); ; {
		s.lastID = s.lastID%(world.System-1) + 1
		if !slices.ContainsFunc(peers, func(p *Peer) bool { return p.id == s.lastID }) {
			return s.lastID
		}
	}
}
