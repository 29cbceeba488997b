package cli

import (
	"os"
	"runtime/debug"
)

const (
	// serverGCPercent keeps a crowded server's heap from doubling between collections.
	serverGCPercent = 65
	// guestGCPercent is lower still. Most of a guest's memory is frames, which hold no
	// pointers and so cost the collector little.
	guestGCPercent = 25
	// swarmGCPercent spends memory to leave processor time for a server on the same machine.
	swarmGCPercent = 400
)

// setGCPercent says how far the heap may grow between collections, unless the user has with GOGC.
func setGCPercent(percent int) {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(percent)
	}
}
