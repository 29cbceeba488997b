package sound

import "golang.org/x/sys/windows"

const (
	deviceBuffer = latency / 2
	playerBuffer = latency
)

// hasDevice reports whether Windows has anything to play on, or cannot say.
func hasDevice() bool {
	countDevices := windows.NewLazySystemDLL("winmm.dll").NewProc("waveOutGetNumDevs")
	if countDevices.Find() != nil {
		return true
	}
	n, _, _ := countDevices.Call() // it has no error, only a count
	return uint32(n) > 0
}
