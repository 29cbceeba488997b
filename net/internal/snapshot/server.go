package snapshot

import (
	"crypto/hmac"
	"crypto/rand"
	"errors"
	"fmt"
	"iter"
	"net/netip"
	"slices"
	"time"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

// A Host is the game that a [Server] shows.
type Host interface {
	// Admit decides on someone who has echoed the cookie, and may change the name and the welcome.
	// It returns where the camera starts, or an error to tell the spectator, such
	// as [replica.ErrWrongPassword].
	Admit(s *Spectator, rightPassword bool) (world.Point, error)
	// Say takes a spectator's line of chat, and returns any lines in reply.
	Say(s Spectator, line string) []string
	// Leave is called once for each spectator whom Admit let in.
	Leave(s Spectator, reason string)
}

// A Datagram is bytes to send.
type Datagram struct {
	To   netip.AddrPort
	Data []byte
}

// A Server is the server's end of every spectator's feed.
type Server struct {
	host     Host
	password string
	key      []byte
	started  time.Time
	feeds    []*feed
	diff     *difference
}

// NewServer returns a server with no spectators. The password may be empty.
func NewServer(now time.Time, host Host, password string) *Server {
	// Start one epoch back, so that the previous epoch is never negative.
	return &Server{host: host, password: password, key: []byte(rand.Text()), started: now.Add(-cookieEpoch)}
}

func (s *Server) find(addr netip.AddrPort) *feed {
	if i := slices.IndexFunc(s.feeds, func(f *feed) bool { return f.Addr == addr }); i >= 0 {
		return s.feeds[i]
	}
	return nil
}

// Receive takes a datagram, and returns the reply to it, or nil.
func (s *Server) Receive(now time.Time, from netip.AddrPort, datagram []byte) []byte {
	packets, _ := decode(datagram) // a bad one has none
	f := s.find(from)
	if len(packets) == 1 {
		if j, ok := packets[0].(*join); ok && (f == nil || f.secret != j.secret) {
			return s.join(now, from, j)
		}
	}
	if f == nil || !opensWith(packets, f.secret) {
		return nil
	}
	f.lastReceived = now
	for _, p := range f.reliable.receive(packets) {
		switch p := p.(type) {
		case *ack:
			f.acknowledge(now, p)
		case *action:
			f.act(p)
		case *analog:
			f.pan(p)
		case *chat:
			for _, reply := range s.host.Say(f.Spectator, text.Clean(string(p.text))) {
				for _, piece := range text.Split(reply, MaxChat-1) {
					f.queueEvent(world.Chat{Text: piece})
				}
			}
		case *bye:
			s.Drop(from, "left")
			return nil
		}
	}
	return nil
}

func (s *Server) join(now time.Time, from netip.AddrPort, j *join) []byte {
	age := now.Sub(s.started)
	fresh, stale := newCookie(s.key, age, from, j.secret), newCookie(s.key, age-cookieEpoch, from, j.secret)
	if !hmac.Equal(j.cookie[:], fresh[:]) && !hmac.Equal(j.cookie[:], stale[:]) {
		return pack(j.secret, encode(&challenge{fresh, s.password != ""}))[0]
	}
	if j.version != version {
		return byeDatagram(j.secret, fmt.Sprintf("the server's feed has version %d and yours has %d: use the same px64", version, j.version))
	}
	s.Drop(from, "joined again")
	f := &feed{
		Spectator: Spectator{Addr: from, Name: text.Clean(string(j.name))}, secret: j.secret, lastReceived: now,
		camera: camera{Follows: nobody}, base: emptyState, budget: initialBudget,
	}
	start, err := s.host.Admit(&f.Spectator, s.password == "" || j.proof.shows(s.password, j.cookie))
	if err != nil {
		return pack(j.secret, encode(&bye{errors.Is(err, replica.ErrWrongPassword), []byte(text.Cut(err.Error(), MaxChat))}))[0]
	}
	f.lookAt(start)
	if f.Welcome != "" {
		f.queueEvent(world.Chat{Text: f.Welcome})
	}
	s.feeds = append(s.feeds, f)
	return nil
}

func byeDatagram(secret uint64, reason string) []byte {
	return pack(secret, encode(&bye{reason: []byte(text.Cut(reason, MaxChat))}))[0]
}

// Drop ends a spectator's feed. It returns the datagram that says why, or nil
// if nobody watches from that address.
func (s *Server) Drop(addr netip.AddrPort, reason string) []byte {
	f := s.find(addr)
	if f == nil {
		return nil
	}
	s.feeds = slices.DeleteFunc(s.feeds, func(other *feed) bool { return other == f })
	s.host.Leave(f.Spectator, reason)
	return byeDatagram(f.secret, reason)
}

// HandOver gives a spectator's feed to the server of another world, with the camera at a point.
func (s *Server) HandOver(addr netip.AddrPort, to *Server, at world.Point) {
	if f := s.find(addr); f != nil {
		s.feeds = slices.DeleteFunc(s.feeds, func(other *feed) bool { return other == f })
		to.feeds = append(to.feeds, f)
		f.lookAt(at)
	}
}

// Wanted yields the chunks that the cameras see, some more than once.
func (s *Server) Wanted() iter.Seq[world.ChunkPos] {
	return func(yield func(world.ChunkPos) bool) {
		for _, f := range s.feeds {
			for pos := range f.camera.area().Chunks() {
				if !yield(pos) {
					return
				}
			}
		}
	}
}

// Broadcast passes on a line of chat to everyone, or a sound to those who are near
// it. It ignores other events.
func (s *Server) Broadcast(e world.Event) {
	for _, f := range s.feeds {
		f.queueEvent(e)
	}
}

func (f *feed) queueEvent(e world.Event) {
	switch e := e.(type) {
	case world.Chat:
		f.reliable.add(&chat{[]byte(text.Cut(text.Clean(e.Name)+"\t"+e.Text, MaxChat))})
	case world.Sound:
		if len(f.sounds) < maxSounds && f.camera.area().Contains(e.At) {
			f.sounds = append(f.sounds, encode(&sound{int32(e.At.X), int32(e.At.Y), e.Block, e.Note, e.On}))
		}
	}
}

// Tick takes the world once a tick, and returns what to send. A chunk that the
// view does not hold stays invisible until it does.
func (s *Server) Tick(now time.Time, view world.View) (out []Datagram) {
	var players []world.Object
	for o := range view.Objects() {
		if o.Flags.Has(world.Listed) {
			players = append(players, o)
		}
	}
	for _, f := range slices.Clone(s.feeds) {
		if now.Sub(f.lastReceived) > timeout {
			s.Drop(f.Addr, "timed out")
			continue
		}
		if s.diff == nil {
			s.diff = new(difference)
		}
		f.followPlayer(players)
		for _, data := range f.tick(now, now.Sub(s.started), view, s.diff) {
			out = append(out, Datagram{f.Addr, data})
		}
	}
	return out
}
