package sound

import "time"

// oto divides deviceBuffer into four, and finds that a 2020 MacBook Pro needs 12,288
// bytes in each: 35 ms at our rate. The player's buffer must cover the device's reads.
const (
	deviceBuffer = 4 * 35 * time.Millisecond
	playerBuffer = 2 * 35 * time.Millisecond
)

// hasDevice leaves the check to oto, which reports a missing device on macOS.
func hasDevice() bool { return true }
