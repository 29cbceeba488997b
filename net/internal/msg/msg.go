// Package msg defines the messages between a px64 client and server, apart from
// their encoding. A [Wire] encodes them: as the overhaul's packets on TCP, or as
// atoms on UDP. [Capabilities] says which of them a peer understands.
//
// Every packet has a stamp, the low eight bits of a tick. A command or an
// [engine.Act] happens in the stamped tick, before the blocks step. Any other
// input, a [Chunk] or a [Checksum] describes the world at the very start of the
// stamped tick. Every other packet is stamped with the sender's current tick.
package msg

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// The versions that a login can name.
const (
	// Version1 is exactly the packets of the overhaul proposal.
	Version1 = 1
	// Version2 adds [Version2Capabilities], and the negotiation of more.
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

// A Packet is one message and its stamp. Exactly one of the other fields is set.
type Packet struct {
	Stamp uint8
	// Command is from a client. Both ends number those that are [engine.Predictable], from 0.
	Command world.Command
	// Input is from a server, for the client's timeline. It is another object's
	// [engine.Act], or a patch: an input that states how a cell, an object or the
	// settings are.
	Input engine.Input
	Body  Body
}

// Empty reports whether p has no message.
func (p Packet) Empty() bool { return p.Command == nil && p.Input == nil && p.Body == nil }

// A Body is a message that is neither a command nor an input.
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
		Name    string
		Auth    string // unused by the overhaul; px64 puts a [Capabilities.Offer] here
		Version int
		Look    world.Look
	}
	// Answer is the reply to a Challenge.
	Answer [32]byte
	// Want asks for a chunk, or for a fresh copy of one that is held.
	Want world.ChunkPos
	// Drop gives up a chunk. The client keeps it until a patch says when it went.
	Drop world.ChunkPos
	// Resync says where the client believes that it is.
	Resync world.Point
	// Sync asks for a Synced once all that came before has happened and is saved.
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
	// Chat is a line from an object, or from [world.System].
	Chat struct {
		From world.ID
		Text string
	}
	// Ack says that the client's command number Seq happens in the stamped tick,
	// after every act sent so far.
	Ack struct{ Seq uint16 }
	// Refuse says that the client's command number Seq never happens.
	Refuse struct {
		Seq    uint16
		Reason string
	}
	// Agreed is the capabilities of the link. It answers a login that made an offer,
	// before anything about the world.
	Agreed Capabilities
	// Rejected says why the server did not carry out a command that came as an extension.
	Rejected struct {
		Command world.Command
		Reason  string
	}
	// Synced answers a Sync.
	Synced struct{}
	// Checksum is the [Sum] of a chunk.
	Checksum struct {
		Pos world.ChunkPos
		Sum uint32
	}
	// RosterUpdate is an object's entry in the roster, for a client that is sent the acts
	// of only the objects in its chunks. It belongs to no tick, so a link may skip
	// one that a later one replaces. Its stamp means nothing.
	RosterUpdate world.Object
	// RosterRemove says that an object has left the roster. Its stamp means nothing.
	RosterRemove world.ID
	// Moves stands for a packet for each of its entries, in order. It is sent only with
	// [PackedMoves] on a link with a roster, which must not keep it, and is never received.
	Moves []Move
	// Note is a Meloder's sound, for a client in the host's process that runs no rules. No wire carries it.
	Note world.Sound
)

// A Move is another object's move, or else an [Ack].
type Move struct {
	Number uint16 // of the object, or of the command
	Dir    world.Dir
	Ack    bool
}

func (Ping) body()         {}
func (Pong) body()         {}
func (Login) body()        {}
func (Answer) body()       {}
func (Want) body()         {}
func (Drop) body()         {}
func (Resync) body()       {}
func (Sync) body()         {}
func (Challenge) body()    {}
func (Time) body()         {}
func (Kick) body()         {}
func (Chunk) body()        {}
func (Chat) body()         {}
func (Ack) body()          {}
func (Refuse) body()       {}
func (Agreed) body()       {}
func (Rejected) body()     {}
func (Synced) body()       {}
func (Checksum) body()     {}
func (RosterUpdate) body() {}
func (RosterRemove) body() {}
func (*Moves) body()       {}
func (Note) body()         {}
