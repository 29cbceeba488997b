package nettest

import (
	"net/netip"
	"time"

	"github.com/px64/px64/net/internal/deltawire"
	"github.com/px64/px64/net/internal/msg"
)

// Delta returns the delta link, on a network with the given faults.
func Delta(faults Faults) LinkKind {
	return LinkKind{
		Name: "delta", Version: msg.Version2, Roster: true, Faults: &faults,
		Connect: func() (client, server msg.Wire) { return deltawire.NewClient(), new(acceptingServer) },
	}
}

// An acceptingServer is a server's end with its acceptor, so that the handshake crosses
// the simulated network too. A host says nothing to a client that has not logged in.
type acceptingServer struct {
	*deltawire.Server // nil until the handshake is over
	acceptor          *deltawire.Acceptor
	answers           [][]byte
}

func (g *acceptingServer) Receive(now time.Time, datagram []byte) ([]msg.Packet, error) {
	if g.Server != nil {
		return g.Server.Receive(now, datagram)
	}
	if g.acceptor == nil {
		g.acceptor = new(deltawire.NewAcceptor(now))
	}
	var answer []byte
	if answer, g.Server = g.acceptor.Receive(now, netip.AddrPort{}, datagram); answer != nil {
		g.answers = append(g.answers, answer)
	}
	return nil, nil
}

func (g *acceptingServer) Transmit(now time.Time) (datagrams [][]byte, err error) {
	if g.Server != nil {
		return g.Server.Transmit(now)
	}
	datagrams, g.answers = g.answers, nil
	return datagrams, nil
}

// Send and Close have nobody to tell before the handshake is over.
func (g *acceptingServer) Send(p msg.Packet) {
	if g.Server != nil {
		g.Server.Send(p)
	}
}

func (g *acceptingServer) Close() {
	if g.Server != nil {
		g.Server.Close()
	}
}
