package nettest

import (
	"math/rand/v2"
	"slices"
	"time"
)

// Faults is the fractions of datagrams that are lost, and that are duplicated.
type Faults struct{ Loss, Duplication float64 }

// A Path is one direction of a simulated network. A stream arrives in order, cut
// at random; datagrams arrive whole, in the order that their jitter gives.
type Path struct {
	Delay, Jitter time.Duration
	// Bytes counts what was sent.
	Bytes int

	faults   *Faults
	rand     *rand.Rand
	inFlight []delivery // in order of arrival
}

type delivery struct {
	due  time.Time
	data []byte
}

// Send puts writes on their way.
func (p *Path) Send(now time.Time, writes [][]byte) {
	for _, data := range writes {
		p.Bytes += len(data)
		if p.faults == nil {
			cut := p.rand.IntN(len(data) + 1)
			p.schedule(now, data[:cut])
			p.schedule(now, data[cut:])
			continue
		}
		if p.rand.Float64() >= p.faults.Loss {
			p.schedule(now, data)
		}
		if p.rand.Float64() < p.faults.Duplication {
			p.schedule(now, data)
		}
	}
}

func (p *Path) schedule(now time.Time, data []byte) {
	due := now.Add(p.Delay + time.Duration(p.rand.Int64N(int64(p.Jitter)+1)))
	i := len(p.inFlight)
	for p.faults != nil && i > 0 && p.inFlight[i-1].due.After(due) {
		i--
	}
	p.inFlight = slices.Insert(p.inFlight, i, delivery{due, data})
}

// Take returns what has arrived.
func (p *Path) Take(now time.Time) (arrived [][]byte) {
	for len(p.inFlight) > 0 && !p.inFlight[0].due.After(now) {
		arrived, p.inFlight = append(arrived, p.inFlight[0].data), p.inFlight[1:]
	}
	return arrived
}
