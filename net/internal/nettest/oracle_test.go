package nettest

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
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

var machineSeeds = flag.Uint64("machine-seeds", 2, "how many random worlds of machines to try under each set of rules")

// Random machines lie across borders and corners. Players on every link walk past them,
// hold parts of them, edit them late, leave and come back. The disk is slow, and the
// server is stopped or killed. Each machine must go only through the states that package
// sim gives it, on the server, on the disk and in every client.
func TestMachinesGoThroughTheSimulationsStates(t *testing.T) {
	seeds, servers := *machineSeeds, 2
	if testing.Short() {
		seeds, servers = 1, 1
	}
	for _, rules := range []world.Rules{world.Overhaul, world.Classic} {
		for seed := range seeds {
			t.Run(fmt.Sprint(rules, "/", seed), func(t *testing.T) {
				w := newOracleWorld(t, rules, seed)
				for range servers {
					w.serve()
				}
				for _, j := range w.judges {
					t.Logf("the %s took %d steps", j.name, j.steps)
				}
			})
		}
	}
}

// A slowDisk is a store whose reads and writes take some ticks.
type slowDisk struct {
	Memory
	rand    *rand.Rand
	reads   []func() func()
	durable Memory // what a kill would leave
}

func (d *slowDisk) Durable() uint64 { return d.durable.mark }

func (d *slowDisk) background(work func() func()) { d.reads = append(d.reads, work) }

func (d *slowDisk) sync() {
	d.durable = Memory{Saved: d.Saved, Chunks: maps.Clone(d.Chunks), mark: d.mark}
}

func (d *slowDisk) tick() {
	for n := d.rand.IntN(4) * 8; n > 0 && len(d.reads) > 0; n-- {
		i := d.rand.IntN(len(d.reads))
		work := d.reads[i]
		d.reads = slices.Delete(d.reads, i, i+1)
		work()()
	}
	if d.rand.IntN(8) == 0 {
		d.sync()
	}
}

// An oracleWorld is a world that outlives its servers.
type oracleWorld struct {
	t      *testing.T
	rand   *rand.Rand
	disk   *slowDisk
	links  []LinkKind
	judges []*judge

	// These belong to the server that is running.
	game     *Game
	audit    *Audit
	visitors [3]*visitor
	final    map[world.Tick][]observation // by judge
	every    [][]machineState             // by judge: also the runs that a rewind took back
	markers  map[world.Point]uint8        // the last paint that a sync has confirmed
}

func newOracleWorld(t *testing.T, rules world.Rules, seed uint64) *oracleWorld {
	r := rand.New(rand.NewPCG(seed, uint64(rules)))
	w := &oracleWorld{t: t, rand: r, disk: &slowDisk{rand: r}}
	w.disk.Saved = store.Settings{Rules: rules, EveryTick: r.IntN(3) > 0, Spawn: world.Pt(-2000, 2000)}
	delta := Delta(Faults{Loss: 0.05, Duplication: 0.02})
	if w.links = []LinkKind{Overhaul2, delta, withoutOffer(Overhaul2), withoutOffer(delta)}; rules == world.Overhaul {
		w.links = append(w.links, Overhaul1)
	}
	for i := range 3 { // on a diagonal, so that no bullet flies from one to another
		m := randomMachine(r, rules, world.ChunkPos{X: 8 * (i - 1), Y: 4 * (i - 1)}.Origin())
		for at, cell := range m.cells {
			w.disk.Set(at, cell)
		}
		j := &judge{testMachine: m}
		j.restart(m.read(mustLoad(w.disk.Load)), [2]bool{true, false})
		w.judges = append(w.judges, j)
	}
	w.disk.sync()
	return w
}

func mustLoad(load func(world.ChunkPos) (*world.Chunk, error)) func(world.ChunkPos) *world.Chunk {
	return func(pos world.ChunkPos) *world.Chunk {
		chunk, err := load(pos)
		if err != nil {
			panic(err)
		}
		return chunk
	}
}

// withoutOffer returns a link whose client offers no capability, as the first release's does.
func withoutOffer(link LinkKind) LinkKind {
	connect := link.Connect
	link.Name += " with no offer"
	link.Connect = func() (client, server msg.Wire) {
		client, server = connect()
		return offerless{client}, server
	}
	return link
}

type offerless struct{ msg.Wire }

func (o offerless) Send(p msg.Packet) {
	if login, ok := p.Body.(msg.Login); ok {
		login.Auth = ""
		p.Body = login
	}
	o.Wire.Send(p)
}

// serve runs one server from its start to its stop or its kill, and judges what it did.
func (w *oracleWorld) serve() {
	w.game = NewGame(w.rand.Uint64(), host.Config{Store: w.disk, Background: w.disk.background})
	w.audit, w.visitors = NewAudit(w.game), [3]*visitor{}
	w.final, w.every, w.markers = map[world.Tick][]observation{}, make([][]machineState, len(w.judges)), map[world.Point]uint8{}
	tl := w.game.Host.Timeline()
	onTick, first := tl.OnTick, tl.Now()
	tl.OnTick = func(t world.Tick, result *engine.TickResult) {
		onTick(t, result)
		w.observe(t)
	}

	for range 200 + w.rand.IntN(400) {
		for i := range w.visitors {
			w.visit(i)
		}
		w.game.Run(1)
		w.disk.tick()
	}
	for _, v := range w.visitors {
		if v != nil {
			w.leave(v)
		}
	}
	if w.rand.IntN(3) == 0 {
		w.game.Host.Close("Stopping.")
		w.disk.sync()
	}
	w.disk.Memory, w.disk.reads = w.disk.durable, nil
	w.disk.sync()
	for i := range w.judges {
		w.judge(i, first, tl.Now())
	}
}

func (w *oracleWorld) observe(t world.Tick) {
	h, observations := w.game.Host, make([]observation, len(w.judges))
	for i, j := range w.judges {
		o := &observations[i]
		o.state = j.read(mustLoad(h.Chunk))
		for _, in := range h.Timeline().Inputs(t).Before {
			act, _ := in.(engine.Act)
			if place, ok := act.Command.(world.Place); ok && slices.Contains(j.area, place.At.Chunk()) {
				o.edits = append(o.edits, place)
			}
		}
		if earlier := w.final[t]; earlier != nil {
			o.held = earlier[i].held
		} else {
			o.held = slices.ContainsFunc(w.visitors[:], func(v *visitor) bool { return v != nil && v.holdsAny(j.wakers) })
		}
		w.every[i] = append(w.every[i], o.state)
	}
	w.final[t] = observations
}

// judge checks a machine in each tick, and then as the disk has it.
func (w *oracleWorld) judge(i int, from, to world.Tick) {
	j := w.judges[i]
	saved := j.read(mustLoad(w.disk.Load))
	var possible [2]bool
	noteIfSaved := func() {
		if j.state.equal(saved) {
			possible = [2]bool{possible[0] || j.possible[0], possible[1] || j.possible[1]}
		}
	}
	noteIfSaved()
	for t := from; t < to; t++ {
		if err := j.follow(w.final[t][i]); err != nil {
			w.t.Fatalf("the %s in tick %d: %v", j.name, t, err)
		}
		noteIfSaved()
	}
	if possible == [2]bool{} {
		if possible = [2]bool{true, true}; !j.split(saved) && !slices.ContainsFunc(w.every[i], saved.equal) {
			w.t.Fatalf("the %s was saved in a state that it never had", j.name)
		}
	}
	for n := range w.visitors {
		if at := j.marker(n); j.cell(saved, at).Floor.Char < w.markers[at] {
			w.t.Fatalf("the %s was saved without an edit that a sync had confirmed", j.name)
		}
	}
	j.restart(saved, possible)
}

// A visitor is a player who wanders among the machines, and never stands in one.
type visitor struct {
	*Player
	index   int
	arrived bool
	target  *judge
	heading world.Dir
	syncs   map[uint64]world.Place // the marker that each sync confirms
}

func (v *visitor) holdsAny(chunks []world.ChunkPos) bool {
	return v.arrived && slices.ContainsFunc(chunks, func(pos world.ChunkPos) bool { return v.View().Chunk(pos) != nil })
}

func (w *oracleWorld) leave(v *visitor) {
	if err := w.audit.Remove(v.Player); err != nil {
		w.t.Fatal(err)
	}
	v.Leave()
	w.visitors[v.index] = nil
}

// visit is one player's turn. Many of its commands cannot be sent, which does not matter.
func (w *oracleWorld) visit(i int) {
	r, v := w.rand, w.visitors[i]
	switch {
	case v == nil && r.IntN(20+80*i) == 0:
		delay := time.Duration(r.IntN(300)) * time.Millisecond
		p := w.game.Join(w.links[r.IntN(len(w.links))], replica.Config{Name: "p"}, delay)
		w.visitors[i] = &visitor{Player: p, index: i, syncs: map[uint64]world.Place{}}
	case v == nil:
	case v.Err != nil:
		w.t.Fatalf("%s lost its link: %v", v.Link.Name, v.Err)
	case !v.arrived:
		if v.arrived = v.Ready(); v.arrived {
			w.audit.Add(v.Player)
		}
	case r.IntN(400) == 0:
		w.leave(v)
	case v.target == nil || r.IntN(120) == 0:
		v.target, v.heading = w.judges[r.IntN(len(w.judges))], world.Dir(r.IntN(2))
		lane := v.target.area[len(v.target.area)-1].Step(world.South).Origin().Y + 5 + r.IntN(20)
		x := v.target.area[r.IntN(len(v.target.area))].Origin().X + r.IntN(128) - 32
		_ = v.Do(world.Say{Text: "/tp " + world.Pt(x, lane).String()})
	default:
		v.wander(r)
		for n, place := range v.syncs {
			if v.Synced() >= n {
				w.markers[place.At] = max(w.markers[place.At], place.Look.Char)
			}
		}
	}
}

func (v *visitor) wander(r *rand.Rand) {
	self, _ := v.View().Object(world.Self)
	_ = v.Do(world.Move{Dir: v.heading})
	switch m := v.target; r.IntN(30) {
	case 0, 1, 2, 3:
		near := world.Around(self.At, 48)
		for pos := range near.Chunks() {
			v.Want(pos)
		}
		for _, pos := range slices.SortedFunc(v.View().Chunks(), world.ChunkPos.Compare) {
			if !near.Grow(world.ChunkSize).Contains(pos.Origin()) {
				v.Drop(pos)
			}
		}
	case 4:
		v.Want(m.area[r.IntN(len(m.area))])
	case 5:
		v.Drop(m.area[r.IntN(len(m.area))])
	case 6, 7:
		_ = v.Do(m.edit(r))
	case 8:
		cell, _ := v.View().Cell(m.marker(v.index))
		paint := world.Place{At: m.marker(v.index), Look: world.Look{Char: cell.Floor.Char + 1, Color: 7}}
		if v.Do(paint) == nil {
			v.syncs[v.Sync()] = paint
		}
	}
}
