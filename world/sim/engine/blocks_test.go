package engine_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/px64/px64/render"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
	"github.com/px64/px64/world/sim/internal/grid"
)

// legend has a letter for each block type, in order of type. A sketch also has
// o for pushium, * for a bullet, S for a sticky Pusher and @ for the player.
const legend = ".#->+_DM^subcB%eHp?Xd"

// A strip is a world of one line of cells, which crosses a border between chunks.
type strip struct {
	*engine.World
	dir    world.Dir
	points []world.Point
}

// newStrip lays a sketch out in direction d. Whatever faces, faces that way.
func newStrip(rules world.Rules, d world.Dir, sketch string) strip {
	s := strip{World: engine.NewUnbounded(rules, nil), dir: d}
	at := world.Point{}.Step(d.Opposite()).Step(d.Opposite())
	for _, letter := range sketch {
		s.points = append(s.points, at)
		var cell world.Cell
		switch letter {
		case 'o':
			cell = cell.With(world.Pushium, world.Pushium.DefaultLook())
		case '*':
			cell.Bullet = 1 + uint8(d)
		case 'S':
			cell = cell.With(world.Pusher, world.Look{Color: 0x2E})
		case '@':
			s.Apply(engine.PutObject{Object: world.Object{ID: 1, Kind: world.KindPlayer, Flags: world.PlayerFlags, Health: world.FullHealth, At: at}})
		default:
			b := world.Block(strings.IndexRune(legend, letter))
			look := b.DefaultLook()
			if char, faces := b.Pointing(d); faces {
				look.Char = char
			}
			cell = cell.With(b, look)
		}
		s.Apply(engine.SetCell{At: at, Cell: cell})
		at = at.Step(d)
	}
	return s
}

// play follows a script: a dot is a step of the blocks, w and b walk forward and
// back, f fires, and x erases the first cell. It returns the sounds.
func (s strip) play(script string) (sounds []world.Sound) {
	commands := map[rune]world.Command{
		'w': world.Move{Dir: s.dir}, 'b': world.Move{Dir: s.dir.Opposite()},
		'f': world.Shoot{Dir: s.dir}, 'x': world.Place{At: s.points[0]},
	}
	for _, letter := range script {
		if letter != '.' {
			s.Apply(engine.Act{Actor: 1, Command: commands[letter]})
			continue
		}
		for _, f := range s.Step().Feedback {
			sounds = append(sounds, f.Sound)
		}
	}
	return sounds
}

// sketch draws the strip, with the charge in hexadecimal in place of each charged wire.
func (s strip) sketch() (sketch string) {
	player, present := s.Object(1)
	for _, at := range s.points {
		switch cell, _ := s.Cell(at); {
		case present && player.At == at:
			sketch += "@"
		case cell.Bullet != 0:
			sketch += "*"
		case cell.HasPushium():
			sketch += "o"
		case cell.Open():
			sketch += "/"
		case cell.Block == world.Wirium && s.Rules().Charge(cell) > 0:
			sketch += fmt.Sprintf("%X", s.Rules().Charge(cell))
		default:
			sketch += string(legend[cell.Block])
		}
	}
	return sketch
}

func (s strip) cell(i int) world.Cell {
	cell, _ := s.Cell(s.points[i])
	return cell
}

func TestBlocks(t *testing.T) {
	overhaul, classic := bothRules[:1], bothRules[1:]
	for _, test := range []struct {
		name                 string
		rules                []world.Rules
		sketch, script, want string
	}{
		{"floor and roofs are walked on", bothRules, "@.^.", "www", "..^@"},
		{"a wall is not", bothRules, "@#", "w", "@#"},
		{"a wall inputs a gate on", bothRules, "#>-", "..", "#>E"},
		{"a gate feeds only where it points", bothRules, "->-", "..", "->-"},
		{"wire fades", bothRules, "#>----------------", "....................", "#>EDCBA987654321--"},
		{"wire drains slowly", overhaul, "#>--", "...x...", ".>CB"},
		{"wire drains at once", classic, "#>--", "...x...", ".>--"},
		{"a crossing fades", overhaul, "#>-+-", "....", "#>E+C"},
		{"a crossing refreshes", classic, "#>-+-", "....", "#>E+E"},
		{"a plate gives charge", bothRules, "@_-", "w...", ".@E"},
		{"a plate lets go", bothRules, "@_-", "w...b...", "@_-"},
		{"pushium holds a plate down", classic, "@o_-", "wb....", "@.oE"},
		{"pushium is too light for a plate", overhaul, "@o_-", "wb....", "@.o-"},
		{"a shut door is solid", bothRules, "@D", "w", "@D"},
		{"a door opens", bothRules, "@_D.", "w...ww", "._/@"},
		{"a row of pushium slides", bothRules, "@oo-#", "ww", ".@oo#"},
		{"a Pensor senses a push", bothRules, "@o.s-", "w...", ".@osE"},
		{"a Pensor's pulse ends", bothRules, "@o.s-", "w.....", ".@os-"},
		{"a Pumulty acts once", bothRules, "#>u..", ".....", "#>uo."},
		{"a Pumulty shoves", bothRules, "#>uoo..", "..", "#>uooo."},
		{"a Pumulty needs room", bothRules, "#>uo#", "..", "#>uo#"},
		{"a Cannona fires", classic, "#>c...", "...", "#>c.*."},
		{"a Cannona is only a wall", overhaul, "#>c...", "...", "#>c..."},
		{"bullets follow one another", classic, "**-..", "..", "..**."},
		{"a wall stops a bullet", classic, "*#.", "..", ".#."},
		{"a bullet breaks one Break", classic, "*%%", "...", "..%"},
		{"a player shoots", classic, "@...", "f.", "@.*."},
		{"nobody shoots", overhaul, "@...", "f.", "@..."},
		{"a Bullsor senses a bullet", classic, "*B-", "..", ".BE"},
		{"an Extend outlasts its input", classic, "#e-", "...x....", ".eE"},
		{"but not for ever", classic, "#e-", "...x.....", ".e-"},
		{"a Pusher shoves", classic, "#>p#o.", "..", "#>pH#o"},
		{"a Pusher draws back", classic, "#>p#.", "..x..", ".>p.#"},
		{"a sticky Pusher pulls", classic, "#>S#.", "..x..", ".>p#."},
		{"a Stop stays", classic, "#>p#X.", "..", "#>p#X."},
		{"a Dupe copies", classic, "#>d.", "..", "#>d>"},
	} {
		for _, rules := range test.rules {
			for _, d := range world.Dirs() {
				s := newStrip(rules, d, test.sketch)
				if s.play(test.script); s.sketch() != test.want {
					t.Errorf("%s, %v rules, going %v: %s became %s, want %s", test.name, rules, d, test.sketch, s.sketch(), test.want)
				}
			}
		}
	}
}

func TestBodderPaintsPushiumBeforeBlocks(t *testing.T) {
	for _, rules := range bothRules {
		wall, crate := newStrip(rules, world.North, "#>b#"), newStrip(rules, world.North, "#>bo")
		wall.play("..")
		crate.play("..")
		if paint := world.Bodder.DefaultLook(); wall.cell(3).Face != paint || crate.cell(3) != (world.Cell{Pushium: paint}) {
			t.Errorf("%v rules: painted %+v and %+v", rules, wall.cell(3), crate.cell(3))
		}
	}
}

func TestMeloderSoundsOnceAsItTurnsOn(t *testing.T) {
	for _, rules := range bothRules {
		s := newStrip(rules, world.West, "#>M")
		want := []world.Sound{{At: s.points[2], Block: world.Meloder, Note: 114, On: true}}
		if got := s.play("......"); !slices.Equal(got, want) {
			t.Errorf("%v rules: heard %v, want %v", rules, got, want)
		}
	}
}

func TestFiveBulletsSendAPlayerToTheSpawn(t *testing.T) {
	s := newStrip(world.Classic, world.East, "*****@")
	s.play("....")
	if o, _ := s.Object(1); o.Health != 1 || o.At != s.points[5] {
		t.Fatalf("after four hits the player is %+v", o)
	}
	s.play(".")
	if o, _ := s.Object(1); o.Health != world.FullHealth || o.At != (world.Point{}) {
		t.Errorf("after five hits the player is %+v", o)
	}
}

func TestBulletsPassPlayersWithoutPvP(t *testing.T) {
	s := newStrip(world.Classic, world.East, "*@.")
	s.Apply(engine.ChangeSettings(func(s *engine.Settings) { s.PvP = false }))
	s.play("..")
	if o, _ := s.Object(1); o.Health != world.FullHealth || s.sketch() != ".@*" {
		t.Errorf("the strip is %s, and the player has %d health", s.sketch(), o.Health)
	}
}

func TestObjectFlags(t *testing.T) {
	for _, test := range []struct {
		toggle               world.Flags // of a player's usual ones
		sketch, script, want string
	}{
		{world.NoClip, "@#o.", "www", ".#o@"},
		{world.CanPush, "@o.", "w", "@o."},
		{world.CanChainPush, "@o.o.", "ww", ".@oo."},
		{world.TriggersPlates, "@_-", "w...", ".@-"},
		{world.Solid, "#>uo@", "..", "#>uo@"},
		// These are for the screen, the chat and the server, and mean nothing to blocks.
		{world.Visible, "@o._-", "wwww", "..._@"},
		{world.Listed, "@o._-", "wwww", "..._@"},
		{world.NamedInChat, "@o._-", "wwww", "..._@"},
		{world.Admin, "@#", "w", "@#"},
	} {
		for _, rules := range bothRules {
			s := newStrip(rules, world.South, test.sketch)
			s.Apply(engine.ChangeObject{ID: 1, Change: func(o *world.Object) { o.Flags ^= test.toggle }})
			s.play(test.script)
			if s.sketch() != test.want || test.toggle == world.Solid && s.cell(4).HasPushium() {
				t.Errorf("flag %#x, %v rules: %s became %s, want %s", test.toggle, rules, test.sketch, s.sketch(), test.want)
			}
		}
	}
}

func TestOnlySolidObjectsBlockAMove(t *testing.T) {
	for flags, want := range map[world.Flags]string{0: ".@", world.Solid: "@."} {
		s := newStrip(world.Overhaul, world.East, "@.")
		s.Apply(engine.PutObject{Object: world.Object{ID: 2, Flags: flags, At: s.points[1]}})
		if s.play("w"); s.sketch() != want {
			t.Errorf("walking into an object with flags %#x gave %s, want %s", flags, s.sketch(), want)
		}
	}
}

func TestOnlyVisibleObjectsAreDrawn(t *testing.T) {
	look := world.KindPlayer.DefaultLook(0)
	for flags, want := range map[world.Flags]bool{0: false, world.Visible: true} {
		w := engine.NewUnbounded(world.Overhaul, map[world.ChunkPos]*world.Chunk{{}: {}})
		w.Apply(engine.PutObject{Object: world.Object{ID: 2, Flags: flags, Look: look}})
		if drawn := render.Compose(w, world.Area(0, 0, 1, 1)).At(world.Point{}).Look == look; drawn != want {
			t.Errorf("an object with flags %#x: drawn is %v", flags, drawn)
		}
	}
}

func TestAShoveHasALimit(t *testing.T) {
	for _, start := range []string{"..@", "#>u", "#>p"} {
		for length, want := range map[int]bool{grid.MaxPush: true, grid.MaxPush + 1: false} {
			s := newStrip(world.Classic, world.West, start+strings.Repeat("o", length)+".")
			if s.play("w.."); s.cell(3+length).HasPushium() != want {
				t.Errorf("%s and a row of %d: moved is %v", start, length, !want)
			}
		}
	}
}

func TestBulletsThatFlyOffForEverTakeBoundedMemory(t *testing.T) {
	s := newStrip(world.Classic, world.East, "*")
	s.Apply(engine.SetCell{At: s.points[0].Step(world.North), Cell: world.Cell{Block: world.Wall}})
	flown := 0
	for range 2000 {
		s.Step()
		held := slices.Collect(s.Chunks())
		if len(held) > 2 {
			t.Fatalf("one wall and one bullet take %d chunks", len(held))
		}
		flown += len(held) - 1
	}
	if flown < 1000 || flown > 1100 {
		t.Errorf("the bullet flew %d cells, want about 16 chunks", flown)
	}
}
