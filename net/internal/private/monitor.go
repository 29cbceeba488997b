package private

import "time"

// The monitor counts in steps, so time for which the process is suspended does not count.
const (
	stepTime = 100 * time.Millisecond
	// quietSteps is the silence after which the path is checked. A server sends something every second.
	quietSteps = 11
	// checkSteps, and a round trip, is how long a check sends probes before it fails.
	checkSteps = 7
	// maxRoundTrip bounds the round trip that is learnt from echoes.
	maxRoundTrip = 20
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
	probes  int // steps of the check that is running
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
func (m *monitor) echoed() {
	if m.probes > 0 {
		m.roundTrip = min(m.probes-1, maxRoundTrip)
	}
	m.doubted, m.probes, m.rested = false, 0, 0
}

// step reports whether to send a probe, and whether the path has failed.
func (m *monitor) step() (sendProbe, failed bool) {
	m.age, m.silent, m.rested = m.age+1, m.silent+1, m.rested+1
	if m.silent < quietSteps && (!m.doubted || m.rested < restSteps) {
		return false, false
	}
	m.probes++
	// A long round trip may be an overloaded server, which more probes or a new handshake would slow further.
	gap, slack := 1+m.roundTrip/3, max(m.roundTrip-2, 0)
	return (m.probes-1)%gap == 0, m.probes > checkSteps+m.roundTrip+slack
}

// triesUDP reports whether a client on TCP probes UDP in this step.
func (m *monitor) triesUDP() bool { return m.age <= trialSteps+4*m.roundTrip || m.age%retrySteps == 0 }
