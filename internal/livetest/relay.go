package livetest

import (
	"bytes"
	"errors"
	"io"
	"net"
	"sync"
	"testing"
	"time"
)

// A Filter is given each datagram that crosses a relay, and returns what to send in its place.
type Filter func(datagram []byte) [][]byte

// Pass is the filter that changes nothing.
func Pass(datagram []byte) [][]byte { return [][]byte{datagram} }

// A Relay stands between one client at a time and a server, on TCP and UDP, as a
// router with NAT does. It records all that crosses it.
type Relay struct {
	// Addr is the address for the client.
	Addr string

	listener net.Listener
	front    net.PacketConn
	workers  sync.WaitGroup

	mu       sync.Mutex
	to       string
	up, down Filter
	delay    time.Duration
	plain    bool
	client   net.Addr
	back     net.Conn          // the UDP socket towards the server
	streams  map[net.Conn]bool // the clients' open TCP connections, and whether each still works
	recorded []byte
	closed   bool
}

// NewRelay starts a relay to a server's address.
func NewRelay(t testing.TB, to string) *Relay {
	t.Helper()
	r := &Relay{to: to, up: Pass, down: Pass, streams: map[net.Conn]bool{}}
	for r.front == nil {
		var err error
		if r.listener, err = net.Listen("tcp", "127.0.0.1:0"); err != nil {
			t.Fatal(err)
		}
		r.Addr = r.listener.Addr().String()
		if r.front, err = net.ListenPacket("udp", r.Addr); err != nil {
			r.listener.Close()
		}
	}
	t.Cleanup(r.close)
	r.workers.Go(r.accept)
	r.workers.Go(r.forwardUp)
	return r
}

func (r *Relay) locked(f func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	f()
}

// SetFilters sets the filters for datagrams to the server and from it.
func (r *Relay) SetFilters(up, down Filter) { r.locked(func() { r.up, r.down = up, down }) }

// SetDelay holds each datagram for a time, in both directions.
func (r *Relay) SetDelay(delay time.Duration) { r.locked(func() { r.delay = delay }) }

// SetPlain spoils each TLS handshake, so that the server answers as one with no private link does.
func (r *Relay) SetPlain() { r.locked(func() { r.plain = true }) }

// Redirect sends what comes from now on to another server.
func (r *Relay) Redirect(to string) { r.locked(func() { r.to = to }); r.Rebind() }

// Rebind makes datagrams come from a new port. The open TCP connections fall silent.
func (r *Relay) Rebind() {
	r.locked(func() {
		if r.back != nil {
			r.back.Close()
			r.back = nil
		}
		for conn := range r.streams {
			r.streams[conn] = false
		}
	})
}

// Recorded returns every byte that has crossed the relay.
func (r *Relay) Recorded() (all []byte) {
	r.locked(func() { all = bytes.Clone(r.recorded) })
	return all
}

// Streams returns how many TCP connections are open.
func (r *Relay) Streams() (n int) {
	r.locked(func() { n = len(r.streams) })
	return n
}

func (r *Relay) close() {
	r.listener.Close()
	r.front.Close()
	r.locked(func() {
		r.closed = true
		for conn := range r.streams {
			conn.Close()
		}
	})
	r.Rebind()
	r.workers.Wait()
}

func (r *Relay) forwardUp() {
	readDatagrams(r.front, func(datagram []byte, from net.Addr) {
		r.locked(func() {
			r.client, r.recorded = from, append(r.recorded, datagram...)
			if r.back == nil && !r.closed {
				if back, err := net.Dial("udp", r.to); err == nil {
					r.back = back
					r.workers.Go(func() { readDatagrams(back.(net.PacketConn), r.forwardDown) })
				}
			}
			for _, d := range r.up(datagram) {
				if back := r.back; back != nil {
					r.send(d, func(d []byte) { _, _ = back.Write(d) })
				}
			}
		})
	})
}

func (r *Relay) forwardDown(datagram []byte, _ net.Addr) {
	r.locked(func() {
		r.recorded = append(r.recorded, datagram...)
		for _, d := range r.down(datagram) {
			to := r.client
			r.send(d, func(d []byte) { _, _ = r.front.WriteTo(d, to) })
		}
	})
}

func (r *Relay) send(datagram []byte, write func([]byte)) {
	if r.delay == 0 {
		write(datagram)
		return
	}
	datagram = bytes.Clone(datagram)
	time.AfterFunc(r.delay, func() { write(datagram) })
}

func readDatagrams(socket net.PacketConn, f func([]byte, net.Addr)) {
	for buffer := make([]byte, 2000); ; {
		if n, from, err := socket.ReadFrom(buffer); errors.Is(err, net.ErrClosed) {
			return
		} else if err == nil {
			f(buffer[:n], from)
		}
	}
}

func (r *Relay) accept() {
	for {
		near, err := r.listener.Accept()
		if err != nil {
			return
		}
		var to string
		r.locked(func() { r.streams[near], to = true, r.to })
		r.workers.Go(func() {
			defer r.locked(func() { delete(r.streams, near) })
			defer near.Close()
			if far, err := net.Dial("tcp", to); err == nil {
				defer far.Close()
				r.workers.Go(func() { r.forwardStream(near, far, near); near.Close() })
				r.forwardStream(far, near, near)
			}
		})
	}
}

// forwardStream copies one direction of the connection that a client opened as near.
func (r *Relay) forwardStream(to io.Writer, from io.Reader, near net.Conn) {
	for buffer := make([]byte, 4096); ; {
		n, err := from.Read(buffer)
		data, works := buffer[:n], false
		r.locked(func() {
			r.recorded, works = append(r.recorded, data...), r.streams[near]
			if r.plain && bytes.HasPrefix(data, []byte{22, 3, 1}) {
				data[0]++
			}
		})
		if works {
			_, _ = to.Write(data) // the other direction's read fails too
		}
		if err != nil {
			return
		}
	}
}
