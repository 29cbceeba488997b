// Package overhaulwire encodes messages as the packets of the architecture overhaul,
// on a byte stream. After the login, each is a stamp, an id, and fields that
// the id implies. docs/reference/protocol.md has the table.
package overhaulwire

// The packet ids of version 1. Where a packet has a direction, it is added to the id.
const (
	idWant       = 0x10
	idChunkStart = 0x11
	idChunkData  = 0x12
	idChunkEnd   = 0x13
	idSpawn      = 0x20
	idDespawn    = 0x21
	idRespawn    = 0x22
	idMoveTo     = 0x23
	idResync     = 0x24
	idDress      = 0x25
	idSetParam   = 0x26
	idMove       = 0x28
	idMoved      = 0x2C
	idPlace      = 0x30
	idPlaced     = 0x31
	idSay        = 0x40
	idChat       = 0x41
	idChallenge  = 0x50
	idAnswer     = 0x51
	idPing       = 0xF0
	idPong       = 0xF1
	idTime       = 0xF3
	idKick       = 0xF5
)

// The ids that version 2 adds.
const (
	idDrop      = 0x14
	idDropped   = 0x15
	idChecksum  = 0x16
	idSpawnFull = 0x27
	idSetCell   = 0x32
	idAck       = 0x33
	idRefuse    = 0x34
	idSettings  = 0x60
	idShoot     = 0x70
	idShot      = 0x74
	idSync      = 0xF6
	idSynced    = 0xF7
)

// idExtension carries every message of a negotiated capability, in either direction.
const idExtension = 0xE0

const (
	// Magic is the first byte of a login.
	Magic = 0x64
	// Probe is the byte that a client sends first to learn what a server speaks.
	// A classic server takes it for a ping.
	Probe = idPing
	// Greeting is a px64 server's reply to a probe. A login may follow it.
	Greeting = "\x64px64\x02"
)

// maxPiece is the most chunk data in one packet.
const maxPiece = 1 << 16
