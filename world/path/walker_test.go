package path

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// scene returns a world at its usual pace that is drawn as text, with the player at
// @ and the goal at *. The drawing crosses a border between chunks.
func scene(rules world.Rules, drawing string) (w *engine.World, goal Goal) {
	s := held(world.Area(-64, -64, 256, 128))
	s.RuleSet, s.Cast = rules, map[world.ID]world.Object{}
	blocks := map[rune]world.Block{'#': world.Wall, 'D': world.Door, 'o': world.Plate, '+': world.Wirium}
	for y, line := range strings.Split(drawing, "\n") {
		for x, r := range strings.TrimLeft(line, "\t") {
			p := world.Pt(x-4, y-3)
			switch d := strings.IndexRune("<>^v", r); {
			case r == '@':
				s.Cast[world.Self] = world.Object{ID: world.Self, Kind: world.KindPlayer, Flags: world.PlayerFlags, At: p}
			case r == '*':
				goal.At = p
			case d >= 0:
				char, _ := world.PNAND.Pointing(world.Dir(d))
				set(s, p, world.Cell{}.With(world.PNAND, world.Look{Char: char, Color: 0x0C}))
			default:
				set(s, p, world.Cell{}.With(blocks[r], blocks[r].DefaultLook()))
			}
		}
	}
	return engine.NewFromView(s, engine.DefaultSettings(rules, 0)), goal
}

// walk runs a walker to its goal, and returns how many steps it took. It misses each
// tick whose number is a multiple of skip, as it would on a busy machine.
func walk(t *testing.T, w *engine.World, goal Goal, skip int) (steps int, err error) {
	var walker Walker
	for tick := 1; tick < 5000; tick++ {
		if self, _ := w.Object(world.Self); goal.Met(self.At) {
			return steps, nil
		}
		if tick%skip != 0 {
			walker.Observe(w)
			d, moving, err := walker.Next(goal)
			if err != nil {
				return steps, err
			}
			if moving && w.Apply(engine.Act{Actor: world.Self, Command: world.Move{Dir: d}}).Failed {
				t.Fatalf("step %d went %v into something", steps, d)
			} else if moving {
				steps++
			}
		}
		w.Step()
	}
	return steps, errors.New("it is still walking")
}

func TestWalkerGetsThroughDoors(t *testing.T) {
	for name, c := range map[string]struct {
		drawing  string
		maxSteps int // or 0 for no way
	}{
		"a plate in front": {`
			    ###
			@  oD*#
			    ###`, 5},
		"three in a row": {`
			   #########
			@ oD.oDoD.*#
			   #########`, 10},
		"a plate to one side": {`
			  o++
			    +###
			@   +D*#
			     ###`, 16},
		"a plate in another room": {`
			########
			#o+++++#
			##D###+####
			#.o..#+D.*#
			#@.....####
			########`, 20},
		"a clock": {`
			 #
			+>++++###
			+#+  +D*#
			+++   ###
			@`, 12},
		"two doors on one clock": {`
			 #
			+>+++++++
			+#+  +##+##
			+++  +D.D*#
			@     #####`, 14},
		"a dead door and a live one": {`
			  ###
			@ D*Do
			  ###`, 11},
		"a door that saves a long way": {strings.Repeat("   #\n", 30) + "@ oD *\n" + strings.Repeat("   #\n", 30), 5},
		"a dead door in a long wall":   {strings.Repeat("   #\n", 30) + "@  D *\n" + strings.Repeat("   #\n", 30), 67},
		"a far door": {fmt.Sprintf(`
			%[1]s  ###
			@%[1]soD*#
			%[1]s  ###`, strings.Repeat(" ", 150)), 153},
		"no plate": {`
			   ###
			@  D*#
			   ###`, 0},
		"plates that do nothing": {`
			o o o  #####
			 o@o o D.o*#
			o o o  #####`, 0},
		"the second door is dead": {`
			   #####
			@ oD.D*#
			   #####`, 0},
	} {
		for _, rules := range []world.Rules{world.Overhaul, world.Classic} {
			for _, skip := range []int{9999, 4} {
				w, goal := scene(rules, c.drawing)
				steps, err := walk(t, w, goal, skip)
				if steps > c.maxSteps || (c.maxSteps == 0) != errors.Is(err, ErrNoWay) || c.maxSteps > 0 && err != nil {
					t.Errorf("%s, %v rules, skipping each %d: %d steps, %v", name, rules, skip, steps, err)
				}
				if c.maxSteps == 0 {
					break // missed ticks cannot matter to a walker that never starts
				}
			}
		}
	}
}

func TestPlanningIsBounded(t *testing.T) {
	row := strings.Repeat("o ", 20) + "\n"
	w, goal := scene(world.Overhaul, strings.Repeat(row, 20)+"@\n"+strings.Repeat("DDDDDDDDDDDDD\n", 6)+"DDDDDD*DDDDDD\n"+strings.Repeat("DDDDDDDDDDDDD\n", 6))
	if steps, err := walk(t, w, goal, 9999); steps > 0 || !errors.Is(err, ErrNoWay) {
		t.Errorf("%d steps, %v", steps, err)
	}
}

func TestWalkerGivesUpWhenDoorsTakeTurns(t *testing.T) {
	// A corridor has a door at each end, and whichever is nearer to the walker shuts.
	v := held(world.Area(0, 0, 1, 1))
	for p := range world.Area(10, 9, 8, 3).Points() {
		if p.Y != 10 {
			set(v, p, world.Cell{Block: world.Wall})
		}
	}
	var w Walker
	at := world.Pt(13, 10)
	for range 1000 {
		shut, open := world.Pt(10, 10), world.Pt(17, 10)
		if at.X > 13 {
			shut, open = open, shut
		}
		set(v, shut, world.Cell{Block: world.Door})
		set(v, open, world.Cell{})
		v.Cast = map[world.ID]world.Object{world.Self: {ID: world.Self, At: at}}
		w.Observe(v)
		d, moving, err := w.Next(Goal{At: world.Pt(13, 20)})
		if errors.Is(err, ErrNoWay) && len(w.replans) == 2 {
			return
		} else if err != nil || !moving {
			t.Fatalf("at %v: %v", at, err)
		}
		at = at.Step(d)
	}
	t.Fatal("it still walks back and forth")
}
