package host_test

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"testing"
	"time"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/nettest"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

var bothRules = []world.Rules{world.Overhaul, world.Classic}

// pushiumMachine returns a world whose clock drives a Pumulty, which makes an ever
// longer row of pushium that runs into the next chunk. No two steps are alike.
func pushiumMachine(rules world.Rules) *nettest.Memory {
	m := &nettest.Memory{Saved: store.Settings{Rules: rules}}
	blocks := map[rune]world.Block{'#': world.Wall, '>': world.PNAND, '+': world.Wirium, 'M': world.Pumulty}
	for y, row := range []string{
		" #     ",
		"#>++++M",
		" +++   ",
	} {
		for x, char := range row {
			if block, ok := blocks[char]; ok {
				m.Set(world.Pt(54+x, 5+y), world.Cell{}.With(block, block.DefaultLook()))
			}
		}
	}
	return m
}

func (r *rig) originChunk() *world.Chunk { return r.World().Chunk(world.ChunkPos{}) }

func TestBackUndoesEveryStepAndKeepsEdits(t *testing.T) {
	for _, rules := range bothRules {
		r := newRig(t, host.Config{Store: pushiumMachine(rules)})
		c := r.joinAsOwner("ann")
		// Steps from before the pause can be taken back too, however long it lasts.
		var states []*world.Chunk
		note := func() {
			if len(states) == 0 || !r.originChunk().Equal(states[len(states)-1]) {
				states = append(states, r.originChunk())
			}
		}
		for range 60 {
			r.run(1)
			note()
		}
		c.say("/pause")
		r.run(10 * second)
		for range 5 {
			wantText(t, c.say("/step"), "")
			note()
		}
		if len(states) < 25 {
			t.Fatalf("%v: the machine has only %d states", rules, len(states))
		}

		edit := world.Pt(20, 20)
		c.build(edit.X, edit.Y)
		wantState := func(i int) {
			t.Helper()
			want := states[i].Clone()
			want.Set(edit, world.Cell{}.With(world.Wall, world.Wall.DefaultLook()))
			for at, cell := range want.Diff(r.originChunk()) {
				t.Fatalf("%v: state %d has %+v at %v, want %+v", rules, i, cell, at, want.Cell(at))
			}
		}
		for i := len(states) - 2; i >= 0; i-- {
			wantText(t, c.say("/back"), "")
			wantState(i)
		}
		c.say("/step 20")
		wantState(20)

		// What a step changed and a player then built over stays as the player left it.
		c.build(56, 6)
		wantText(t, c.say("/back 120"), "No earlier step is kept")
		if r.run(2 * second); r.cell(world.Pt(56, 6)).Block != world.Wall || r.cell(world.Pt(61, 6)).HasPushium() {
			t.Errorf("%v: going back lost an edit, or did not go back", rules)
		}
	}
}

func TestSpeed(t *testing.T) {
	for rules, normal := range map[world.Rules]float64{world.Overhaul: 30, world.Classic: 10} {
		r := newRig(t, host.Config{Store: pushiumMachine(rules)})
		for _, speed := range []float64{0.125, 0.25, 0.5, 1.5, 2, 8, 16, 1} {
			r.console("pause")
			r.console(fmt.Sprint("speed ", speed))
			if got := r.World().Settings().StepsPerSecond(); math.Abs(got-speed*normal) > 1e-6 {
				t.Errorf("%v at speed %v takes %v steps a second", rules, speed, got)
			}
		}
	}
}

func TestVersion1KeepsTheNormalPace(t *testing.T) {
	r := newRig(t, host.Config{})
	normal := func() {
		t.Helper()
		if s := r.World().Settings(); s.StepsPerSecond() != 30 || s.Phase != uint8(r.Now()&1) {
			t.Fatalf("the settings are %+v before tick %d", s, r.Now())
		}
	}
	owner := r.joinAsOwner("ann")
	owner.say("/step 2")
	r.connect(from(here)).send(msg.Login{Name: "old", Version: msg.Version1})
	r.run(2)
	normal()
	wantText(t, owner.chat(), "normal pace again")
	for _, line := range []string{"/pause", "/step", "/back", "/speed 2"} {
		wantText(t, owner.say(line), "cannot change while old is here")
		normal()
	}
}

func TestTypedPaceCommands(t *testing.T) {
	for _, link := range []nettest.LinkKind{nettest.Overhaul2, nettest.Delta(nettest.Faults{Loss: 0.1})} {
		g := nettest.NewGame(1, host.Config{Store: pushiumMachine(world.Overhaul)})
		ann, bob := g.Join(link, replica.Config{Name: "ann"}, 0), g.Join(link, replica.Config{Name: "bob"}, 0)
		g.Run(2 * second)
		g.Host.Command("op ann")
		g.Run(second)
		do := func(p *nettest.Player, command world.Command, wantSteps float64, want ...world.Event) {
			t.Helper()
			p.TakeEvents()
			err := p.Do(command)
			g.Run(second)
			if got, steps := p.TakeEvents(), p.Status().StepsPerSecond; err != nil || steps != wantSteps || !reflect.DeepEqual(got, want) {
				t.Errorf("%s: %#v gave %v, %v steps a second and %+v; want %v and %+v", link.Name, command, err, steps, got, wantSteps, want)
			}
		}
		refused := func(p *nettest.Player, command world.Command, wantSteps float64, reason string) {
			t.Helper()
			do(p, command, wantSteps, world.Refused{Command: command, Reason: reason})
		}
		refused(bob, world.Pause{Paused: true}, 30, "Only an operator can pause, step or change the speed.")
		refused(ann, world.Speed{Factor: 17}, 30, "The speed must be from 0.125 to 16, or max.")
		refused(ann, world.Step{}, 30, "The count must be from 1 to 120.")
		do(ann, world.Pause{Paused: true}, 0)
		if told := bob.TakeEvents(); len(told) != 1 || told[0].(world.Chat).Text != "The blocks are paused." {
			t.Errorf("%s: the other player was told %+v", link.Name, told)
		}
		paused := msg.Sum(ann.View().Chunk(world.ChunkPos{}))
		for _, count := range []int{3, -3} {
			do(ann, world.Step{Count: count}, 0)
			if same := msg.Sum(ann.View().Chunk(world.ChunkPos{})) == paused; same != (count < 0) {
				t.Errorf("%s: after %d steps, the chunk is as it was paused: %v", link.Name, count, same)
			}
		}
		do(ann, world.Speed{Factor: 0.5}, 15)
		do(ann, world.Pause{Paused: true}, 0)
		do(ann, world.Pause{}, 15)
	}
}

func TestTypedPaceCommandsNeedTheCapability(t *testing.T) {
	g := nettest.NewGame(1, host.Config{Store: new(nettest.Memory)})
	p := g.Join(nettest.Overhaul1, replica.Config{}, 0)
	g.Run(second)
	err := p.Do(world.Pause{Paused: true})
	if g.Run(second); !errors.Is(err, errors.ErrUnsupported) || p.Err != nil {
		t.Errorf("Do gave %v, and the link %v", err, p.Err)
	}
}

func TestClientsStayExactThroughCommands(t *testing.T) {
	for i, rules := range bothRules {
		g := nettest.NewGame(uint64(i), host.Config{Store: pushiumMachine(rules)})
		audit := nettest.NewAudit(g)
		for _, name := range []string{"ann", "bob"} {
			p := g.Join(nettest.Overhaul2, replica.Config{Name: name}, 80*time.Millisecond)
			g.Run(20)
			audit.Add(p)
		}
		g.Host.Command("op ann")
		lines := []string{
			"/pause", "/step", "/step 20", "/back", "/back 9", "/speed 4", "/speed 0.25", "/tp 58 8", "/fetch bob",
			"/lock", "/unlock", "/raycast", "/setspawn", "/op bob", "/deop bob",
		}
		for range 400 {
			if g.Rand.IntN(4) == 0 {
				_ = g.Players[0].Do(world.Say{Text: lines[g.Rand.IntN(len(lines))]})
			}
			for _, p := range g.Players { // a step may be blocked, which does not matter
				_ = p.Do(world.Move{Dir: world.Dir(g.Rand.IntN(4))})
				_ = p.Do(world.Place{At: world.Pt(61+g.Rand.IntN(6), 6), Block: world.Floor})
			}
			g.Run(1)
		}
		if err := audit.Finish(); err != nil {
			t.Errorf("%v: %v", rules, err)
		}
	}
}
