// Package msg is what a px64 client and server say to each other, apart from how
// it is spelled. A [Wire] spells it: as the overhaul's packets on TCP, or as
// atoms on UDP.
//
// Every packet has a stamp, the low eight bits of a tick. An [Act] or a [Do]
// happens in the stamped tick, before the blocks step. A [Patch], a [Chunk] or a
// [Checksum] describes the world at the very start of the stamped tick. Any other
// packet is stamped with the sender's present.
package msg

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// The versions that a login can name.
const (
	// Version1 is exactly the packets of the overhaul proposal.
	Version1 = 1
	// Version2 adds the messages below that are marked so.
	Version2 = 2
)

// Limits that both ends keep to.
const (
	// MaxText is the length of a string, in bytes.
	MaxText = 255
	// MaxHeld is how many chunks a client holds. One more drops the one that it
	// has held longest, with no message, since version 1 has none for that.
	MaxHeld = 256
	// MaxChunkData is the size of a gzipped chunk.
	MaxChunkData = world.MaxChunkFile + 1024
)

// A Packet is one message and its stamp.
type Packet struct {
	Stamp uint8
	Body  Body
}

// A Body is one of the message types in this file.
type Body interface{ body() }

// Messages that either end sends.
type (
	// Ping asks for a Pong.
	Ping struct{}
	// Pong answers a Ping.
	Pong struct{}
)

// Messages from a client.
type (
	// Login comes first. Its stamp means nothing.
	Login struct {
		Name, Auth string
		Version    int
		Look       world.Look
	}
	// Answer is the reply to a Challenge.
	Answer [32]byte
	// Want asks for a chunk, or for a fresh copy of one that is held.
	Want world.ChunkPos
	// Drop gives up a chunk. The client keeps it until a patch says when it went. Version 2.
	Drop world.ChunkPos
	// Do is a command. Both ends number the ones that are [engine.Predictable], from 0.
	Do struct{ Command world.Command }
	// Resync says where the client believes that it is.
	Resync world.Point
	// Sync asks for a Synced once all that came before has happened and is saved. Version 2.
	Sync struct{}
)

// Messages from a server.
type (
	// Challenge asks for proof of the password.
	Challenge [32]byte
	// Time is sent for its stamp alone.
	Time struct{}
	// Kick ends the connection.
	Kick struct{ Reason string }
	// Chunk is a gzipped chunk file. Data is shared, and must not be changed.
	Chunk struct {
		Pos  world.ChunkPos
		Data []byte
	}
	// Act is another object's Move, Place or (version 2) Shoot.
	Act engine.Act
	// Patch says how something is: a engine.SetParam, SetBlock, PutObject, MoveObject
	// or RemoveObject, or (version 2) a SetCell, Drop or Configure.
	Patch struct{ Input engine.Input }
	// Chat is a line from an object, or from [world.System].
	Chat struct {
		From world.ID
		Text string
	}
	// Ack says that the client's command number Seq happens in the stamped tick,
	// after every Act sent so far. Version 2.
	Ack struct{ Seq uint16 }
	// Refuse says that the client's command number Seq never happens. Version 2.
	Refuse struct {
		Seq    uint16
		Reason string
	}
	// Synced answers a Sync. Version 2.
	Synced struct{}
	// Checksum is the [Sum] of a chunk. Version 2.
	Checksum struct {
		Pos world.ChunkPos
		Sum uint32
	}
	// Listed is the present state of an object, for a client that is told the acts
	// of only those objects that are in its chunks. It is no part of any tick, so
	// a link may skip one that a later one replaces. Its stamp means nothing.
	Listed world.Object
	// Unlisted says that a listed object has gone. Its stamp means nothing.
	Unlisted world.ID
)

func (Ping) body()      {}
func (Pong) body()      {}
func (Login) body()     {}
func (Answer) body()    {}
func (Want) body()      {}
func (Drop) body()      {}
func (Do) body()        {}
func (Resync) body()    {}
func (Sync) body()      {}
func (Challenge) body() {}
func (Time) body()      {}
func (Kick) body()      {}
func (Chunk) body()     {}
func (Act) body()       {}
func (Patch) body()     {}
func (Chat) body()      {}
func (Ack) body()       {}
func (Refuse) body()    {}
func (Synced) body()    {}
func (Checksum) body()  {}
func (Listed) body()    {}
func (Unlisted) body()  {}
