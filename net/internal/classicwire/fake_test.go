package classicwire

import (
	"bytes"
	"cmp"
	"net"
	"slices"
	"testing"
	"time"

	"github.com/px64/px64/net/internal/classicsim"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// A fake is a classic server for one client, with the original's quirks. Its blocks
// run only when it is told to step.
type fake struct {
	world      *engine.World
	at         world.Point
	locked     bool
	discarded  int // bytes
	said       []string
	kicked     bool
	fetches    int // chunks sent
	notes      int
	trespasses int // steps into something solid
	// packsLate makes it send chunks as they were before the last step, which are in previous.
	packsLate bool
	previous  *world.Snapshot

	in  decoder
	out []byte
}

// The ids that a fake has for its client and for another player.
const clientID, otherID = 0, 1

func newFake() *fake {
	f := &fake{in: decoder{table: fromClient}}
	f.clear()
	return f
}

// clear starts an empty map.
func (f *fake) clear() {
	f.world = engine.NewLazy()
	f.world.SetQuirks(engine.Quirks{Slips: true})
	for pos := range world.Around(world.Point{}, 2*world.ChunkSize).Chunks() {
		f.world.Apply(engine.LoadChunk{Chunk: engine.NewLiveChunk(pos, new(world.Chunk))})
	}
}

func (f *fake) cell(p world.Point) world.Cell {
	cell, _ := f.world.Cell(p)
	return cell
}

// built returns how many cells are not empty.
func (f *fake) built() (n int) {
	for pos := range f.world.Chunks() {
		for range f.world.Chunk(pos).Cells() {
			n++
		}
	}
	return n
}

// step runs the blocks once, and sends what changes.
func (f *fake) step() {
	before := world.Freeze(f.world)
	f.previous = before
	for _, feedback := range f.world.Step().Feedback {
		if s := feedback.Sound; s.Block == world.Meloder {
			f.notes++
			f.send(&note{f.at.Sub(s.At), s.Note})
		}
	}
	for _, pos := range slices.SortedFunc(before.Chunks(), world.ChunkPos.Compare) {
		if had, has := before.Chunk(pos), f.world.Chunk(pos); had != has {
			for at, cell := range had.Diff(has) {
				f.send(changes(pos.Origin().Add(at), had.Cell(at), cell)...)
			}
		}
	}
}

// press presses or releases the plate at p, if there is one.
func (f *fake) press(p world.Point, down bool) {
	plate := f.cell(p)
	if plate.Block != world.Plate {
		return
	}
	if plate.Param &^= classicsim.SwitchBit; down {
		plate.Param = classicsim.SwitchBit
	}
	f.world.Apply(engine.SetCell{At: p, Cell: plate})
	f.world.Apply(engine.Wake{p, p.Step(world.West), p.Step(world.East), p.Step(world.North), p.Step(world.South)})
	f.send(&switched{p, down})
}

func (f *fake) walk(to world.Point) {
	if !f.cell(to).Walkable() {
		f.trespasses++
	}
	f.press(f.at, false)
	f.at = to
	f.press(f.at, true)
}

func (f *fake) send(packets ...packet) { f.out = encode(f.out, packets...) }

func (f *fake) take() (data []byte) {
	data, f.out = f.out, nil
	return data
}

// burst reads all that is in the socket: 32 packets, and the rest is thrown away.
func (f *fake) burst(data []byte) {
	f.in.feed(data)
	for range 32 {
		p, _ := f.in.next()
		if p == nil {
			return
		}
		f.handle(p)
	}
	f.discarded, f.in.rest = f.discarded+len(f.in.rest), nil
}

func (f *fake) handle(p packet) {
	switch p := p.(type) {
	case *login:
		f.send(&welcome{f.at, p.name, 0}, &spawned{otherID, "bob", world.Pt(9, 9), world.Look{}}, &sight{})
	case *ping:
		f.send(&pong{})
	case *wantChunk:
		f.fetches++
		var packed world.View = f.world
		if f.packsLate {
			packed = f.previous
		}
		f.send(chunkPackets(p.pos, cmp.Or(packed.Chunk(p.pos), new(world.Chunk)))...)
	case *step:
		f.walk(f.at.Step(p.dir))
	case *shoot:
		cell := f.cell(p.at)
		cell.Bullet = p.bullet
		f.world.Apply(engine.SetCell{At: p.at, Cell: cell})
		f.world.Apply(engine.Wake{p.at})
		f.send(&bullet{p.at, p.bullet})
	case *here:
		f.at = p.at
	case *respawn:
		f.teleport(world.Point{})
	case *say:
		f.said = append(f.said, p.text)
	case *push:
		f.push(p.by)
	case *place:
		f.place(p.Place)
	}
}

func (f *fake) push(by world.Point) {
	to := f.at.Add(by)
	look := f.cell(to).Pushium
	pusher := world.Object{Kind: world.KindPlayer, Flags: world.CanPush, At: f.at}
	f.world.Apply(engine.PutObject{Object: pusher})
	for _, d := range world.Dirs() {
		if d.Offset() == by && look.Color != 0 && !f.world.Apply(engine.Act{Command: world.Move{Dir: d}}).Failed {
			f.send(&pushed{selfID, to, by, look})
			f.walk(to)
			f.press(to.Add(by), true)
		}
	}
}

func (f *fake) place(p world.Place) {
	switch old := f.cell(p.At); {
	case p.Block == world.PusherHead || p.Block == 18 || p.Block > world.Dupe:
		f.kicked = true
		f.send(&kick{"Invalid block type!"})
	case f.locked:
		f.send(&placed{clientID, world.Place{At: p.At, Block: old.Block, Look: old.Look()}})
	default:
		f.build(p)
		if slices.Contains([]world.Block{world.Wirium, world.PNAND, world.Meloder}, p.Block) {
			f.send(&placed{clientID, p})
		}
	}
}

func (f *fake) build(p world.Place) { f.world.Apply(engine.Act{Command: p}) }

// placeAsOther has the other player place something.
func (f *fake) placeAsOther(p world.Place) {
	f.build(p)
	f.send(&placed{otherID, p})
}

func (f *fake) teleport(to world.Point) {
	f.at = to
	f.send(&teleported{selfID, to})
}

func chunkPackets(pos world.ChunkPos, chunk *world.Chunk) []packet {
	var file bytes.Buffer
	if err := world.WriteChunk(&file, chunk); err != nil {
		panic(err)
	}
	return []packet{&chunkStart{kindChunk, pos, file.Len()}, &chunkData{file.Bytes()}, &chunkEnd{}}
}

// ServeFake runs a fake on a loopback port, pausing between bursts. It greets the
// client with broadcasts, as the original may. wait returns once the client has
// left, with the cells that were built and the bytes that were thrown away.
func ServeFake(t testing.TB, pause time.Duration) (addr string, wait func() (built, discarded int)) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	f, done := newFake(), make(chan struct{})
	go func() {
		defer close(done)
		conn, err := listener.Accept()
		if err != nil {
			return
		}
		defer conn.Close()
		f.send(&chat{otherID, "<bob> early"}, &stepped{otherID, world.East}, &padding{}, &padding{})
		for buffer := make([]byte, 1<<20); err == nil; {
			_, _ = conn.Write(f.take()) // the read fails too
			time.Sleep(pause)
			var n int
			n, err = conn.Read(buffer)
			f.burst(buffer[:n])
		}
	}()
	return listener.Addr().String(), func() (int, int) {
		<-done
		return f.built(), f.discarded
	}
}
