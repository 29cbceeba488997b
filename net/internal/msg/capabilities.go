package msg

import "strings"

// Capabilities is a set of the things beyond version 1 that both ends of a link
// understand. The bits never travel, so their order is free.
type Capabilities uint64

// The capabilities that a version 2 login implies.
const (
	// Acks is [Ack] and [Refuse].
	Acks Capabilities = 1 << iota
	// Syncs is [Sync] and [Synced].
	Syncs
	// Checksums is [Checksum].
	Checksums
	// DropChunks is [Drop] and [engine.UnloadChunk].
	DropChunks
	// Settings is [engine.SetSettings]. Without it, a client can run only the
	// overhaul rules at their normal pace.
	Settings
	// FullState is [engine.SetCell], and an object's look and health.
	FullState
	// Shots is [world.Shoot].
	Shots
	// ExactSimulation says that the client simulates as px64 does: it checks other
	// players' moves, and does not step the cells beside a chunk that it lacks.
	ExactSimulation

	// Extensions is the extension packet, with [Agreed] and [Rejected]. It and the
	// capabilities below it are negotiated at login.
	Extensions
	// Pace is [world.Pause], [world.Step] and [world.Speed].
	Pace
	// Warps is [SetWarp] and [RemoveWarp].
	Warps
	// ChatKinds is [Relayed] and [Outcome].
	ChatKinds
	// Machines is [engine.SetStatus], [AskMachine] and [Machine].
	Machines
	// Worlds is [Entered] and [ListWorld].
	Worlds
	// Resume has no message. A login offers it to start where the player last left.
	Resume
	// Fights has no message. It says that the client can simulate [engine.Settings.OriginalFights].
	Fights
	// History is [AskBuilder] and [Builder].
	History
	// PackedMoves lets the delta link send a run of moves as one call.
	PackedMoves

	// Version2Capabilities is all that a version 2 login implies.
	Version2Capabilities = Extensions - 1
	// AllCapabilities is all that this program has.
	AllCapabilities = ^Capabilities(0)
)

// negotiated has a row for each capability that a login can offer: its name on the
// wire, and the messages that it adds. docs/reference/protocol.md lists them too.
var negotiated = []struct {
	name       string
	capability Capabilities
	messages   []extension
}{
	{"pace", Pace, paceMessages},
	{"machines", Machines, machineMessages},
	{"warps", Warps, warpMessages},
	{"chat", ChatKinds, chatMessages},
	{"worlds", Worlds, worldMessages},
	{"resume", Resume, nil},
	{"fights", Fights, nil},
	{"history", History, historyMessages},
	{"moves", PackedMoves, nil},
}

// offerPrefix is the first word of a list of capabilities.
const offerPrefix = "px64"

// Has reports whether c has every capability in want.
func (c Capabilities) Has(want Capabilities) bool { return c&want == want }

// Offer returns the negotiated capabilities in c as they travel: "px64", then
// their names, with spaces between.
func (c Capabilities) Offer() string {
	offer := offerPrefix
	for _, row := range negotiated {
		if c.Has(row.capability) {
			offer += " " + row.name
		}
	}
	return offer
}

// parseOffer reads what Offer returns. It skips the names that it does not know.
func parseOffer(offer string) Capabilities {
	prefix, names, _ := strings.Cut(offer, " ")
	if prefix != offerPrefix {
		return 0
	}
	c := Extensions
	for name := range strings.FieldsSeq(names) {
		for _, row := range negotiated {
			if row.name == name {
				c |= row.capability
			}
		}
	}
	return c
}

// Capabilities returns what the client that sent l and this program both have. The
// offer is in Auth because servers that know of no offers ignore that field.
func (l Login) Capabilities() Capabilities {
	if l.Version < Version2 {
		return 0
	}
	return Version2Capabilities | parseOffer(l.Auth)
}
