package server

import (
	"bytes"
	"maps"
	"net"
	"net/netip"
	"slices"
	"sync"
	"time"

	"github.com/px64/px64/net/internal/deltawire"
	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/irmo"
	"github.com/px64/px64/net/internal/msg"
)

const (
	// maxUnread is how many datagrams of one link may wait for the world's
	// goroutine, and maxUnsent how many writes of all links for the socket.
	maxUnread = 128
	maxUnsent = 8192
	// lastWordsTime is how long a stopping server repeats its reason to those who have not heard.
	lastWordsTime = 500 * time.Millisecond
	reportEvery   = time.Minute
)

// A port serves the delta link on one UDP socket, with three goroutines however
// many clients there are. One reads and deals with strangers, so that they cost
// the world nothing; one takes what has piled up to the world's goroutine; one writes.
type port struct {
	server *Server
	socket *net.UDPConn
	gate   deltawire.Acceptor // belongs to the reader
	door   door               // counts the links, with those that are still being told of a refusal
	wake   chan struct{}      // says that there is something in the inbox
	outbox chan parcel

	mu    sync.Mutex
	links map[netip.AddrPort]*link
	inbox []letter
	drops irmo.Drops // since the last report
}

// A link is one client of a port. It is the [outlet] of its conn.
type link struct {
	remote
	port   *port
	unread int // under the port's lock

	// These belong to the world's goroutine.
	wire *deltawire.Server
	conn *conn
}

// A letter is a datagram from a link, or with no data, word of a new link.
type letter struct {
	from *link
	data []byte
}

// A parcel is datagrams for a link.
type parcel struct {
	to        *link
	datagrams [][]byte
}

func (s *Server) serveUDP(socket *net.UDPConn) {
	p := &port{
		server: s, socket: socket, gate: deltawire.NewAcceptor(time.Now()), door: door{limits: s.door.limits},
		wake: make(chan struct{}, 1), outbox: make(chan parcel, maxUnsent), links: map[netip.AddrPort]*link{},
	}
	s.workers.Go(func() { readDatagrams(socket, p.sort) })
	s.workers.Go(p.forward)
	s.workers.Go(p.write)
}

// sort sends a datagram on to whatever deals with it.
func (p *port) sort(a arrival) {
	if !p.server.gallery.post(a) && !p.post(a) {
		p.admit(a)
	}
}

// post puts a datagram in the inbox, if it is from a link.
func (p *port) post(a arrival) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	l := p.links[a.from]
	if l != nil && l.unread < maxUnread {
		p.push(letter{l, bytes.Clone(a.data)})
	} else if l != nil {
		p.drops.OutOfWindow++
	}
	return l != nil
}

func (p *port) push(mail letter) {
	mail.from.unread++
	p.inbox = append(p.inbox, mail)
	select {
	case p.wake <- struct{}{}:
	default:
	}
}

// admit takes a datagram from a stranger. One for whom there is no room gets no
// cookie, and so falls back to TCP.
func (p *port) admit(a arrival) {
	if !p.door.hasRoom(a.from.Addr()) {
		return
	}
	answer, wire := p.gate.Receive(time.Now(), a.from, a.data)
	if answer != nil {
		a.remote().write(answer)
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.drops = p.drops.Add(p.gate.TakeDrops())
	if wire != nil && p.door.enter(a.from.Addr()) {
		l := &link{remote: a.remote(), port: p, wire: wire}
		p.links[a.from] = l
		p.push(letter{from: l})
	}
}

// collect empties the inbox.
func (p *port) collect() (mail []letter) {
	p.mu.Lock()
	defer p.mu.Unlock()
	mail, p.inbox = p.inbox, nil
	for _, m := range mail {
		m.from.unread = 0
	}
	return mail
}

func (p *port) forward() {
	defer func() {
		<-p.server.stopped
		<-p.server.gallery.done // it too sends through the socket as it stops
		close(p.outbox)
	}()
	reports := time.NewTicker(reportEvery)
	defer reports.Stop()
	for {
		select {
		case <-p.wake:
			p.server.call(p.deliver)
		case <-reports.C:
			p.report()
		case <-p.server.stopped:
			p.linger()
			p.report()
			return
		}
	}
}

// deliver runs on the world's goroutine.
func (p *port) deliver() {
	var drops irmo.Drops
	for _, m := range p.collect() {
		l := m.from
		if l.conn == nil {
			l.conn = p.server.connect(l.wire, l, host.Origin{Addr: l.addr, Roster: true})
			continue
		}
		l.conn.receive(m.data)
		drops = drops.Add(l.wire.TakeDrops())
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.drops = p.drops.Add(drops)
}

// linger does for the server's last words what the kernel would for TCP. The
// world's goroutine has ended, so the wires are free to use.
func (p *port) linger() {
	p.mu.Lock()
	waiting := slices.Collect(maps.Values(p.links))
	p.mu.Unlock()
	for end := time.Now().Add(lastWordsTime); len(waiting) > 0 && time.Now().Before(end); {
		time.Sleep(msg.TickTime / 3)
		for _, m := range p.collect() {
			_, _ = m.from.wire.Receive(time.Now(), m.data) // only its acknowledgement matters now
		}
		waiting = slices.DeleteFunc(waiting, func(l *link) bool {
			datagrams, _ := l.wire.Transmit(time.Now())
			l.Add(datagrams)
			return l.wire.Settled()
		})
	}
}

// report logs what has been dropped, unless it is only the spare copies that any link has.
func (p *port) report() {
	p.mu.Lock()
	drops := p.drops
	p.drops = irmo.Drops{}
	p.mu.Unlock()
	if drops.Garbage+drops.OutOfWindow > 0 {
		p.server.config.Log.Info("dropped datagrams",
			"garbage", drops.Garbage, "replayed", drops.Replayed, "out_of_window", drops.OutOfWindow)
	}
}

func (p *port) write() {
	defer p.socket.Close()
	for parcel := range p.outbox {
		for _, datagram := range parcel.datagrams {
			parcel.to.write(datagram)
		}
	}
}

// Write never waits: what the socket has no time for is lost, and sent again.
func (l *link) Add(datagrams [][]byte) {
	if len(datagrams) > 0 {
		select {
		case l.port.outbox <- parcel{l, datagrams}:
		default:
		}
	}
}

// Backlog is 0, since the wire paces itself.
func (l *link) Backlog() int { return 0 }

// Close makes the link's address a stranger again.
func (l *link) Close() {
	l.port.mu.Lock()
	defer l.port.mu.Unlock()
	if l.port.links[l.addr] == l {
		delete(l.port.links, l.addr)
		l.port.door.leave(l.addr.Addr())
	}
}
