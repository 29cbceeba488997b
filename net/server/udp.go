package server

import (
	"bytes"
	"maps"
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/px64/px64/net/internal/deltawire"
	"github.com/px64/px64/net/internal/irmo"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/private"
)

const (
	// maxUnread is how many datagrams of one client may wait for the world's
	// goroutine, and maxUnsent how many writes of all clients for the socket.
	maxUnread = 128
	maxUnsent = 8192
	// lingerTime is how long a stopping server resends what clients have not acknowledged.
	lingerTime  = 500 * time.Millisecond
	reportEvery = time.Minute
)

// A udpServer serves the delta link on one socket, or inside all the private links. Whoever
// reads the datagrams routes them, and answers handshakes without involving the world's
// goroutine. One goroutine passes the inbox to the world's goroutine, and one writes.
type udpServer struct {
	config   Config
	world    *worldLoop
	acceptor deltawire.Acceptor // belongs to the reader
	limiter  connLimiter        // counts the clients, including those that are being sent a refusal
	wake     chan struct{}      // says that there is something in the inbox
	outbox   chan outgoing

	mu      sync.Mutex
	clients map[clientID]*udpClient
	inbox   []incoming
	drops   irmo.Drops // since the last report
}

// A clientID tells the clients of a udpServer apart.
type clientID struct {
	addr netip.AddrPort
	link *private.Link // or nil
}

// A udpClient is one client of a udpServer. It is the [sender] of its conn.
type udpClient struct {
	remote
	server *udpServer
	unread int          // under the server's lock
	unsent atomic.Int32 // its entries in the outbox

	// These belong to the world's goroutine.
	wire *deltawire.Server
	conn *conn
}

// An incoming is a datagram from a client. One with no data announces a new client.
type incoming struct {
	from *udpClient
	data []byte
}

// An outgoing is datagrams for a client.
type outgoing struct {
	to        *udpClient
	datagrams [][]byte
}

// serveUDP serves a socket until the server stops.
func (s *Server) serveUDP(socket *udpSocket) {
	links := s.private
	plain := s.serveDatagrams(func() { <-links.closed; socket.close() })
	s.workers.Go(func() {
		socket.readAll(func(d datagram) {
			if !private.IsDatagram(d.data) || !links.ReceiveUDP(d.data, new(d.remote())) {
				plain.route(d)
			}
		})
	})
}

// serveDatagrams returns a server to route datagrams to, one at a time. It calls
// finished once it has sent its last.
func (s *Server) serveDatagrams(finished func()) *udpServer {
	u := &udpServer{
		config: s.config, world: s.world, acceptor: deltawire.NewAcceptor(time.Now()), limiter: connLimiter{limits: s.streams.limits},
		wake: make(chan struct{}, 1), outbox: make(chan outgoing, maxUnsent), clients: map[clientID]*udpClient{},
	}
	s.workers.Go(u.forward)
	s.workers.Go(func() { defer finished(); u.write(&s.batch) })
	return u
}

// route passes a datagram to the spectators, to its client's link, or to the handshake.
func (u *udpServer) route(d datagram) {
	if !u.world.spectators.offer(d) && !u.enqueue(d) {
		u.handshake(d)
	}
}

// enqueue puts a datagram in the inbox, and reports true, if it is from a client.
func (u *udpServer) enqueue(d datagram) bool {
	u.mu.Lock()
	defer u.mu.Unlock()
	c := u.clients[clientID{d.from, d.link}]
	if c != nil && c.unread < maxUnread {
		u.push(incoming{c, bytes.Clone(d.data)})
	} else if c != nil {
		u.drops.OutOfWindow++
	}
	return c != nil
}

func (u *udpServer) push(in incoming) {
	in.from.unread++
	u.inbox = append(u.inbox, in)
	select {
	case u.wake <- struct{}{}:
	default:
	}
}

// handshake handles a datagram from an unknown address. If there is no room for
// another client it does not answer, and the client falls back to TCP.
func (u *udpServer) handshake(d datagram) {
	if !u.limiter.hasRoom(d.from.Addr()) {
		return
	}
	answer, wire := u.acceptor.Receive(time.Now(), d.from, d.data)
	if answer != nil {
		d.remote().Send(answer)
	}
	u.mu.Lock()
	defer u.mu.Unlock()
	u.drops = u.drops.Add(u.acceptor.TakeDrops())
	if wire != nil && u.limiter.acquire(d.from.Addr()) {
		c := &udpClient{remote: d.remote(), server: u, wire: wire}
		u.clients[clientID{d.from, d.link}] = c
		u.push(incoming{from: c})
	}
}

// takeInbox empties the inbox.
func (u *udpServer) takeInbox() (inbox []incoming) {
	u.mu.Lock()
	defer u.mu.Unlock()
	inbox, u.inbox = u.inbox, nil
	for _, in := range inbox {
		in.from.unread = 0
	}
	return inbox
}

// forward has the world's goroutine empty the inbox whenever something is in it.
func (u *udpServer) forward() {
	defer func() {
		<-u.world.stopped
		<-u.world.spectators.done // it too sends through the socket as it stops
		close(u.outbox)
	}()
	reports := time.NewTicker(reportEvery)
	defer reports.Stop()
	for {
		select {
		case <-u.wake:
			u.world.call(u.deliver)
		case <-reports.C:
			u.report()
		case <-u.world.stopped:
			u.linger()
			u.report()
			return
		}
	}
}

// deliver gives the inbox to the clients' links. It runs on the world's goroutine.
func (u *udpServer) deliver() {
	var drops irmo.Drops
	for _, in := range u.takeInbox() {
		c := in.from
		if c.conn == nil {
			origin := u.config.origin(c.addr, c.link)
			origin.Roster = true
			c.conn = u.world.connect(c.wire, c, origin)
			continue
		}
		c.conn.receive(in.data)
		drops = drops.Add(c.wire.TakeDrops())
	}
	u.mu.Lock()
	defer u.mu.Unlock()
	u.drops = u.drops.Add(drops)
}

// linger resends unacknowledged data for a moment, as the kernel would for TCP. The
// world's goroutine has ended, so the wires are free to use.
func (u *udpServer) linger() {
	u.mu.Lock()
	waiting := slices.Collect(maps.Values(u.clients))
	u.mu.Unlock()
	for end := time.Now().Add(lingerTime); len(waiting) > 0 && time.Now().Before(end); {
		time.Sleep(msg.TickTime / 3)
		for _, in := range u.takeInbox() {
			_, _ = in.from.wire.Receive(time.Now(), in.data) // only its acknowledgement matters now
		}
		waiting = slices.DeleteFunc(waiting, func(c *udpClient) bool {
			datagrams, _ := c.wire.Transmit(time.Now())
			c.Add(datagrams)
			return c.wire.Settled()
		})
	}
}

// report logs what has been dropped, unless it is only duplicates, which every link sends on purpose.
func (u *udpServer) report() {
	u.mu.Lock()
	drops := u.drops
	u.drops = irmo.Drops{}
	u.mu.Unlock()
	if drops.Garbage+drops.OutOfWindow > 0 {
		u.world.log.Info("dropped datagrams",
			"garbage", drops.Garbage, "replayed", drops.Replayed, "out_of_window", drops.OutOfWindow)
	}
}

func (u *udpServer) write(batch *sendBatch) {
	for first := range u.outbox {
		batch.gather(func() {
			first.send()
			for n := 1; n < maxBatch && len(u.outbox) > 0; n++ {
				(<-u.outbox).send()
			}
		})
	}
}

func (o outgoing) send() {
	for _, datagram := range o.datagrams {
		o.to.Send(datagram)
	}
	o.to.unsent.Add(-1)
}

// Add never waits. If the outbox is full the datagrams are lost, and the link resends them.
func (c *udpClient) Add(datagrams [][]byte) {
	if len(datagrams) > 0 {
		select {
		case c.server.outbox <- outgoing{c, datagrams}:
			c.unsent.Add(1)
		default:
		}
	}
}

// congested reports whether the writer is behind, and has yet to send the client's last datagrams.
// The client's wire must not transmit meanwhile, or it would resend what is still in the outbox.
func (c *udpClient) congested() bool { return c.unsent.Load() > 0 && len(c.server.outbox) > maxBatch }

// Backlog is 0, since the wire paces itself.
func (c *udpClient) Backlog() int { return 0 }

// Close forgets the client, so that its address can make a new handshake.
func (c *udpClient) Close() {
	c.server.mu.Lock()
	defer c.server.mu.Unlock()
	if id := (clientID{c.addr, c.link}); c.server.clients[id] == c {
		delete(c.server.clients, id)
		c.server.limiter.release(c.addr.Addr())
	}
}
