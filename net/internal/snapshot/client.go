package snapshot

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

const (
	joinTimeout = 5 * time.Second
	maxName     = 255
)

// ErrNoAnswer says that a join got no reply. A refused join gives the errors that a
// player would get: a [replica.Kick], or one about the password.
var ErrNoAnswer = errors.New("no answer over UDP")

// A Frame is one complete snapshot: the visible chunks and the objects on them.
type Frame struct {
	*world.Snapshot
	Camera    world.Point
	Following world.ID // world.System while the camera follows nobody
	Players   int      // in the whole world
}

// A Client is the spectator's end of the feed.
type Client struct {
	join     join
	password string
	size     world.Point

	joined       bool
	err          error
	lastReceived time.Time
	due          time.Time // when to send, if nothing calls for it sooner

	reliable reliableChannel
	partial  partialSnapshots
	base     *state   // the newest that the server has used as a base
	held     []*state // the complete snapshots since, oldest first
}

// NewClient returns a client that has yet to join. The secret must be random.
func NewClient(now time.Time, name, password string, secret uint64) *Client {
	return &Client{
		join:     join{version: version, secret: secret, name: []byte(text.Cut(name, maxName))},
		password: password, lastReceived: now, partial: partialSnapshots{}, base: emptyState,
	}
}

// Err returns why the feed has ended, or nil while it has not.
func (c *Client) Err() error { return c.err }

// Resize says how many cells the spectator shows.
func (c *Client) Resize(size world.Point) {
	if size = world.Pt(min(max(size.X, 0), maxWidth), min(max(size.Y, 0), maxHeight)); size != c.size {
		c.size, c.due = size, time.Time{}
	}
}

// Act does something with the camera.
func (c *Client) Act(a Action) { c.reliable.add(&action{a, true}) }

// Pan frees the camera and moves it.
func (c *Client) Pan(by world.Point) {
	c.reliable.add(&analog{panCode, hasY, float32(by.X), float32(by.Y)})
}

// Say sends a line of chat, and reports whether there was room to queue it.
func (c *Client) Say(line string) bool {
	return c.reliable.add(&chat{[]byte(text.Cut(text.Clean(line), MaxChat))})
}

// Leave returns the datagram that tells the server to stop.
func (c *Client) Leave() []byte { return pack(c.join.secret, encode(&bye{}))[0] }

func (c *Client) newest() *state {
	if len(c.held) == 0 {
		return c.base
	}
	return c.held[len(c.held)-1]
}

// Poll returns the datagram to send now, or nil. Call it after anything else,
// and at least ten times a second.
func (c *Client) Poll(now time.Time) []byte {
	switch silence := now.Sub(c.lastReceived); {
	case c.err != nil:
	case !c.joined && silence > joinTimeout:
		c.err = ErrNoAnswer
	case silence > timeout:
		c.err = fmt.Errorf("the server has been silent for %v", timeout)
	}
	var packets [][]byte
	if c.joined {
		packets = c.reliable.take(now)
	}
	if c.err != nil || len(packets) == 0 && now.Before(c.due) {
		return nil
	}
	if c.due = now.Add(idleInterval); !c.joined {
		return encode(&c.join)
	}
	return pack(c.join.secret, append(packets, encode(&ack{c.newest().tick, uint16(c.size.X), uint16(c.size.Y)}))...)[0]
}

// Receive takes a datagram. It returns the frame to show, if the datagram
// completes one, and any chat and sounds.
func (c *Client) Receive(now time.Time, datagram []byte) (frame *Frame, events []world.Event) {
	packets, _ := decode(datagram) // a bad one has none
	if c.err != nil || !opensWith(packets, c.join.secret) {
		return nil, nil
	}
	for _, p := range c.reliable.receive(packets[1:]) {
		switch p := p.(type) {
		case *challenge:
			c.answer(p)
			return frame, events
		case *bye:
			c.err = &replica.Kick{Reason: text.Clean(string(p.reason))}
			if p.wrongPassword {
				c.err = replica.ErrWrongPassword
			}
		case *chat:
			events = append(events, chatEvent(string(p.text)))
		case *sound:
			events = append(events, world.Sound{At: world.Pt(int(p.x), int(p.y)), Block: p.block, Note: p.note, On: p.on})
		default:
			if part := c.partial.add(p, c.newest().tick); part != nil && c.complete(part) {
				frame = c.newest().frame()
			}
		}
	}
	c.joined, c.lastReceived = true, now
	return frame, events
}

func (c *Client) answer(p *challenge) {
	switch {
	case c.joined || p.cookie == c.join.cookie:
	case p.needsPassword && c.password == "":
		c.err = replica.ErrPasswordNeeded
	case p.needsPassword:
		c.join.proof = prove(c.password, p.cookie)
		fallthrough
	default:
		c.join.cookie, c.due = p.cookie, time.Time{}
	}
}

func chatEvent(line string) world.Chat {
	name, said, named := strings.Cut(line, "\t")
	if !named || name == "" {
		return world.Chat{From: world.System, Text: text.Clean(strings.TrimPrefix(line, "\t"))}
	}
	return world.Chat{Name: text.Clean(name), Text: text.Clean(said)}
}

// complete applies a snapshot whose packets have all come, and reports whether it was valid.
func (c *Client) complete(part *partialSnapshot) bool {
	base := c.base
	if i := slices.IndexFunc(c.held, func(s *state) bool { return s.tick == part.confirm.base }); i >= 0 {
		base = c.held[i]
	} else if part.confirm.base == noTick {
		base = emptyState
	} else if part.confirm.base != base.tick {
		return false
	}
	s, err := part.apply(base)
	if err != nil {
		return false
	}
	c.held = slices.DeleteFunc(c.held, func(old *state) bool { return old.tick <= base.tick })
	if len(c.held) == maxHistory {
		c.held = slices.Delete(c.held, 0, 1)
	}
	c.base, c.held, c.due = base, append(c.held, s), time.Time{}
	maps.DeleteFunc(c.partial, func(tick world.Tick, _ *partialSnapshot) bool { return tick < s.tick })
	return true
}

func (s *state) frame() *Frame {
	view := &world.Snapshot{Time: s.tick, Land: map[world.ChunkPos]*world.Chunk{}, Cast: map[world.ID]world.Object{}}
	if s.camera.Rules == world.Classic { // any that are unknown are drawn as the overhaul's
		view.RuleSet = world.Classic
	}
	for pos, c := range s.chunks {
		if c.visible {
			view.Land[pos] = c.cells
		}
	}
	for id, o := range s.objects {
		if s.chunks[o.At.Chunk()].visible {
			view.Cast[id] = o
		}
	}
	return &Frame{view, s.camera.centre(), s.camera.Follows, int(s.camera.Players)}
}
