package nettest

import (
	"net/netip"
	"time"

	"github.com/px64/px64/net/internal/deltawire"
	"github.com/px64/px64/net/internal/msg"
)

// Delta returns the delta link, on a network with the given faults.
func Delta(faults Faults) Wiring {
	return Wiring{
		Name: "delta", Version: msg.Version2, Roster: true, Faults: &faults,
		Connect: func() (client, server msg.Wire) { return deltawire.NewClient(), new(gated) },
	}
}

// A gated is a server's end together with its gate, so that the handshake crosses
// the simulated network too. A host says nothing to a client that has not logged in.
type gated struct {
	*deltawire.Server // nil until the handshake is over
	gate              *deltawire.Acceptor
	answers           [][]byte
}

func (g *gated) Receive(now time.Time, datagram []byte) ([]msg.Packet, error) {
	if g.Server != nil {
		return g.Server.Receive(now, datagram)
	}
	if g.gate == nil {
		g.gate = new(deltawire.NewAcceptor(now))
	}
	var answer []byte
	if answer, g.Server = g.gate.Receive(now, netip.AddrPort{}, datagram); answer != nil {
		g.answers = append(g.answers, answer)
	}
	return nil, nil
}

func (g *gated) Transmit(now time.Time) (datagrams [][]byte, err error) {
	if g.Server != nil {
		return g.Server.Transmit(now)
	}
	datagrams, g.answers = g.answers, nil
	return datagrams, nil
}
