package host_test

import (
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/nettest"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

// A clockRig is a rig whose clock the test sets.
type clockRig struct {
	*rig
	memory *nettest.Memory
	clock  *time.Time
}

func newClockRig(t testing.TB, settings store.Settings) clockRig {
	memory, clock := &nettest.Memory{Saved: settings}, new(time.Unix(1e9, 0))
	return clockRig{newRig(t, host.Config{Store: memory, Clock: func() time.Time { return *clock }}), memory, clock}
}

func (w clockRig) wait(d time.Duration) { *w.clock = w.clock.Add(d) }

// await runs a line from the console, and ticks until it answers.
func (r *rig) await(line string) string {
	var answer *string
	r.Console(line, func(replies []string) { answer = new(strings.Join(replies, "\n")) })
	for range 200 * second {
		if r.run(1); answer != nil {
			return *answer
		}
	}
	r.t.Fatalf("%s got no answer", line)
	return ""
}

// placeRow places a block for each letter, eastwards from a point: a wall, a door, pushium or floor.
func (c *client) placeRow(x, y int, letters string) {
	for i, letter := range letters {
		if b, ok := map[rune]world.Block{'W': world.Wall, 'D': world.Door, 'P': world.Pushium}[letter]; ok {
			c.do(world.Place{At: world.Pt(x+i, y), Block: b, Look: b.DefaultLook()})
		} else if letter == '.' {
			c.do(world.Place{At: world.Pt(x+i, y)})
		}
	}
	c.rig.run(2)
}

func (r *rig) wantRow(x, y int, want string) {
	r.t.Helper()
	got := ""
	for i := range len(want) {
		if cell := r.cell(world.Pt(x+i, y)); cell.HasPushium() {
			got += "P"
		} else {
			got += map[world.Block]string{world.Wall: "W", world.Door: "D", world.Floor: "."}[cell.Block]
		}
	}
	if got != want {
		r.t.Errorf("the row at %d, %d is %s, want %s", x, y, got, want)
	}
}

func TestHistoryShowsWhoWhenAndWhat(t *testing.T) {
	w := newClockRig(t, store.Settings{})
	ann, mal := w.join("ann", here), w.join("mal", here)
	ann.placeRow(1, 0, "WP")
	w.wait(25 * time.Hour)
	mal.do(world.Dress{Name: "bob"})
	mal.placeRow(1, 0, ".")
	mal.do(world.Move{Dir: world.East}, world.Move{Dir: world.East})
	w.run(2)
	w.wait(90 * time.Second)
	wantText(t, ann.say("/history 1 0"), "1m30s ago, bob (joined as mal) placed floor, was wall\n1d1h ago, ann placed wall, was floor")
	wantText(t, mal.say("/history"), "pushed: floor, was pushium on floor")
	wantText(t, w.await("history 7 7"), "no edit at (7, 7)")
	wantText(t, w.await("history"), "Usage: /history [X Y]")
}

func TestRollbackAndRestore(t *testing.T) {
	w := newClockRig(t, store.Settings{})
	ann, mal := w.join("ann", here), w.join("mal", here)
	ann.placeRow(1, 0, "PP")
	ann.placeRow(0, 5, "WWWWW")
	mal.placeRow(0, 5, "D")
	w.wait(2 * time.Hour)
	mal.placeRow(0, 5, " ...  W")
	mal.placeRow(0, 5, "  D")
	mal.do(world.Move{Dir: world.East}, world.Move{Dir: world.East})
	ann.placeRow(0, 5, "   D")
	w.wantRow(1, 0, "..PP")

	wantText(t, w.await("rollback mal 1h 0 6 5"), "Rolled back 1 cell edited by mal in (6, 5) to (6, 5).")
	wantText(t, w.await("rollback MAL 1h"), "Rolled back 6 cells edited by mal. Left 1 cell that someone has edited since.")
	w.wantRow(1, 0, "PP..")
	w.wantRow(0, 5, "DWWDW..")
	wantText(t, w.await("rollback mal 1h"), "Rolled back 0 cells")
	wantText(t, w.await("history 1 5"), "rollback of mal: wall, was floor")

	ann.placeRow(0, 5, " D")
	w.rig = w.restart()
	wantText(t, w.await("restore"), "Restored 5 cells. Left 1 cell")
	w.wantRow(1, 0, "..PP")
	w.wantRow(0, 5, "DDDDW..")
	wantText(t, w.await("restore"), "Restored 0 cells")
}

func TestRollbackKnowsWhoAPlayerIs(t *testing.T) {
	w := newClockRig(t, store.Settings{})
	join := func(name string) *client {
		origin := from(elsewhere)
		origin.Key = "SHA256:one home"
		defer w.run(3)
		return w.logIn(name, origin)
	}
	mal, bot := join("Mal Smith"), join("bot")
	mal.placeRow(1, 1, "W")
	mal.do(world.Dress{Name: "angel"})
	mal.placeRow(1, 1, " W")
	bot.placeRow(1, 1, "  W")
	mal.Disconnect("gone")
	for _, name := range []string{"Mal Smith", `"mal smith"`, "angel", "аngel"} { // the last has a Cyrillic letter
		wantText(t, w.await("rollback "+name+" 1m"), "Not rolled back, but with the same key: bot")
		w.wantRow(1, 1, "..W")
		wantText(t, w.await("restore"), "Restored 2 cells.")
	}
}

func TestRollbackMistakesAreExplained(t *testing.T) {
	w := newClockRig(t, store.Settings{})
	for line, want := range map[string]string{
		"rollback": "Usage", "rollback mal": "Usage", "rollback mal 5": "duration must be", "rollback mal -1h": "duration must be",
		"rollback mal 0s": "duration must be", "rollback mal 1h -3": "radius must be", "rollback mal 1h 3 4": "Usage",
		`rollback "mal 1h`: "in quotes", "rollback mal 999999999999999999999w": "Rolled back 0", "rollback mal 1d12h": "Rolled back 0",
		"restore": "no rollback", "restore mal": "Usage",
	} {
		wantText(t, w.await(line), want)
	}
}

func TestRollbackOfBlocksWhoseLookTheRulesChange(t *testing.T) {
	w := newClockRig(t, store.Settings{Rules: world.Classic, EveryTick: true})
	ann, mal := w.join("ann", here), w.join("mal", here)
	east, _ := world.PNAND.Pointing(world.East)
	wire := func(x, y int) world.Place {
		return world.Place{At: world.Pt(x, y), Block: world.Wirium, Look: world.Look{Char: 197, Color: 4}}
	}
	gate := world.Place{At: world.Pt(2, 2), Block: world.PNAND, Look: world.Look{Char: east, Color: 0x17}}
	ann.do(wall(1, 2), gate, wire(3, 2), wire(4, 2))
	w.run(10)
	want := w.World().Chunk(world.ChunkPos{})
	gate.At = world.Pt(1, 3)
	mal.do(world.Place{At: world.Pt(2, 2)}, wire(3, 3), wire(2, 3), gate)
	w.run(10)
	wantText(t, w.await("rollback mal 1m"), "Rolled back 4 cells")
	w.run(30)
	for at, cell := range want.Diff(w.World().Chunk(world.ChunkPos{})) {
		t.Errorf("%v is %+v, and was %+v", at, cell, want.Cell(at))
	}
}

func TestRollbackLoadsLandWithinTheBudgetAndYieldsToBuilders(t *testing.T) {
	const budget, places = 40, 60
	w := newClockRig(t, store.Settings{MaxChunks: budget})
	mal := w.join("mal", here)
	mal.placeRow(1, 1, "WW")
	for i := 1; i <= places; i++ {
		mal.send(msg.Want{Y: -3 * i})
		w.run(5)
		mal.placeRow(0, -3*i*world.ChunkSize, "W")
		mal.send(msg.Drop{Y: -3 * i})
		w.run(5)
	}
	w.rig = w.restart()
	ann, op := w.join("ann", here), w.logIn("op", host.Origin{Owner: true})
	w.run(3)
	op.got = nil
	op.do(world.Say{Text: "/rollback mal 1h"})
	op.send(msg.Sync{})
	ann.placeRow(1, 1, "D")
	wantText(t, w.await("restore"), "under way")
	for ticks := 0; len(received[msg.Synced](op)) == 0; ticks++ {
		if w.run(1); ticks > 60*second {
			t.Fatal("the rollback does not end")
		}
	}
	wantText(t, op.chat(), "Rolled back 61 cells edited by mal. Left 1 cell")
	w.wantRow(1, 1, "D.")
	for i := 1; i <= places; i++ {
		w.wantRow(0, -3*i*world.ChunkSize, ".")
	}
}

// Late commands reorder edits that are already saved. Whenever the server might be
// killed, the saved history must still lead exactly to the saved chunks.
func TestTheSavedHistoryAlwaysDescribesTheSavedChunks(t *testing.T) {
	w, random := newClockRig(t, store.Settings{}), rand.New(rand.NewPCG(1, 2))
	players := []*client{w.join("ann", here), w.join("bob", here), w.join("mal", here)}
	arena := world.Around(world.Point{}, 2)
	w.run(second)
	for tick := range 400 {
		for i, c := range players {
			b := []world.Block{world.Floor, world.Floor, world.Wall, world.Pushium}[random.IntN(4)]
			var command world.Command = world.Place{At: arena.Min.Add(world.Pt(random.IntN(5), random.IntN(5))), Block: b, Look: b.DefaultLook()}
			if d := world.Dir(random.IntN(4)); random.IntN(2) == 0 && arena.Contains(c.object().At.Step(d)) {
				command = world.Move{Dir: d}
			}
			c.Receive(msg.Packet{Stamp: uint8(w.Now()) - uint8(7*i), Command: command})
		}
		if tick%50 == 49 {
			w.Command([]string{"rollback mal 1h", "restore"}[tick/50%2])
		}
		w.run(1)
		cells := map[world.Point]world.Cell{}
		for _, e := range w.memory.Edits {
			if cells[e.At] != e.Before {
				t.Fatalf("tick %d: the edit %+v follows one that left %+v", tick, e, cells[e.At])
			}
			cells[e.At] = e.After
		}
		for at := range arena.Grow(5).Points() {
			if chunk, _ := w.memory.Load(at.Chunk()); chunk.Cell(at) != cells[at] {
				t.Fatalf("tick %d: %v is saved as %+v, and its history ends with %+v", tick, at, chunk.Cell(at), cells[at])
			}
		}
	}
	if len(w.memory.Edits) < 400 {
		t.Errorf("only %d edits were made", len(w.memory.Edits))
	}
}
