package host_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/nettest"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
	"github.com/px64/px64/world/store"
)

func TestPlayerLimit(t *testing.T) {
	r := newRig(t, host.Config{MaxPlayers: 2})
	first := r.join("a", here)
	r.join("b", here)
	r.join("c", elsewhere).wantKicked("full: the limit is 2 players")
	first.Disconnect("gone")
	r.join("c", elsewhere).wantPlaying()
	r.joinAsOwner("owner").wantPlaying()
}

func TestConnectionsPerAddress(t *testing.T) {
	r := newRig(t, host.Config{})
	for i := range 64 {
		r.logIn("a", from(elsewhere)).wantPlaying()
		r.connect(from(fmt.Sprintf("2001:db8::%x", i)))
	}
	r.connect(from("::ffff:" + elsewhere)).wantKicked("from your address: the limit is 64")
	r.connect(from("2001:db8::ffff")).wantKicked("from your address")
	r.logIn("a", from("2001:db8:0:1::1")).wantPlaying()
	for range 500 {
		r.logIn("a", from(here)).wantPlaying()
	}
	for range 1000 - 64 {
		r.connect(from("::1"))
	}
	r.connect(from(faraway)).wantKicked("Too many people are logging in")

	r = newRig(t, host.Config{MaxPerAddress: 1})
	r.connect(from(here))
	r.connect(from(here)).wantKicked("the limit is 1")
}

func TestLoginLimits(t *testing.T) {
	r := newRig(t, host.Config{Password: "secret"})
	silent, challenged, noisy := r.connect(from(here)), r.logIn("a", from(here)), r.connect(from(here))
	for range 4097 {
		noisy.send(msg.Ping{})
	}
	noisy.wantKicked("before the login: the limit is 4096")
	if r.run(30 * second); silent.closed {
		t.Fatal("the login was cut short")
	}
	r.run(1)
	silent.wantKicked("the limit is 30 seconds")
	challenged.wantKicked("took too long")
}

func (c *client) answer(password string) *client {
	for _, challenge := range received[msg.Challenge](c) {
		c.send(challenge.Answer(password))
	}
	return c
}

func TestPasswordAttempts(t *testing.T) {
	r := newRig(t, host.Config{Password: "secret"})
	early := r.join("a", elsewhere)
	for range 10 {
		r.logIn("a", from(elsewhere)).answer("guess").wantKicked("Wrong password")
	}
	r.logIn("a", from(elsewhere)).wantKicked("Too many wrong passwords")
	early.answer("secret").wantKicked("Too many wrong passwords")
	r.logIn("a", from(faraway)).answer("secret").wantPlaying()
	r.run(6 * second)
	r.logIn("a", from(elsewhere)).answer("secret").wantPlaying()
}

func TestNothingIsSentOrDoneBeforeThePassword(t *testing.T) {
	r := newRig(t, host.Config{Password: "secret"})
	stranger, owner := r.join("stranger", here), r.joinAsOwner("owner")
	stranger.send(msg.Want{})
	stranger.do(wall(1, 1), world.Say{Text: "/who"}, world.Say{Text: "let me in"})
	owner.do(wall(2, 2), world.Move{Dir: world.East}, world.Say{Text: "hello"}, world.Say{Text: "/lock"})
	r.run(5 * second)
	if len(stranger.got) != 1 || len(received[msg.Challenge](stranger)) != 1 {
		t.Errorf("a client that has not answered was sent %v", stranger.got)
	}
	if r.cell(world.Pt(1, 1)).Block != world.Floor || strings.Contains(owner.chat(), "let me in") {
		t.Error("a client that has not answered changed the world")
	}
}

func TestBurstIsPacedAndAppliedInOrder(t *testing.T) {
	for _, version := range []int{msg.Version1, msg.Version2} {
		r := newRig(t, host.Config{})
		c := r.connect(from(here))
		c.send(msg.Login{Name: "a", Version: version})
		other := r.join("b", here)
		const count = 5000
		for i := range count {
			c.do(world.Place{At: world.Pt(i%50, 1), Block: world.Wall, Look: world.Look{Char: uint8(i / 50), Color: 7}})
		}
		c.Disconnect("hung up") // which must not lose the rest
		other.do(wall(0, 2))
		if r.run(1); len(receivedInputs[engine.Act](other)) > 256 || r.cell(world.Pt(0, 2)).Block != world.Wall {
			t.Fatalf("one tick took %d of the burst, or not the other player's wall", len(receivedInputs[engine.Act](other)))
		}
		r.run(count/256 + 2)
		if n := len(receivedInputs[engine.Act](other)); n != count || r.cell(world.Pt(49, 1)).Face.Char != count/50-1 || c.Playing() {
			t.Errorf("version %d: %d of %d placements arrived; still playing: %v", version, n, count, c.Playing())
		}
	}
}

func TestFloodsAreRefused(t *testing.T) {
	for reason, flood := range map[string]func(c *client, i int){
		"more than 32768 were waiting":                func(c *client, _ int) { c.do(wall(1, 1)) },
		"commands at once":                            func(c *client, _ int) { c.send(msg.Pong{}) },
		"more than 1000 lines were waiting":           func(c *client, _ int) { c.do(world.Say{Text: "spam"}) },
		"Too much chat":                               func(c *client, i int) { c.do(world.Dress{Name: fmt.Sprint(i)}) },
		"chunks requested at once: the limit is 1024": func(c *client, i int) { c.send(msg.Want{X: i}) },
	} {
		r := newRig(t, host.Config{})
		c, other := r.join("a", here), r.join("b", here)
		for i := 0; c.Playing() && i < 100_000; i++ {
			if flood(c, i); i%2000 == 0 {
				r.run(1)
			}
		}
		c.wantKicked(reason)
		wantText(t, other.build(3, 3), "")
	}
}

func TestChatIsDelayedAndNotLost(t *testing.T) {
	r := newRig(t, host.Config{})
	c, other := r.join("a", here), r.join("b", here)
	for i := range 150 {
		c.do(world.Say{Text: fmt.Sprint(i)})
	}
	c.do(wall(1, 1))
	c.send(msg.Sync{})
	r.run(second)
	if n := len(received[msg.Chat](other)); n != 110 || len(received[msg.Synced](c)) > 0 || r.cell(world.Pt(1, 1)).Block != world.Wall {
		t.Fatalf("after a second, %d lines are out; want 110, the wall, and no sync yet", n)
	}
	r.run(5 * second)
	if lines := received[msg.Chat](other); len(lines) != 150 || lines[149].Text != "149" || len(received[msg.Synced](c)) != 1 {
		t.Errorf("in the end, %d lines are out", len(lines))
	}
}

func TestOldestChunkIsDropped(t *testing.T) {
	r := newRig(t, host.Config{})
	c := r.join("a", here)
	for x := range msg.MaxHeld {
		c.send(msg.Want{X: x, Y: 9})
	}
	r.run(3 * second)
	wantText(t, c.build(1, 1), "before its chunk has loaded")
	wantText(t, c.build(0, 9*world.ChunkSize), "")
}

func TestSlowClientsAreRefused(t *testing.T) {
	r := newRig(t, host.Config{})
	slow, stalled, late, owner := r.join("a", here), r.join("b", here), r.join("c", here), r.joinAsOwner("d")
	slow.backlog, stalled.ignoresPings, owner.ignoresPings = 4<<20+1, true, true
	late.Receive(msg.Packet{Stamp: uint8(r.Now() - 127), Command: wall(1, 1)})
	late.wantPlaying()
	late.Receive(msg.Packet{Stamp: uint8(r.Now() - 128), Command: wall(1, 1)})
	late.wantKicked("more than four seconds late")
	r.run(1)
	slow.wantKicked("more than 4 MiB")
	r.run(7 * second)
	stalled.wantKicked("a ping went four seconds with no answer")
	owner.wantPlaying()
}

func TestEdgeOfTheWorld(t *testing.T) {
	corner := world.Pt(math.MaxInt32, math.MinInt32)
	r := newRig(t, host.Config{Store: &nettest.Memory{Saved: store.Settings{Spawn: corner}}})
	c := r.join("a", here)
	c.do(world.Move{Dir: world.East}, world.Move{Dir: world.North})
	c.send(msg.Want{X: math.MaxInt32})
	r.run(2)
	wantText(t, c.chat(), "beyond the edge of the world")
	wantText(t, c.say("/tp 2147483648 0"), "beyond the edge of the world")
	wantText(t, c.build(corner.X, corner.Y+1), "")
	if at := c.object().At; at != corner {
		t.Errorf("the player is at %v", at)
	}
}

func TestNames(t *testing.T) {
	r := newRig(t, host.Config{})
	long := strings.Repeat("é", 40)
	for _, tc := range [][2]string{
		{"Ann", "Ann"}, {"ann", "ann2"}, {" a\u200bn\x00n\u202e ", "ann3"}, {"\x1b[2Jb\n\nob", "[2Jb ob"},
		{"\x07", "player"}, {long, long[:32]}, {long, long[:30] + "2"},
	} {
		if got := r.join(tc[0], here).object().Name; got != tc[1] {
			t.Errorf("%q became %q, want %q", tc[0], got, tc[1])
		}
	}
	c := r.join("cy", here)
	c.do(world.Dress{Name: "ANN"}, world.Say{Text: "hi\x1b[31m\nlevel=ERROR"})
	r.run(2)
	wantText(t, c.chat(), `The name "ANN" is not free`)
	if log := r.log.String(); c.object().Name != "cy" || strings.Contains(log, `\x1b`) || strings.Contains(log, "\nlevel") {
		t.Errorf("the name is %q, and the log is\n%s", c.object().Name, log)
	}
}

func TestTheOwnerIsNeverKickedForLag(t *testing.T) {
	r := newRig(t, host.Config{})
	c := r.joinAsOwner("a")
	stamp := uint8(r.Now())
	r.run(5 * second)
	c.Receive(msg.Packet{Stamp: stamp, Command: wall(1, 1)})
	r.run(2)
	if c.wantPlaying(); r.cell(world.Pt(1, 1)).Block != world.Wall {
		t.Error("the wall is lost")
	}
}
