//go:build amd64 && !purego

package grid

// prefetch asks the processor to start loading a row, and does not wait for it.
// A world too large for the cache otherwise spends most of a step waiting.
//
//go:noescape
func prefetch(row *Row)
