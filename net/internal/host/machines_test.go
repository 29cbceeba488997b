package host_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/nettest"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim"
	"github.com/px64/px64/world/sim/engine"
	"github.com/px64/px64/world/store"
)

func block(b world.Block, d world.Dir) world.Cell {
	look := b.DefaultLook()
	if char, faces := b.Pointing(d); faces {
		look.Char = char
	}
	return world.Cell{}.With(b, look)
}

// line builds a wall at start, and length gates east of it. They turn on one in each step.
func line(m *nettest.Memory, start world.Point, length int) {
	m.Set(start, block(world.Wall, 0))
	for x := range length {
		m.Set(start.Add(world.Pt(1+x, 0)), block(world.PNAND, world.East))
	}
}

// lit returns how many gates of a line are on.
func (r *rig) lit(start world.Point) (n int) {
	for r.cell(start.Add(world.Pt(1+n, 0))).Param != 0 {
		n++
	}
	return n
}

func underBothRules(t *testing.T, test func(*testing.T, *nettest.Memory)) {
	for _, rules := range []world.Rules{world.Overhaul, world.Classic} {
		t.Run(rules.String(), func(t *testing.T) {
			test(t, &nettest.Memory{Saved: store.Settings{Rules: rules, EveryTick: true}})
		})
	}
}

var lineStart = world.Pt(0, 10)

func TestAMachineRunsFromEndToEndAndOnlyWithSomeoneNear(t *testing.T) {
	underBothRules(t, func(t *testing.T, m *nettest.Memory) {
		line(m, lineStart, 1000)
		r := newRig(t, host.Config{Store: m})
		c := r.join("ann", here)
		r.run(330)
		wantText(t, c.say("/machine"), "is running: 16 chunks, (0, 0) to (1023, 63).")
		c.Disconnect("bye")
		r.run(2 * second)
		lit := r.lit(lineStart)
		if r.run(10 * second); lit < 330 || r.lit(lineStart) != lit || len(slices.Collect(r.World().Chunks())) > 0 {
			t.Errorf("%d gates were on when the player had left, and then %d; or chunks stay loaded", lit, r.lit(lineStart))
		}
		wantText(t, r.console("machine 0 0"), "is asleep.")
	})
}

func TestBuildingAndErasingJoinAndSplit(t *testing.T) {
	underBothRules(t, func(t *testing.T, m *nettest.Memory) {
		line(m, lineStart, 400)
		r := newRig(t, host.Config{Store: m})
		c := r.join("ann", here)
		c.do(world.Place{At: world.Pt(127, 10)})
		r.run(2)
		wantText(t, c.say("/machine"), "2 chunks")
		wantText(t, c.say("/machine 128 10"), "asleep")
		c.do(world.Place{At: world.Pt(127, 10), Block: world.Wirium})
		r.run(9 * second)
		wantText(t, c.say("/machine"), "running: 7 chunks")
	})
}

func TestWallsRoofsAndPushiumJoinNothing(t *testing.T) {
	m := new(nettest.Memory)
	for x := range 400 {
		m.Set(world.Pt(x, 10), block(world.Wall, 0))
		m.Set(world.Pt(x, 11), block(world.Roofy, 0))
		m.Set(world.Pt(x, 12), block(world.Pushium, 0))
	}
	m.Set(world.Pt(63, 10), block(world.PNAND, world.West)) // it reads the wall across the border
	r := newRig(t, host.Config{Store: m})
	wantText(t, r.join("ann", here).say("/machine"), "running: 1 chunk,")
	if r.cell(world.Pt(63, 10)).Param == 0 {
		t.Error("the gate on the border is off")
	}
}

func TestASlowDiskDelaysOnlyTheWaking(t *testing.T) {
	m := new(nettest.Memory)
	line(m, lineStart, 400)
	var reads []func() func()
	r := newRig(t, host.Config{Store: m, Background: func(work func() func()) { reads = append(reads, work) }})
	c := r.connect(from(here))
	c.send(msg.Login{Name: "ann", Version: msg.Version2, Auth: msg.AllCapabilities.Offer()})
	r.run(3)
	c.do(world.Move{Dir: world.South})
	if r.run(second); c.object().At != world.Pt(0, 1) || r.lit(lineStart) != 0 || len(received[msg.Chunk](c)) != 9 {
		t.Fatalf("while the disk hangs the player is at %v, and %d gates are on", c.object().At, r.lit(lineStart))
	}
	for ; len(reads) > 0; reads = reads[1:] {
		reads[0]()()
	}
	if r.run(10); r.lit(lineStart) < 8 {
		t.Errorf("%d gates are on, ten ticks after the last read", r.lit(lineStart))
	}
}

func TestAMachineOverTheBudgetPausesWhole(t *testing.T) {
	underBothRules(t, func(t *testing.T, m *nettest.Memory) {
		m.Saved.MaxChunks = 20
		line(m, lineStart, 30*world.ChunkSize)
		small := world.Pt(-60, -10)
		line(m, small, 20)
		r := newRig(t, host.Config{Store: m})
		c := r.join("ann", here)
		r.run(10 * second)
		if got := c.chat(); strings.Count(got, "is paused: it does not fit in the server's limit of 20") != 1 {
			t.Errorf("the player was told %q", got)
		}
		if r.lit(lineStart) != 0 || r.lit(small) != 20 || len(received[msg.Chunk](c)) != 9 {
			t.Errorf("%d gates of the large machine are on, and %d of the small one", r.lit(lineStart), r.lit(small))
		}
		wantText(t, c.say("/machine"), "is paused")

		c.do(world.Place{At: world.Pt(127, 10)})
		if r.run(6 * second); r.lit(lineStart) != 126 {
			t.Errorf("%d gates are on after the machine was cut short", r.lit(lineStart))
		}
	})
}

func TestTheBudgetBoundsTheLandThatPlayersAskFor(t *testing.T) {
	const budget = 50
	r := newRig(t, host.Config{Store: &nettest.Memory{Saved: store.Settings{MaxChunks: budget}}})
	var clients []*client
	for i := range 5 {
		c := r.join(fmt.Sprint("p", i), here)
		for x := range 100 {
			c.send(msg.Want{X: x, Y: 10 + i})
		}
		clients = append(clients, c)
	}
	r.run(3 * second)
	wantText(t, r.console("machine 0 0"), "has loaded 50 chunks")
	last := clients[len(clients)-1]
	wantText(t, last.chat(), "limit of 50 chunks")

	last.say("/tp 9000 9000")
	r.run(3)
	wantText(t, last.build(9001, 9000), "") // a player always has the land that it stands on
	for _, c := range clients[:len(clients)-1] {
		c.Disconnect("bye")
	}
	last.got = nil
	if r.run(8 * second); len(received[msg.Chunk](last)) < budget/2 {
		t.Errorf("%d of the chunks that waited came once there was room", len(received[msg.Chunk](last)))
	}
}

func TestAKeptMachineRunsWithNobodyNear(t *testing.T) {
	m := new(nettest.Memory)
	line(m, lineStart, 1000)
	r := newRig(t, host.Config{Store: m})
	wantText(t, r.console("keep"), "Usage")
	wantText(t, r.console("keep 900 10"), "will run with nobody near")
	wantText(t, r.console("keep 5 5"), "kept already")
	r = r.restart()
	if r.run(100); r.lit(lineStart) < 95 {
		t.Errorf("%d gates are on after a restart and 100 ticks", r.lit(lineStart))
	}
	wantText(t, r.console("kept"), "The machine at (900, 10) is kept running: 16 chunks")
	wantText(t, r.console("release 0 500"), "No such machine")
	wantText(t, r.console("release 0 0"), "(900, 10) will sleep")
	r.run(2 * second)
	wantText(t, r.console("kept"), "No machine")
	wantText(t, r.console("machine 900 10"), "asleep")
}

func TestAMachineWithAnUnreadableChunkPausesWhole(t *testing.T) {
	disk := &badDisk{unreadable: map[world.ChunkPos]int{{X: 4}: 0, {X: -2}: 0}}
	unreadable := disk.unreadable
	disk.unreadable = nil
	line(&disk.Memory, lineStart, 400)
	line(&disk.Memory, world.Pt(-60, 10), 20) // it is next to an unreadable chunk, but cannot be joined to it
	disk.unreadable = unreadable
	r := newRig(t, host.Config{Store: disk})
	c := r.join("ann", here)
	if r.run(3 * second); r.lit(lineStart) != 0 || r.lit(world.Pt(-60, 10)) != 20 {
		t.Errorf("%d and %d gates are on", r.lit(lineStart), r.lit(world.Pt(-60, 10)))
	}
	wantText(t, c.chat(), "is paused: the server cannot read chunk (4, 0)")
	clear(disk.unreadable)
	if r.run(11 * second); r.lit(lineStart) == 0 {
		t.Error("the machine does not run now that it can be read")
	}
}

func TestBulletsWakeTheLandAheadAndHaveARange(t *testing.T) {
	m := &nettest.Memory{Saved: store.Settings{Rules: world.Classic, EveryTick: true}}
	target := world.Pt(700, 0)
	m.Set(target, block(world.Break, 0))
	r := newRig(t, host.Config{Store: m})
	c := r.join("ann", here)
	c.do(world.Shoot{Dir: world.East}, world.Shoot{Dir: world.North})
	if r.run(760); r.cell(target).Block != world.Floor {
		t.Error("the Break is still there")
	}
	c.got = nil
	r.run(2048 + 30*second)
	wantText(t, c.say("/machine"), "running: 1 chunk,")
	r.Close("Stopping.")
	for pos, chunk := range m.Chunks {
		if !chunk.Equal(new(world.Chunk)) {
			t.Errorf("something is left in %v", pos)
		}
	}
}

func TestABlockThatAimsAcrossABorderJoinsFromTheStart(t *testing.T) {
	m := new(nettest.Memory)
	m.Set(world.Pt(49, 5), block(world.Wirium, 0))
	m.Set(world.Pt(50, 5), block(world.Pumulty, 0))
	for x := 51; x < 70; x++ {
		m.Set(world.Pt(x, 5), block(world.Pushium, 0))
	}
	r := newRig(t, host.Config{Store: m})
	c := r.join("ann", here)
	wantText(t, c.say("/machine"), "2 chunks")
	c.do(world.Place{At: world.Pt(50, 5)})
	r.run(2)
	wantText(t, c.say("/machine"), "1 chunk,")
}

func TestAFarPensorFiresOnTheStepThatTheSimulationGives(t *testing.T) {
	for wait := range 2 { // so that the machine is needed in an even tick, and in an odd one
		m, pensor := new(nettest.Memory), world.Pt(300, 19)
		line(m, lineStart, 50) // which counts the steps
		line(m, world.Pt(0, 20), 5)
		m.Set(world.Pt(6, 20), block(world.Pumulty, 0))
		for x := 7; x < pensor.X; x++ {
			m.Set(world.Pt(x, 20), block(world.Pushium, 0))
		}
		m.Set(pensor, block(world.Pensor, 0))
		oracle, err := sim.FromChunks(world.Overhaul, m.Chunks)
		if err != nil {
			t.Fatal(err)
		}
		r := newRig(t, host.Config{Store: m})
		r.run(wait)
		r.join("ann", here)
		for range 30 {
			r.run(1)
			oracle.Step(r.lit(lineStart) - int(oracle.Tick()))
			if want, _ := oracle.Cell(pensor); r.cell(pensor) != want {
				t.Fatalf("after %d steps the Pensor is %+v, want %+v", oracle.Tick(), r.cell(pensor), want)
			}
		}
		if oracle.Tick() < 15 {
			t.Errorf("the machine took only %d steps", oracle.Tick())
		}
	}
}

// testdata/killed was left by the first release when it was killed, with a player on the
// plate at (1, 0) and a ring of gates across a border. Never change it to suit the code.
func TestAWorldThatWasKilledOpensWithItsPlateReleased(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/killed")); err != nil {
		t.Fatal(err)
	}
	disk, err := store.Open(dir, store.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer disk.Close()
	r, door := newRig(t, host.Config{Store: disk}), world.Pt(2, 0)
	if !r.cell(door).Open() {
		t.Fatal("the door was not saved open")
	}
	c := r.join("ann", here)
	if r.run(4); r.cell(door).Open() {
		t.Error("the door stays open with nobody on its plate")
	}
	wantText(t, c.say("/machine"), "running: 2 chunks")
}

func TestAPlayerWhoArrivesBeforeTheChunkPressesItsPlate(t *testing.T) {
	underBothRules(t, func(t *testing.T, m *nettest.Memory) {
		m.Set(world.Pt(0, 0), block(world.Plate, 0))
		m.Set(world.Pt(1, 0), block(world.Door, 0))
		r := newRig(t, host.Config{Store: m})
		r.join("ann", here)
		if r.run(4); !r.cell(world.Pt(1, 0)).Open() {
			t.Error("the door is shut")
		}
		r = r.restart()
		r.console("keep 0 0")
		if r.run(4); r.cell(world.Pt(1, 0)).Open() {
			t.Error("the door is open after a clean stop, with nobody there")
		}
	})
}

func TestABorderCostsOnlyTheSignalsThatCrossIt(t *testing.T) {
	m := new(nettest.Memory)
	line(m, lineStart, 300)
	for y := 20; y < 60; y++ { // along the inside of the last held chunk's edge
		m.Set(world.Pt(127, y), block(world.PNAND, world.South))
	}
	m.Set(world.Pt(127, 19), block(world.Wall, 0))
	r := newRig(t, host.Config{Store: m})
	c := r.connect(from(here))
	c.send(msg.Login{Name: "ann", Version: msg.Version2, Auth: msg.AllCapabilities.Offer()})
	r.run(320)
	if patches := receivedInputs[engine.SetParam](c); r.lit(lineStart) != 300 || len(patches) != 1 {
		t.Errorf("one signal crossed, and the client was sent %v", patches)
	}
}
