package host_test

import (
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/nettest"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

// memoryWorlds is worlds that need no disk.
type memoryWorlds struct {
	stores        map[string]host.Store
	open, deleted map[string]bool
}

func newWorlds(stores map[string]host.Store) *memoryWorlds {
	return &memoryWorlds{stores, map[string]bool{}, map[string]bool{}}
}

func (m *memoryWorlds) Names() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(m.stores)), func(name string) bool { return m.deleted[name] })
}

func (m *memoryWorlds) Add(name string, rules world.Rules) (bool, error) {
	m.stores[name] = &nettest.Memory{Saved: store.Settings{Rules: rules}}
	return false, nil
}

func (m *memoryWorlds) Delete(name string) error { m.deleted[name] = true; return nil }
func (m *memoryWorlds) Close(name string)        { delete(m.open, name) }

func (m *memoryWorlds) Open(name string) (host.Store, error) {
	m.open[name] = true
	return m.stores[name], nil
}

func worldAt(rules world.Rules, x, y int) *nettest.Memory {
	return &nettest.Memory{Saved: store.Settings{Rules: rules, Spawn: world.Pt(x, y)}}
}

func town() *memoryWorlds {
	return newWorlds(map[string]host.Store{
		"yard": worldAt(world.Overhaul, 70, 5), "arena": worldAt(world.Classic, 2, 0), "$vault": worldAt(world.Overhaul, 1, 1),
	})
}

// where returns the world that a client's player is in, and its place there.
func (c *client) where() string {
	for _, name := range append(c.rig.config.Worlds.Names(), store.MainWorld) {
		if h := c.rig.RunningWorld(name); h != nil {
			if o, ok := h.World().Object(c.ID()); ok {
				return fmt.Sprintf("%s %d %d", name, o.At.X, o.At.Y)
			}
		}
	}
	return "nowhere"
}

// travel gives a command, and returns the chat of the time that a move takes.
func (c *client) travel(line string) string {
	c.say(line)
	c.rig.run(6)
	return c.chat()
}

// Players hop between worlds of both rules while they walk and build. Each must end with exactly its world.
func TestClientsMatchTheirWorldAfterAnyMoves(t *testing.T) {
	links := []nettest.LinkKind{nettest.Overhaul1, nettest.Overhaul2, nettest.Delta(nettest.Faults{}), nettest.Delta(nettest.Faults{Loss: 0.1})}
	for seed := range uint64(3) {
		g := nettest.NewGame(seed, host.Config{Store: new(nettest.Memory), Worlds: town()})
		for i, link := range links {
			g.Join(link, replica.Config{Name: fmt.Sprint("p", i)}, time.Duration(i+int(seed))*20*time.Millisecond)
		}
		g.Run(2 * second)
		for range 8 * second {
			for _, p := range g.Players {
				self, _ := p.View().Object(world.Self)
				near := self.At.Add(world.Pt(g.Rand.IntN(9)-4, 2+g.Rand.IntN(3)))
				_ = p.Do(world.Move{Dir: world.Dir(g.Rand.IntN(4))}) // it may be blocked
				_ = p.Do(world.Place{At: near, Block: world.Wirium, Look: world.Wirium.DefaultLook()})
				if g.Rand.IntN(20) == 0 {
					_ = p.Do(world.Say{Text: "/world " + []string{"map", "yard", "arena", "$vault"}[g.Rand.IntN(4)]})
				}
			}
			g.Run(1)
		}
		g.Run(6 * second)
		for _, p := range g.Players {
			wantSameWorld(t, g, p)
		}
	}
}

func wantSameWorld(t *testing.T, g *nettest.Game, p *nettest.Player) {
	t.Helper()
	if p.Err != nil || p.Status().Repairs > 0 || !p.Ready() {
		t.Fatalf("%s: the error is %v, after %d repairs", p.Link.Name, p.Err, p.Status().Repairs)
	}
	describe := func(v world.View) (objects []string) {
		for o := range v.Objects() {
			objects = append(objects, fmt.Sprint(o.Name, o.At))
		}
		return append(slices.Sorted(slices.Values(objects)), v.Rules().String())
	}
	for _, name := range []string{"map", "yard", "arena", "$vault"} {
		h := g.Host.RunningWorld(name)
		if h == nil {
			continue
		}
		if _, here := h.World().Object(p.Peer.ID()); !here {
			continue
		}
		if got, want := describe(p.View()), describe(h.World()); !slices.Equal(got, want) {
			t.Errorf("%s in %s has %v, want %v", p.Link.Name, name, got, want)
		}
		for pos := range p.View().Chunks() {
			if want, _ := h.Chunk(pos); !p.View().Chunk(pos).Equal(want) {
				t.Errorf("%s in %s has %v wrong", p.Link.Name, name, pos)
			}
		}
		moved := slices.Contains(p.TakeEvents(), world.Event(world.MapChanged{}))
		if p.Link.Version == msg.Version2 && (!moved || p.Status().World != name) {
			t.Errorf("%s in %s believes that it is in %q, having moved: %v", p.Link.Name, name, p.Status().World, moved)
		}
		return
	}
	t.Errorf("%s is in no world", p.Link.Name)
}

func TestEverySpellingChangesWorld(t *testing.T) {
	r := newRig(t, host.Config{Worlds: town()})
	ann, bob := r.join("ann", here), r.join("bob", here)
	for _, command := range []string{"/world", "/load", "/goto", "/join", "/L"} {
		wantText(t, ann.travel(command+" Yard"), "You are in the world yard.")
		wantText(t, ann.where(), "yard 70 5")
		ann.travel("/return")
		wantText(t, ann.where(), "map 0 0")
	}
	wantText(t, bob.chat(), "ann went to the world yard.")
	wantText(t, ann.travel("/world nowhere"), `no world called "nowhere"`)

	bob.got = nil
	ann.travel("/world $vault")
	if heard := bob.chat() + bob.say("/maps") + bob.say("/who"); strings.Contains(heard, "vault") || !strings.Contains(heard, "map, arena, yard") {
		t.Errorf("bob heard %q", heard)
	}
	wantText(t, bob.travel("/tp ann"), "Only an operator")
	ann.say("hello")
	wantText(t, bob.chat(), "<ann> hello")
}

func TestWhatBelongsToAWorldAndWhatToTheServer(t *testing.T) {
	worlds := town()
	r := newRig(t, host.Config{Worlds: worlds})
	op, ann := r.joinAsOwner("op"), r.join("ann", elsewhere)
	op.travel("/world arena")
	for _, line := range []string{"/setwarp ring", "/protect 0 0 9 9", "/pvp on", "/lock", "/ban 198.51.100.1"} {
		op.say(line)
	}
	main, arena := r.config.Store.Settings(), worlds.stores["arena"].Settings()
	if !main.Locked || len(main.Bans) != 1 || main.PvP || len(main.Warps)+len(main.Protected) > 0 {
		t.Errorf("the main world has %+v", main)
	}
	if arena.Locked || len(arena.Bans) > 0 || !arena.PvP || len(arena.Warps)+len(arena.Protected) != 2 {
		t.Errorf("the arena has %+v", arena)
	}
	if heard := ann.chat(); strings.Contains(heard, "PvP") || !strings.Contains(heard, "locked") {
		t.Errorf("ann heard %q", heard)
	}
	op.travel("/fetch ann")
	wantText(t, ann.where(), "arena 2 0")
	wantText(t, ann.build(20, 20), "locked")
	wantText(t, op.say("/nick ann anna"), "ann is now called anna.")
	op.travel("/delworld arena")
	wantText(t, ann.where()+", "+op.where(), "map 0 0, map 0 0")
	wantText(t, r.console("in yard setspawn 4 4"), "The spawn is now")
	ann.travel("/world yard")
	op.travel("/tp anna")
	wantText(t, op.where(), "yard 4 4")
}

func TestClientsAreKeptOutOfWorldsThatTheyCannotShow(t *testing.T) {
	r := newRig(t, host.Config{Worlds: town()})
	old := r.connect(from(here))
	old.send(msg.Login{Name: "old", Version: msg.Version1})
	java := r.logIn("java", host.Origin{ClassicOnly: true})
	r.run(3)
	wantText(t, old.travel("/world arena"), "it needs version 2")
	wantText(t, java.travel("/world yard"), "it needs px64")
	wantText(t, old.where()+", "+java.where(), "map 0 0, map 0 0")
}

func TestAnEditNeverLandsInTheWrongWorld(t *testing.T) {
	worlds := town()
	r := newRig(t, host.Config{Worlds: worlds})
	c := r.join("ann", here)
	c.do(wall(3, 3), world.Say{Text: "/world $vault"}, wall(4, 4))
	c.send(msg.Sync{})
	r.run(second)
	if len(received[msg.Refuse](c)) != 1 || len(received[msg.Synced](c)) != 1 {
		t.Errorf("got %v and %d syncs, want one refusal and one sync", received[msg.Refuse](c), len(received[msg.Synced](c)))
	}
	c.do(wall(5, 5))
	c.travel("/return")
	r.run(8 * second)
	if len(worlds.open) > 0 || r.RunningWorld("$vault") != nil {
		t.Errorf("the empty worlds %v are still open", worlds.open)
	}
	vault, _ := worlds.stores["$vault"].Load(world.ChunkPos{})
	for n, want := range map[int][2]bool{3: {true, false}, 4: {false, false}, 5: {false, true}} {
		if got := [2]bool{r.cell(world.Pt(n, n)).Block == world.Wall, vault.Cell(world.Pt(n, n)).Block == world.Wall}; got != want {
			t.Errorf("the wall at %d, %d is in the main world and the vault: %v, want %v", n, n, got, want)
		}
	}
}

func TestADungeonOverwritesLoadedLandAndTheRest(t *testing.T) {
	r := newRig(t, host.Config{Worlds: town()})
	op := r.joinAsOwner("op")
	wantText(t, op.say("/adddungeon map 31 64"), "from 32 to 1024")
	op.do(wall(0, 1))
	wantText(t, op.say("/adddungeon map 400 40"), "Made a dungeon")
	for at, want := range map[world.Point]world.Block{{Y: 1}: world.Floor, {Y: 19}: world.Wall, {X: -200}: world.Wall, {X: -201}: world.Floor} {
		if got := r.cell(at).Block; got != want {
			t.Errorf("%v has %v, want %v", at, got, want)
		}
	}
	op.say("/adddungeon pit 32 32")
	wantText(t, op.say("/worlds"), "pit")
}

func TestPlayersComeBackWhereTheyLeftIfTheyAsk(t *testing.T) {
	var saved []store.Position
	r := newRig(t, host.Config{Worlds: town(), SavePositions: func(all []store.Position) { saved = all }})
	join := func(name, key string, can msg.Capabilities) *client {
		c := r.connect(host.Origin{Key: key})
		c.send(msg.Login{Name: name, Version: msg.Version2, Auth: can.Offer()})
		r.run(3)
		return c
	}
	ann := join("ann", "k", msg.Resume)
	ann.travel("/world yard")
	ann.do(world.Move{Dir: world.East})
	r.run(2 * second)
	r.config.Positions = saved
	r = newRig(t, r.config) // as after a crash

	wantText(t, join("ann", "other", msg.Resume).where(), "map 0 0")
	wantText(t, join("bot", "k", msg.Resume).where(), "map 0 0")
	r.console("free ann")
	ann = join("ann", "k", msg.Resume)
	wantText(t, ann.where(), "yard 71 5")
	ann.do(world.Move{Dir: world.East})
	ann.Disconnect("left")
	r.run(3)
	ann = join("ann", "k", msg.Resume)
	wantText(t, ann.where(), "yard 72 5")
	ann.Disconnect("left")
	r.run(3)
	wantText(t, join("ann", "k", 0).where(), "map 0 0")
}

func TestSavedPositionsAreBounded(t *testing.T) {
	var saved []store.Position
	config := host.Config{SavePositions: func(all []store.Position) { saved = all }}
	for i := range 4100 {
		config.Positions = append(config.Positions, store.Position{Player: fmt.Sprint(i), World: "map", Resumes: i == 0})
	}
	r := newRig(t, config)
	r.join("bot", here)
	if r.Close("Stopping."); len(saved) != 4096 || saved[0].Player != "0" || saved[1].Player != "6" {
		t.Errorf("saved %d positions, starting with %v", len(saved), saved[:2])
	}
}

func TestEverySpeedOfTheOriginalIsMet(t *testing.T) {
	for want := 1; want <= 100; want++ {
		r := newRig(t, host.Config{Store: &nettest.Memory{Saved: store.Settings{Rules: world.Classic, StepsPerSecond: want}}})
		if s := r.World().Settings(); s.Burst > 16 || s.StepsPerSecond() < 0.965*float64(want) || s.StepsPerSecond() > 1.035*float64(want) {
			t.Errorf("%d steps a second became %d in %d ticks", want, s.Burst, s.Period)
		}
	}
}

func TestAnOperatorOfTheOriginalServerIsOneExactAddress(t *testing.T) {
	saved := store.Settings{Operators: []store.Identity{{Address: netip.MustParseAddr("2001:db8::1")}, {Address: netip.MustParseAddr("127.0.0.2")}}}
	r := newRig(t, host.Config{Store: &nettest.Memory{Saved: saved}, OperatorPassword: "oppw"})
	for addr, want := range map[string]bool{"2001:db8::1": true, "2001:db8::2": false, "127.0.0.2": true, here: false} {
		if got := r.join("anyone", addr).operator(); got != want {
			t.Errorf("from %s, being an operator is %v", addr, got)
		}
	}
	r.console("deop 127.0.0.2")
	if r.join("again", "127.0.0.2").operator() {
		t.Error("/deop left the address an operator")
	}
}
