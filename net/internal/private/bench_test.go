package private

import (
	"context"
	"sync"
	"testing"
)

// BenchmarkDatagram encrypts and decrypts one small datagram.
func BenchmarkDatagram(b *testing.B) {
	ticket, toServer, toClient := newTicket(), new(recorder), new(recorder)
	client, _ := newClientUDPPath(ticket, toServer)
	server, _ := newServerUDPPath(ticket, toClient)
	var running sync.WaitGroup
	defer running.Wait()
	ctx, cancel := context.WithCancel(b.Context())
	defer cancel()
	running.Go(server.start(ctx))
	running.Go(client.start(ctx))
	deliver := func(from *udpPath, queue *recorder, to *udpPath, replyTo *recorder) (received int) {
		var sent [][]byte
		from.drive(func() { sent, queue.sent = queue.sent, nil })
		for _, datagram := range sent {
			received += len(to.receive(datagram, replyTo))
		}
		return received
	}
	for range 4 {
		deliver(client, toServer, server, toClient)
		deliver(server, toClient, client, toServer)
	}
	b.ReportAllocs()
	for datagram := make(message, 30); b.Loop(); {
		if client.send(datagram); deliver(client, toServer, server, toClient) != 1 {
			b.Fatal("the datagram did not arrive")
		}
	}
}
