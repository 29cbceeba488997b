package classicwire

import (
	"bytes"
	"net"
	"slices"
	"testing"
	"time"

	"github.com/px64/px64/world"
)

// A fake is a classic server for one client, with the original's quirks.
type fake struct {
	cells     map[world.Point]world.Cell
	at        world.Point
	locked    bool
	discarded int // bytes
	said      []string
	kicked    bool

	in  decoder
	out []byte
}

// The ids that a fake has for its client and for another player.
const clientID, otherID = 0, 1

func newFake() *fake {
	return &fake{cells: map[world.Point]world.Cell{}, in: decoder{table: fromClient}}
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
		f.send(&welcome{f.at, p.name, 0}, &spawned{otherID, "bob", world.Pt(9, 9), world.Look{}})
	case *ping:
		f.send(&pong{})
	case *wantChunk:
		chunk := new(world.Chunk)
		for at, cell := range f.cells {
			if at.Chunk() == p.pos {
				chunk.Set(at, cell)
			}
		}
		f.send(chunkPackets(p.pos, chunk)...)
	case *step:
		f.at = f.at.Step(p.dir)
	case *here:
		f.at = p.at
	case *respawn:
		f.teleport(world.Point{})
	case *say:
		f.said = append(f.said, p.text)
	case *push:
		from, to := f.at.Add(p.by), f.at.Add(p.by).Add(p.by)
		if look := f.cells[from].Pushium; look.Color != 0 && f.cells[to].Walkable() {
			f.build(world.Place{At: from, Block: world.Pushium})
			f.build(world.Place{At: to, Block: world.Pushium, Look: look})
			f.at = from
			f.send(&pushed{selfID, from, p.by, look})
		}
	case *place:
		f.place(p.Place)
	}
}

func (f *fake) place(p world.Place) {
	switch old := f.cells[p.At]; {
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

func (f *fake) build(p world.Place) { f.cells[p.At] = f.cells[p.At].With(p.Block, p.Look) }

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
		return len(f.cells), f.discarded
	}
}
