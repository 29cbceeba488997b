package private

import "time"

// The monitor counts in steps, so time for which the process is suspended does not count.
const (
	stepTime = 100 * time.Millisecond
	// quietSteps is the silence after which the path is checked. A server sends something every second.
	quietSteps = 11
	// checkSteps, and a round trip, is how long a check sends probes before it fails.
	checkSteps = 7
	// restSteps is the least time from a check that passed to the next.
	restSteps = 10
	// On TCP, UDP is probed in each of the first trialSteps, and then once in retrySteps.
	trialSteps, retrySteps = 20, 50
)

// A monitor decides when a client probes its path, and when it gives the path up.
type monitor struct {
	roundTrip int // in steps
	age       int // steps on this path
	silent    int // steps since anything arrived
	rested    int // steps since a check passed
	// doubted says that something may be lost although the server is heard. Only an echo settles that.
	doubted bool
	probes  int // sent in the check that is running
}

// moved starts afresh on another path.
func (m *monitor) moved() { *m = monitor{roundTrip: m.roundTrip} }

// heard notes that something has arrived.
func (m *monitor) heard() {
	if m.silent = 0; !m.doubted {
		m.probes = 0
	}
}

// echoed notes that a probe has crossed the path both ways.
func (m *monitor) echoed() { m.doubted, m.probes, m.rested = false, 0, 0 }

// step reports whether to send a probe, and whether the path has failed.
func (m *monitor) step() (sendProbe, failed bool) {
	m.age, m.silent, m.rested = m.age+1, m.silent+1, m.rested+1
	if m.silent < quietSteps && (!m.doubted || m.rested < restSteps) {
		return false, false
	}
	m.probes++
	return true, m.probes > checkSteps+m.roundTrip
}

// triesUDP reports whether a client on TCP probes UDP in this step.
func (m *monitor) triesUDP() bool { return m.age <= trialSteps+4*m.roundTrip || m.age%retrySteps == 0 }
