package nettest

import (
	"math/rand/v2"
	"slices"
	"time"
)

// Faults is what befalls datagrams, as fractions of those sent.
type Faults struct{ Loss, Duplication float64 }

// A Path is one direction of a simulated network. A stream arrives in order, cut
// at random; datagrams arrive whole, in the order that their jitter gives.
type Path struct {
	Delay, Jitter time.Duration
	// Bytes counts what was sent.
	Bytes int

	faults *Faults
	rand   *rand.Rand
	flying []parcel // in order of arrival
}

type parcel struct {
	due  time.Time
	data []byte
}

// Send puts writes on their way.
func (p *Path) Send(now time.Time, writes [][]byte) {
	for _, data := range writes {
		p.Bytes += len(data)
		if p.faults == nil {
			cut := p.rand.IntN(len(data) + 1)
			p.launch(now, data[:cut])
			p.launch(now, data[cut:])
			continue
		}
		if p.rand.Float64() >= p.faults.Loss {
			p.launch(now, data)
		}
		if p.rand.Float64() < p.faults.Duplication {
			p.launch(now, data)
		}
	}
}

func (p *Path) launch(now time.Time, data []byte) {
	due := now.Add(p.Delay + time.Duration(p.rand.Int64N(int64(p.Jitter)+1)))
	i := len(p.flying)
	for p.faults != nil && i > 0 && p.flying[i-1].due.After(due) {
		i--
	}
	p.flying = slices.Insert(p.flying, i, parcel{due, data})
}

// Take returns what has arrived.
func (p *Path) Take(now time.Time) (arrived [][]byte) {
	for len(p.flying) > 0 && !p.flying[0].due.After(now) {
		arrived, p.flying = append(arrived, p.flying[0].data), p.flying[1:]
	}
	return arrived
}
