package replica

import (
	"bytes"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/overhaulwire"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// encode returns what a version 2 server would write for some messages.
func encode(stamp uint8, packets ...msg.Packet) []byte {
	server := new(overhaulwire.Server)
	server.Receive(time.Time{}, []byte{overhaulwire.Magic, 0, 0, 0, 0, 0, 2, 0, 0})
	for _, p := range packets {
		p.Stamp = stamp
		server.Send(p)
	}
	writes, _ := server.Transmit(time.Time{})
	return bytes.Join(writes, nil)
}

func blankChunk(t testing.TB) msg.Packet {
	var file bytes.Buffer
	if err := world.WriteChunk(&file, new(world.Chunk)); err != nil {
		t.Fatal(err)
	}
	return msg.Packet{Body: msg.Chunk{Data: file.Bytes()}}
}

func loginReply(t testing.TB) []byte {
	return encode(0,
		msg.Packet{Input: engine.SetSettings{Settings: engine.DefaultSettings(world.Classic, 0)}},
		msg.Packet{Input: engine.PutObject{Object: world.Object{ID: world.Self, At: world.Pt(9, 9), Flags: world.PlayerFlags}}},
		blankChunk(t))
}

func loggedIn(t testing.TB, now time.Time, reply []byte) *Client {
	c := NewClient(new(overhaulwire.Client), Config{Password: "x"}, msg.Version2)
	err := c.Receive(now, reply)
	if c.Advance(now); err != nil || !c.Ready() {
		t.Fatalf("not ready after the login: %v", err)
	}
	return c
}

func TestAFloodOfChunksEndsTheLink(t *testing.T) {
	now := time.Unix(0, 0)
	c, flood := loggedIn(t, now, loginReply(t)), encode(0, blankChunk(t))
	for range 2 * maxMemory / chunkCost {
		if c.Receive(now, flood) != nil {
			return
		}
	}
	t.Error("the client took them all")
}

func TestARacingClockEndsTheLink(t *testing.T) {
	now := time.Unix(0, 0)
	c := loggedIn(t, now, loginReply(t))
	for i := range 20 {
		if c.Receive(now, encode(uint8(120*i), msg.Packet{Body: msg.Time{}})) != nil {
			return
		}
	}
	t.Error("the client followed it for 76 seconds in no time")
}

// A blockedWire is a wire on which nothing gets through to the server.
type blockedWire struct {
	overhaulwire.Client
	sent []msg.Body
}

func (s *blockedWire) Send(p msg.Packet) { s.sent = append(s.sent, p.Body) }
func (s *blockedWire) Backlog() int      { return 2 * len(s.sent) }

func TestAServerThatPingsAndDoesNotListenEndsTheLink(t *testing.T) {
	now := time.Unix(0, 0)
	c, pings := NewClient(new(blockedWire), Config{}, msg.Version2), bytes.Repeat(encode(0, msg.Packet{Body: msg.Ping{}}), 1<<10)
	for range 1 << 10 {
		if err := c.Receive(now, pings); err != nil {
			t.Fatal(err)
		}
		if _, err := c.Transmit(now); err != nil {
			return
		}
	}
	t.Error("the client keeps a million pongs")
}

func TestAFloodOfRosterChangesEndsTheLink(t *testing.T) {
	now := time.Unix(0, 0)
	for _, c := range []*Client{NewClient(new(overhaulwire.Client), Config{}, msg.Version2), loggedIn(t, now, loginReply(t))} {
		c.memory.total = maxMemory - 10*inputCost
		var err error
		for i := 0; i < 100 && err == nil; i++ {
			err = c.receive(now, msg.Packet{Body: msg.RosterRemove(1)})
		}
		if err == nil {
			t.Errorf("the client took them all; ready: %v", c.Ready())
		}
	}
}

// A server that cannot read a chunk says so in chat alone, and may manage later.
func TestAChunkThatNeverCameIsAskedForAgain(t *testing.T) {
	now, wire, pos := time.Unix(0, 0), new(blockedWire), world.ChunkPos{X: 1}
	c := NewClient(wire, Config{}, msg.Version2)
	if err := c.Receive(now, loginReply(t)); err != nil {
		t.Fatal(err)
	}
	for range 15 {
		c.Advance(now)
		c.Want(pos)
		now = now.Add(time.Second)
	}
	wants := slices.DeleteFunc(wire.sent, func(b msg.Body) bool { return b != msg.Want(pos) })
	if len(wants) != 2 {
		t.Errorf("asked %d times in 15 seconds, want twice", len(wants))
	}
}

// Another server may refuse a placement by sending the old block as the player's own.
func TestARefusalInThePlayersNameKeepsTheClock(t *testing.T) {
	now, at := time.Unix(0, 0), world.Pt(1, 1)
	c := loggedIn(t, now, loginReply(t))
	before := c.clock
	if err := errors.Join(
		c.Do(world.Place{At: at, Block: world.Wall}),
		c.Receive(now, encode(0, msg.Packet{Input: engine.Act{Actor: world.Self, Command: world.Place{At: at}}})),
	); err != nil {
		t.Fatal(err)
	}
	if c.clock != before {
		t.Errorf("the clock went from %+v to %+v, which is ahead of the server", before, c.clock)
	}
	c.Advance(now.Add(msg.TickTime))
	if cell, _ := c.View().Cell(at); cell.Block != world.Floor {
		t.Errorf("the cell still has %v", cell.Block)
	}
}

// Whatever a server sends, in whatever order of ticks, the client keeps running
// or says why not, and reports each tick once.
func FuzzHostileServer(f *testing.F) {
	start := loginReply(f)
	f.Add(encode(1, msg.Packet{Body: msg.Ack{}}, msg.Packet{Body: msg.Refuse{Seq: 1}}, msg.Packet{Body: msg.Checksum{}}), encode(200, msg.Packet{Input: engine.Act{Actor: world.Self, Command: world.Shoot{}}}))
	f.Add(encode(120, msg.Packet{Input: engine.UnloadChunk{}}, msg.Packet{Body: msg.Time{}}), encode(240, msg.Packet{Body: msg.Ack{Seq: 1}}, msg.Packet{Body: msg.Chat{Text: "hi"}}, blankChunk(f)))
	f.Fuzz(func(t *testing.T, first, second []byte) {
		now := time.Unix(0, 0)
		c := loggedIn(t, now, start)
		var last world.Tick
		c.Follow(func(v world.View, _ []world.Event) {
			if last != 0 && v.Tick() != last+1 {
				t.Fatalf("tick %d was reported after %d", v.Tick(), last)
			}
			last = v.Tick()
		})
		for _, data := range [][]byte{first, second, first} {
			_, _ = c.Do(world.Move{}), c.Do(world.Place{At: world.Pt(7, 9), Block: world.Pushium, Look: world.Look{Color: 1}})
			if c.Receive(now, data) != nil {
				break
			}
			now = now.Add(time.Second)
			c.Advance(now)
		}
		c.Follow(nil)
	})
}
