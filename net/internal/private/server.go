package private

import (
	"context"
	"crypto/subtle"
	"crypto/tls"
	"net"
	"net/netip"
	"sync"
	"time"

	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/net/internal/keys"
)

const (
	// idleTimeout ends a link that has carried nothing from its client. The protocols
	// that it carries give up sooner.
	idleTimeout = 15 * time.Second
	// serverQuiet is the silence after which the server asks a client to check its
	// path. A client sends something every second.
	serverQuiet = 1250 * time.Millisecond
	// checkGap is the least time between two such requests.
	checkGap = 500 * time.Millisecond
)

// ServerConfig is what a [Server] needs of its owner.
type ServerConfig struct {
	Key tls.Certificate
	// Acquire reports whether there is room for one more link from an address. If so,
	// Release is called when the link ends.
	Acquire func(netip.Addr) bool
	Release func(netip.Addr)
	// Deliver is given each datagram that a link carries. Several goroutines call it.
	Deliver func(from *Link, datagram []byte)
	// Workers runs the server's goroutines.
	Workers *crash.Group
}

// A Server is the server's end of all private links. Its methods may be called from any goroutine.
type Server struct {
	config ServerConfig
	tls    *tls.Config
	ctx    context.Context // ends when the server is closed
	cancel context.CancelFunc

	mu    sync.Mutex
	links map[linkID]*Link
	addrs map[netip.AddrPort]bool // of those links
}

// NewServer returns a server with no links.
func NewServer(config ServerConfig) *Server {
	s := &Server{config: config, tls: tlsConfig([]tls.Certificate{config.Key}), links: map[linkID]*Link{}, addrs: map[netip.AddrPort]bool{}}
	s.tls.ClientAuth = tls.RequestClientCert
	s.ctx, s.cancel = context.WithCancel(context.Background())
	return s
}

// Close ends every link. The goroutines end once what is queued has been written.
func (s *Server) Close() { s.cancel() }

// ServeTCP serves a connection that starts with a TLS handshake, until it ends. Its link may last longer.
func (s *Server) ServeTCP(socket net.Conn, from netip.AddrPort) {
	ctx, cancel := context.WithTimeout(s.ctx, handshakeTimeout)
	defer cancel()
	stopWatch := context.AfterFunc(ctx, func() { socket.Close() })
	conn := tls.Server(socket, s.tls)
	first, err := readMessage(conn)
	if !stopWatch() || err != nil || first.kind() != open {
		return
	}
	path := newTCPPath(conn)
	s.config.Workers.Go(path.out.Run)
	var link *Link
	if len(first.data()) > 0 {
		link = s.resume(first.data())
	} else {
		link = s.open(from, conn.ConnectionState())
	}
	if link == nil || !link.attach(path) {
		path.send(control(closed, nil))
		path.out.Close()
		path.readAll(func(message) {})
		return
	}
	path.readAll(func(m message) { link.receive(m, path) })
	link.detach(path)
}

// open returns a new link, or nil if there is no room.
func (s *Server) open(from netip.AddrPort, state tls.ConnectionState) *Link {
	if !s.config.Acquire(from.Addr()) {
		return nil
	}
	l := &Link{server: s, ticket: newTicket(), Addr: from, heard: time.Now()}
	if len(state.PeerCertificates) > 0 {
		l.Key = keys.Fingerprint(state.PeerCertificates[0])
	}
	l.ctx, l.cancel = context.WithCancel(s.ctx)
	s.mu.Lock()
	defer s.mu.Unlock()
	for s.addrs[l.Addr] { // a link outlasts its TCP connection, whose port is then used again
		l.Addr = netip.AddrPortFrom(from.Addr(), l.Addr.Port()+1)
	}
	s.links[l.ticket.id()], s.addrs[l.Addr] = l, true
	s.config.Workers.Go(func() {
		defer s.remove(l)
		l.run()
	})
	return l
}

func (s *Server) remove(l *Link) {
	s.config.Release(l.Addr.Addr())
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.links, l.ticket.id())
	delete(s.addrs, l.Addr)
}

func (s *Server) find(id linkID) *Link {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.links[id]
}

// resume returns the link that has a ticket, or nil.
func (s *Server) resume(shown []byte) *Link {
	if len(shown) != len(ticket{}) {
		return nil
	}
	if l := s.find(ticket(shown).id()); l != nil && subtle.ConstantTimeCompare(shown, l.ticket[:]) == 1 {
		return l
	}
	return nil
}

// ReceiveUDP takes a datagram from the server's UDP port, and reports whether it named a link.
// One that does not gets no answer and leaves no state. The datagram's memory is not kept.
func (s *Server) ReceiveUDP(datagram []byte, from Remote) bool {
	id, ok := linkOf(datagram)
	link := s.find(id)
	if !ok || link == nil {
		return false
	}
	if path := link.udpPath(from); path != nil {
		for _, m := range path.receive(datagram, from) {
			link.receive(m, path)
		}
	}
	return true
}

// A path is a [tcpPath] or a [udpPath].
type path interface{ send(m message) }

// A Link is the server's end of one private link.
type Link struct {
	// Addr is where the link began, wherever its client is now. No other link has it.
	Addr netip.AddrPort
	// Key is the fingerprint of the key that the client proved, or "" if it has none.
	Key string

	server *Server
	ticket ticket
	ctx    context.Context // ends with the link
	cancel context.CancelFunc

	mu      sync.Mutex
	tcp     *tcpPath // nil while there is no connection
	udp     *udpPath // nil until the client's first datagram
	onUDP   bool
	heard   time.Time // when the link last carried something from the client
	checked time.Time // when the client was last asked to check its path
}

// run waits for the link to end, and then closes its TCP connection.
func (l *Link) run() {
	idle := time.NewTicker(idleTimeout / 3)
	defer idle.Stop()
	for l.ctx.Err() == nil {
		select {
		case <-idle.C:
		case <-l.ctx.Done():
		}
		l.mu.Lock()
		if time.Since(l.heard) >= idleTimeout {
			l.cancel()
		}
		l.mu.Unlock()
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.tcp == nil {
		return
	}
	if !l.onUDP { // or else it could overtake the last datagrams, which say why the link ends
		l.tcp.send(control(closed, nil))
	}
	l.tcp.out.Close()
}

// attach moves the link to a new TCP connection. It reports false if the link has ended.
func (l *Link) attach(p *tcpPath) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.ctx.Err() != nil {
		return false
	}
	if l.tcp != nil {
		l.tcp.out.Close()
	}
	l.tcp, l.onUDP = p, false
	p.send(control(accepted, l.ticket[:]))
	return true
}

func (l *Link) detach(p *tcpPath) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.tcp == p {
		l.tcp = nil
	}
}

// udpPath returns the link's one DTLS connection, which the first call starts. It is nil if that fails.
func (l *Link) udpPath(from Remote) *udpPath {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.udp == nil && l.ctx.Err() == nil {
		if p, err := newServerUDPPath(l.ticket, from); err == nil {
			l.udp = p
			l.server.config.Workers.Go(p.start(l.ctx))
		}
	}
	return l.udp
}

func (l *Link) receive(m message, from path) {
	switch m.kind() {
	case payload:
		l.mu.Lock()
		_, l.onUDP = from.(*udpPath)
		l.heard = time.Now()
		l.mu.Unlock()
		l.server.config.Deliver(l, m)
	case probe:
		from.send(control(echo, m.data()))
	case closed:
		l.cancel()
	}
}

// Send sends a datagram, or loses it. It never waits.
func (l *Link) Send(datagram []byte) {
	l.mu.Lock()
	defer l.mu.Unlock()
	var current path
	switch {
	case l.ctx.Err() != nil:
		return
	case l.tcp != nil && !l.onUDP:
		current = l.tcp
	case l.udp != nil:
		current = l.udp
	default:
		return
	}
	current.send(datagram)
	// The client cannot see by itself that these go missing, or that its own do.
	now := time.Now()
	switch {
	case now.Sub(l.checked) < checkGap:
	case now.Sub(l.heard) > serverQuiet:
		l.checked = now
		current.send(control(check, nil))
	case l.onUDP && len(datagram) > largeDatagram:
		l.checked = now
		current.send(control(check, []byte(afterLarge)))
	}
}
