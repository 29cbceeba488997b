package msg

import (
	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// AskMachine asks for the [Machine] that a chunk is part of.
type AskMachine world.ChunkPos

// Machine answers an [AskMachine].
type Machine struct {
	Pos world.ChunkPos
	world.Machine
}

func (AskMachine) body() {}
func (Machine) body()    {}

// machineMessages is what the [Machines] capability adds.
var machineMessages = []extension{
	{
		name: "status", from: FromServer, write: writeStatus, read: readStatus,
		is: func(p Packet) bool { _, ok := p.Input.(engine.SetStatus); return ok },
	},
	message("machine?", FromClient,
		func(f *Fields, m AskMachine) { f.Chunk(world.ChunkPos(m)) },
		func(r *Reader) AskMachine { return AskMachine(r.Chunk()) }),
	message("machine", FromServer, writeMachine, readMachine),
}

// A status has a byte of flags: this one, and bit d for each side d whose mask follows.
const statusAsleep = 1 << 4

func writeStatus(f *Fields, p Packet) {
	patch := p.Input.(engine.SetStatus)
	var flags uint8
	var masks Fields
	if patch.Status.Asleep {
		flags = statusAsleep
	}
	for d, mask := range patch.Status.FacingFloor {
		if mask != 0 {
			flags |= 1 << d
			masks.U64(mask)
		}
	}
	f.Chunk(patch.Pos).U8(flags).Bytes(masks)
}

func readStatus(r *Reader) Packet {
	patch, flags := engine.SetStatus{Pos: r.Chunk()}, r.U8()
	patch.Status.Asleep = flags&statusAsleep != 0
	for d := range patch.Status.FacingFloor {
		if flags>>d&1 != 0 {
			patch.Status.FacingFloor[d] = r.U64()
		}
	}
	return Packet{Input: patch}
}

// The extent travels as its first and last cells, since its Max may not fit in 32 bits.
func writeMachine(f *Fields, m Machine) {
	f.Chunk(m.Pos).Point(m.Extent.Min).Point(m.Extent.Max.Sub(world.Pt(1, 1))).I32(m.Chunks)
	f.Bool(m.Running).Bool(m.Kept).Text(m.Paused)
}

func readMachine(r *Reader) Machine {
	return Machine{r.Chunk(), world.Machine{
		Extent: world.Rect{Min: r.Point(), Max: r.Point().Add(world.Pt(1, 1))}, Chunks: r.I32(),
		Running: r.U8() != 0, Kept: r.U8() != 0, Paused: text.Clean(r.Text()),
	}}
}
