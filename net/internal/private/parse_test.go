package private

import (
	"bytes"
	"context"
	"net"
	"testing"
)

// A recorder is a remote that keeps what it is sent.
type recorder struct {
	net.UDPAddr
	sent [][]byte
}

func (r *recorder) Send(datagram []byte) { r.sent = append(r.sent, datagram) }

func clientHello(t testing.TB, ticket ticket) []byte {
	server := new(recorder)
	p, err := newClientUDPPath(ticket, server)
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p.start(ctx)()
	return server.sent[0]
}

func TestAHelloWithNoTicketGetsNothing(t *testing.T) {
	ticket, client := newTicket(), new(recorder)
	hello := clientHello(t, ticket)
	if id, ok := linkOf(hello); !ok || id != ticket.id() || !IsDatagram(hello) {
		t.Errorf("the hello names %x, %v", id, ok)
	}
	if s := NewServer(ServerConfig{}); s.ReceiveUDP(hello, client) || len(client.sent)+len(s.links) > 0 {
		t.Error("the server took it")
	}
}

func FuzzParse(f *testing.F) {
	f.Add(clientHello(f, newTicket()))
	f.Add([]byte("\x3Fconnection ID"))
	f.Add(withLength(control(probe, nil)))
	f.Fuzz(func(t *testing.T, data []byte) {
		if id, ok := linkOf(data); ok && !bytes.Contains(data, id[:]) {
			t.Errorf("the link %x is not in the datagram", id)
		}
		if m, err := readMessage(bytes.NewReader(data)); err == nil && !bytes.HasPrefix(data, withLength(m)) {
			t.Errorf("read %x", m)
		}
	})
}
