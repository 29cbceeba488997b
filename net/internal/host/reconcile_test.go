package host_test

import (
	"testing"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/nettest"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// far is a chunk that runs only while someone holds it.
var far = world.ChunkPos{X: 10}

func (c *client) fetch(pos world.ChunkPos) {
	c.send(msg.Want(pos))
	c.rig.run(2)
}

func TestAnEarlyPlacementOutlastsItsChunksLastHolder(t *testing.T) {
	for name, release := range map[string]func(*client){
		"dropped": func(c *client) { c.send(msg.Drop(far)) },
		"left":    func(c *client) { c.Disconnect("bye") },
	} {
		r := newRig(t, host.Config{})
		c, at := r.join("a", here), far.Origin()
		c.fetch(far)
		c.Receive(msg.Packet{Stamp: uint8(r.Now() + engine.MaxEarly), Command: wall(at.X, at.Y)})
		release(c)
		if r.run(3 * second); r.cell(at).Block != world.Wall {
			t.Errorf("%s: the wall is lost", name)
		}
	}
}

func TestALatePlacementIsBuiltOrRefused(t *testing.T) {
	r := newRig(t, host.Config{})
	c, at := r.join("a", here), far.Origin()
	c.fetch(far)
	stamp := uint8(r.Now())
	c.send(msg.Drop(far))
	r.run(2 * second)
	c.do(world.Say{Text: "/tp 1 1"}) // which puts the player's later commands after it
	r.run(3)
	c.fetch(far)
	r.run(1)
	c.Receive(msg.Packet{Stamp: stamp, Command: wall(at.X, at.Y)})
	r.run(3)
	if built, refused := r.cell(at).Block == world.Wall, len(received[msg.Refuse](c)) > 0; built == refused {
		t.Errorf("built: %v; refused: %v", built, refused)
	}
}

// The host forgets an idle chunk at one moment in each second, and a player's old chunks at another.
func TestAChunkFetchedAgainAtAnyMomentIsFollowed(t *testing.T) {
	for wait := 5 * second; wait < 6*second; wait++ {
		r := newRig(t, host.Config{})
		origin := from(here)
		origin.Roster = true
		r.run(int(second-r.Now()%second) + 5)
		ann, bob := r.logIn("ann", origin), r.join("bob", here)
		ann.fetch(far)
		r.run(int(second-r.Now()%second) - 1)
		ann.send(msg.Drop(far))
		r.run(wait)
		ann.fetch(far)
		bob.fetch(far)
		bob.build(far.Origin().X, 0)
		if len(receivedInputs[engine.Act](ann)) != 1 {
			t.Errorf("after %d ticks without the chunk, ann does not hear what happens in it", wait)
		}
	}
}

func TestANewcomerIsNotToldOfAPlayerWhoHasLeft(t *testing.T) {
	r := newRig(t, host.Config{})
	r.join("ann", here).Disconnect("bye")
	for _, put := range receivedInputs[engine.PutObject](r.join("bob", here)) {
		if put.Object.Name == "ann" {
			t.Error("bob was told of ann")
		}
	}
}

func TestAVersion1ClientsBorderCellsAreBounded(t *testing.T) {
	pnands, memory := new(world.Chunk), &nettest.Memory{Chunks: map[world.ChunkPos]*world.Chunk{}}
	for i := range world.ChunkSize {
		for _, x := range []int{0, world.ChunkSize - 1} {
			pnands.Set(world.Pt(x, i), world.Cell{}.With(world.PNAND, world.Look{Char: 24, Color: 4}))
		}
	}
	for x := range 64 {
		memory.Chunks[world.ChunkPos{X: x, Y: 9}] = pnands
	}
	r := newRig(t, host.Config{Store: memory})
	old, other := r.connect(from(here)), r.join("other", here)
	old.send(msg.Login{Version: msg.Version1})
	for x := range 64 { // each holds every other chunk of a row
		[]*client{old, other}[x%2].fetch(world.ChunkPos{X: x, Y: 9})
	}
	old.got = nil
	if r.run(1); len(old.got) < 1000 || len(old.got) > 2100 {
		t.Errorf("one tick sent %d packets, want about 2,048", len(old.got))
	}
}
