package server

import (
	"bufio"
	"io"
	"net"
	"sync"
	"time"

	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/internal/writequeue"
	"github.com/px64/px64/net/internal/classicwire"
	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/overhaulwire"
)

// maxGatewayBacklog is how many bytes may wait on either side of a gateway.
const maxGatewayBacklog = 4 << 20

// serveClassic serves a connection until it ends if it is a classic client's, and
// reports whether it was. The host sees an ordinary client at the same address,
// on a pipe. The gateway translates between the two on goroutines of its own.
func (s *Server) serveClassic(socket net.Conn, in *bufio.Reader, origin host.Origin) bool {
	if first, err := in.Peek(1); err != nil || !classicwire.IsFirstClientByte(first[0]) {
		return false
	}
	config := classicwire.GatewayConfig{Rules: s.world.store.Settings().Rules, Password: s.config.Password}
	if origin.Refusal != "" { // the host will refuse the client, which must not give the password away first
		config.Password = ""
	}
	origin.ClassicOnly = true
	hostEnd, pipe := net.Pipe()
	defer pipe.Close()
	r := &relay{
		gateway: classicwire.NewGateway(new(overhaulwire.Client), config, time.Now()),
		client:  writequeue.New(socket), host: writequeue.New(pipe),
	}
	workers := crash.Group{OnPanic: func(err error) { s.fail(err); r.close() }}
	defer workers.Wait()
	defer r.close()
	workers.Go(r.client.Run)
	workers.Go(r.host.Run)
	workers.Go(func() {
		defer hostEnd.Close()
		s.serveWire(hostEnd, hostEnd, new(overhaulwire.Server), origin)
	})
	workers.Go(func() { r.read(in, r.gateway.FromClient, r.gateway.Hangup) })
	workers.Go(func() {
		r.read(pipe, r.gateway.FromHost, func() { r.gateway.Kick("The server closed the connection.") })
	})

	ticker := time.NewTicker(msg.TickTime)
	defer ticker.Stop()
	for r.update(func(time.Time) {}) {
		<-ticker.C
	}
	return true
}

// A relay joins a gateway to its two connections.
type relay struct {
	mu           sync.Mutex
	gateway      *classicwire.Gateway
	client, host *writequeue.Queue
	ended        bool
}

// read calls receive for each read from one side, and then end.
func (r *relay) read(in io.Reader, receive func(time.Time, []byte), end func()) {
	buffer := make([]byte, readSize)
	for {
		n, err := in.Read(buffer)
		r.update(func(now time.Time) {
			if receive(now, buffer[:n]); err != nil {
				end()
			}
		})
		if err != nil {
			return
		}
	}
}

// update runs f and whatever is due, and reports whether the gateway is still running.
func (r *relay) update(f func(now time.Time)) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.ended {
		return false
	}
	now := time.Now()
	f(now)
	if max(r.client.Backlog(), r.host.Backlog()) > maxGatewayBacklog {
		r.gateway.Kick("Too slow: 4 MiB is waiting to be read.")
	}
	toClient, toHost, err := r.gateway.Advance(now)
	r.client.Add(toClient)
	r.host.Add(toHost)
	if r.ended = err != nil; r.ended {
		r.client.Close()
		r.host.Close()
	}
	return !r.ended
}

// close ends both connections, whatever state the gateway is in.
func (r *relay) close() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.ended = true
	r.client.Close()
	r.host.Close()
}
