package nettest

import (
	"slices"
	"testing"
	"time"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
	"github.com/px64/px64/world/store"
)

func bothVersions(t *testing.T, test func(*testing.T, LinkKind)) {
	for _, w := range []LinkKind{Overhaul1, Overhaul2} {
		t.Run(w.Name, func(t *testing.T) { test(t, w) })
	}
}

func arrive(t *testing.T, g *Game, w LinkKind, delay time.Duration) *Player {
	t.Helper()
	p := g.Join(w, replica.Config{Name: "p"}, delay)
	for range 200 {
		if g.Run(1); p.Ready() {
			return p
		}
	}
	t.Fatalf("the player never arrived: %v", p.Err)
	return nil
}

func (p *Player) must(t *testing.T, commands ...world.Command) {
	t.Helper()
	for _, c := range commands {
		if err := p.Do(c); err != nil {
			t.Fatalf("%+v: %v", c, err)
		}
	}
}

func build(x, y int, b world.Block) world.Place {
	return world.Place{At: world.Pt(x, y), Block: b, Look: b.DefaultLook()}
}

func cellAt(v world.View, x, y int) world.Cell {
	cell, _ := v.Cell(world.Pt(x, y))
	return cell
}

func TestOwnActsNeedNoRoundTrip(t *testing.T) {
	bothVersions(t, func(t *testing.T, w LinkKind) {
		g := NewGame(1, host.Config{Store: new(Memory)})
		p := arrive(t, g, w, 300*time.Millisecond)
		p.must(t, build(1, 0, world.Plate), build(2, 0, world.Door), world.Move{Dir: world.East})
		if self, _ := p.View().Object(world.Self); self.At != world.Pt(1, 0) {
			t.Errorf("the player is at %v straight after its step", self.At)
		}
		g.Run(4)
		if !cellAt(p.View(), 2, 0).Open() || cellAt(g.Host.World(), 2, 0).Block == world.Door {
			t.Error("the door should be open on the client before the host has received of it")
		}
		g.Run(90)
		if status := p.Status(); !cellAt(g.Host.World(), 2, 0).Open() || status.Rewinds > 0 || status.RoundTrip < 600*time.Millisecond {
			t.Errorf("the host has %+v, and the status is %+v", cellAt(g.Host.World(), 2, 0), status)
		}
	})
}

func TestARefusedPlacementIsUndone(t *testing.T) {
	bothVersions(t, func(t *testing.T, w LinkKind) {
		g := NewGame(1, host.Config{Store: &Memory{Saved: store.Settings{Protected: []store.Area{store.NewArea(world.Area(5, 5, 1, 1))}}}})
		p := arrive(t, g, w, 100*time.Millisecond)
		p.must(t, build(5, 5, world.Wall))
		g.Run(30)
		told := slices.ContainsFunc(p.TakeEvents(), func(e world.Event) bool {
			_, refused := e.(world.Refused)
			_, chat := e.(world.Chat)
			return refused || chat
		})
		if cell := cellAt(p.View(), 5, 5); cell != (world.Cell{}) || !told {
			t.Errorf("the cell is %+v; the player was told: %v", cell, told)
		}
	})
}

func TestAChecksumRepairsWhatNothingElseWould(t *testing.T) {
	g := NewGame(1, host.Config{Store: new(Memory)})
	p := arrive(t, g, Overhaul2, 50*time.Millisecond)
	p.Timeline().AddAfter(p.Timeline().Now(), engine.SetBlock(build(9, 9, world.Wall)))
	g.Run(11 * world.TicksPerSecond)
	if cell, repairs := cellAt(p.View(), 9, 9), p.Status().Repairs; cell.Block != world.Floor || repairs != 1 {
		t.Errorf("the cell is %+v after %d repairs", cell, repairs)
	}
}

func TestALongWalkHoldsBoundedChunks(t *testing.T) {
	if testing.Short() {
		t.Skip("a long game, on one goroutine")
	}
	bothVersions(t, func(t *testing.T, w LinkKind) {
		g := NewGame(1, host.Config{Store: new(Memory)})
		p := arrive(t, g, w, 0)
		audit := NewAudit(g)
		g.Run(1)
		audit.Add(p)
		for self, _ := p.View().Object(world.Self); self.At.X < (msg.MaxHeld+20)*world.ChunkSize; g.Run(1) {
			p.Want(self.At.Chunk().Step(world.East))
			p.Drop(self.At.Chunk().Step(world.West))
			for p.Do(world.Move{Dir: world.East}) == nil {
			}
			self, _ = p.View().Object(world.Self)
		}
		if err := audit.Finish(); err != nil {
			t.Error(err)
		}
		held, loaded := len(slices.Collect(p.View().Chunks())), len(slices.Collect(g.Host.World().Chunks()))
		if limit := map[int]int{1: msg.MaxHeld, 2: 20}[w.Version]; held > limit || loaded > 3*limit+12 { // with those north and south
			t.Errorf("the client holds %d chunks and the host has %d, want %d held at most", held, loaded, limit)
		}
	})
}

// So much is running that the host cannot afford to go back as far as one player is late.
func TestAVeryLatePlayerInABusyWorld(t *testing.T) {
	if testing.Short() {
		t.Skip("a long game, on one goroutine")
	}
	bothVersions(t, func(t *testing.T, w LinkKind) {
		m, busy := new(Memory), world.Around(world.Pt(0, 0), 2*world.ChunkSize)
		for y := 1; y < world.ChunkSize-1; y += 3 { // a column of clocks
			for offset, b := range map[world.Point]world.Block{
				{X: -1}: world.Wall, {Y: -1}: world.Wall, {}: world.PNAND,
				{X: 1}: world.Wirium, {X: 1, Y: 1}: world.Wirium, {Y: 1}: world.Wirium,
			} {
				m.Set(world.Pt(30, y).Add(offset), world.Cell{}.With(b, b.DefaultLook()))
			}
		}
		for pos := range busy.Chunks() {
			m.Chunks[pos] = m.Chunks[world.ChunkPos{}]
		}
		g := NewGame(1, host.Config{Store: m})
		p := arrive(t, g, w, 1900*time.Millisecond)
		for pos := range busy.Chunks() {
			p.Want(pos)
		}
		g.Run(8 * world.TicksPerSecond)
		for x := range 6 {
			p.must(t, build(x, 1, world.Plate), world.Move{Dir: world.South}, world.Move{Dir: world.East}, world.Move{Dir: world.North})
			g.Run(5)
		}
		g.Run(8 * world.TicksPerSecond)
		if w.Version == msg.Version2 && p.Status().Rewinds == 0 {
			t.Error("no command was moved to a later tick, so the world is not busy enough for this test")
		}
		g.Stalled = true
		g.Run(3 * world.TicksPerSecond)
		lead := p.Timeline().Now() - g.Host.Now()
		past := p.Timeline().RewindTo(g.Host.Now() - 1 + lead - world.Tick(int8(lead)))
		for pos := range past.Chunks() {
			if !past.Chunk(pos).Equal(g.Host.World().Chunk(pos)) {
				t.Errorf("%v differs", pos)
			}
		}
		if self, _ := past.Object(world.Self); p.Err != nil || self.At != world.Pt(6, 0) || p.Status().Repairs > 0 {
			t.Errorf("the player is at %v with %d repairs and error %v", self.At, p.Status().Repairs, p.Err)
		}
	})
}
