package private

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"io"
	"net"
	"sync"
	"time"

	"github.com/px64/px64/internal/crash"
)

const (
	// maxUnread is how many datagrams may wait for [Client.Read].
	maxUnread = 512
	// redialTimeout bounds one attempt at a new TCP connection, and redialGap is the pause after one that fails.
	redialTimeout, redialGap = 3 * time.Second, 300 * time.Millisecond
	// overlapSteps is how long TCP stays open after a move to UDP, for what is still on its way.
	overlapSteps = 10
)

// ErrPlainOnly says that a server answered the handshake with something other than TLS.
var ErrPlainOnly = errors.New("the server has no private link")

// ClientConfig is what a [Client] needs of its owner.
type ClientConfig struct {
	// Keys holds the client's key, if it has one.
	Keys []tls.Certificate
	// Verify refuses a host by its key, before the client's own is sent. The host has
	// proved that it holds the key only once Connect has returned.
	Verify func(host *x509.Certificate) error
	// Redial makes another connection to the same server, ready for a handshake.
	Redial func(ctx context.Context) (net.Conn, error)
}

// A Client is the client's end of a private link. It is a [net.Conn] on which each
// read and each write is one datagram.
type Client struct {
	*inbox
	config  ClientConfig
	first   *tls.Conn // the connection that the link began on
	ctx     context.Context
	cancel  context.CancelCauseFunc
	workers crash.Group

	mu        sync.Mutex
	ticket    []byte   // nil until the server has sent it
	tcp       *tcpPath // nil while there is no connection
	udp       *udpPath // nil until there is a ticket
	onUDP     bool
	redialing bool
	fellBack  bool // the link has been on UDP, and left it
	// lastWasLarge says that the last datagram to arrive was large, and came by UDP after the last check.
	lastWasLarge bool
	monitor      monitor
}

// Connect starts a link on a TCP connection, which it owns from then on. ctx limits the handshake only.
func Connect(ctx context.Context, socket net.Conn, config ClientConfig) (*Client, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, handshakeTimeout, errors.New("the server did not finish the TLS handshake"))
	defer cancel()
	began := time.Now()
	conn, err := handshakeTLS(ctx, socket, config.Keys, config.Verify)
	if err != nil {
		return nil, err
	}
	c := &Client{config: config, first: conn, monitor: monitor{roundTrip: min(int(time.Since(began)/stepTime), checkSteps)}}
	c.ctx, c.cancel = context.WithCancelCause(context.Background())
	c.inbox, c.workers.OnPanic = newInbox(c.ctx), c.cancel
	c.locked(func() { c.moveToTCP(conn) })
	c.workers.Go(c.run)
	return c, nil
}

func handshakeTLS(ctx context.Context, socket net.Conn, keys []tls.Certificate, verify func(*x509.Certificate) error) (*tls.Conn, error) {
	config := tlsConfig(keys)
	config.InsecureSkipVerify = true // a host is known by its key, and no authority signs that
	config.VerifyConnection = func(state tls.ConnectionState) error { return verify(state.PeerCertificates[0]) }
	reply := &firstBytes{Conn: socket}
	conn := tls.Client(reply, config)
	err := conn.HandshakeContext(ctx)
	if err == nil {
		return conn, nil
	}
	socket.Close()
	if reply.notTLS() {
		return nil, ErrPlainOnly
	} else if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return nil, err
}

// Host returns the certificate of the key that the server has proved.
func (c *Client) Host() *x509.Certificate { return c.first.ConnectionState().PeerCertificates[0] }

// Note says why the link is on TCP. It is empty on UDP, and while UDP is first being tried.
func (c *Client) Note() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case c.onUDP || !c.fellBack && c.monitor.age < checkSteps+4*c.monitor.roundTrip:
		return ""
	case c.fellBack:
		return "UDP has failed"
	case c.udp != nil && c.udp.isReady():
		return "UDP drops large packets"
	}
	return "UDP is blocked"
}

// OnUDP reports whether the link is on UDP now.
func (c *Client) OnUDP() (onUDP bool) {
	c.locked(func() { onUDP = c.onUDP })
	return onUDP
}

func (c *Client) locked(f func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	f()
}

// run steps the monitor until the link ends, and then closes the TCP connection.
func (c *Client) run() {
	steps := time.NewTicker(stepTime)
	defer steps.Stop()
	for {
		select {
		case <-steps.C:
			c.locked(c.step)
		case <-c.ctx.Done():
			c.locked(c.closeTCP)
			return
		}
	}
}

func (c *Client) step() {
	sendProbe, failed := c.monitor.step()
	if sendProbe && c.onUDP || !c.onUDP && c.monitor.triesUDP() {
		c.probeUDP()
	}
	if sendProbe && !c.onUDP {
		c.send(control(probe, nil))
	}
	if c.onUDP && c.monitor.age == overlapSteps {
		c.closeTCP()
	}
	if (failed || !c.onUDP && c.tcp == nil) && !c.redialing && c.ticket != nil {
		c.redialing = true
		c.workers.Go(c.redial)
	}
}

func (c *Client) probeUDP() {
	if c.udp != nil {
		c.udp.send(control(probe, make([]byte, MaxDatagram-2)))
	}
}

// send sends a message on the current path, if there is one.
func (c *Client) send(m message) {
	if c.onUDP {
		c.udp.send(m)
	} else if c.tcp != nil {
		c.tcp.send(m)
	}
}

func (c *Client) closeTCP() {
	if c.tcp != nil {
		c.tcp.out.Close()
		c.tcp = nil
	}
}

func (c *Client) moveToTCP(conn *tls.Conn) {
	c.closeTCP()
	p := newTCPPath(conn)
	c.tcp, c.onUDP, c.fellBack = p, false, c.fellBack || c.onUDP
	c.monitor.moved()
	p.send(control(open, c.ticket))
	c.workers.Go(p.out.Run)
	c.workers.Go(func() {
		p.readAll(func(m message) { c.receive(m, p) })
		c.locked(func() {
			if c.tcp == p {
				c.tcp = nil
			}
			if c.ticket == nil {
				c.cancel(io.EOF)
			}
		})
	})
}

// redial tries once to move the link to a new TCP connection.
func (c *Client) redial() {
	defer c.locked(func() { c.redialing = false })
	ctx, cancel := context.WithTimeout(c.ctx, redialTimeout)
	defer cancel()
	var conn *tls.Conn
	socket, err := c.config.Redial(ctx)
	if err == nil {
		conn, err = handshakeTLS(ctx, socket, nil, c.sameHost)
	}
	if err != nil {
		select {
		case <-time.After(redialGap):
		case <-c.ctx.Done():
		}
		return
	}
	c.locked(func() {
		if c.ctx.Err() == nil {
			c.moveToTCP(conn)
		} else {
			socket.Close()
		}
	})
}

func (c *Client) sameHost(host *x509.Certificate) error {
	if !bytes.Equal(host.RawSubjectPublicKeyInfo, c.Host().RawSubjectPublicKeyInfo) {
		return errors.New("the host's key has changed")
	}
	return nil
}

func (c *Client) receive(m message, from path) {
	c.mu.Lock()
	defer c.mu.Unlock()
	_, byUDP := from.(*udpPath)
	if byUDP == c.onUDP {
		c.monitor.heard()
	}
	switch m.kind() {
	case payload:
		c.inbox.add(m)
		c.lastWasLarge = byUDP && len(m) > largeDatagram
	case accepted:
		if c.ticket == nil && len(m.data()) == len(ticket{}) {
			c.ticket = m.data()
			c.startUDP()
		}
	case check:
		c.monitor.doubted = c.monitor.doubted || string(m.data()) != afterLarge || !c.lastWasLarge
		c.lastWasLarge = false
	case echo:
		if byUDP == c.onUDP {
			c.monitor.echoed()
		} else if byUDP {
			c.onUDP = true
			c.monitor.moved()
		}
	case closed:
		c.cancel(io.EOF)
	}
}

// startUDP begins the DTLS handshake. If it cannot, the link stays on TCP.
func (c *Client) startUDP() {
	socket, err := openClientSocket(c.first.RemoteAddr())
	if err != nil {
		return
	}
	p, err := newClientUDPPath(ticket(c.ticket), socket)
	if err != nil {
		socket.conn.Close()
		return
	}
	c.udp = p
	run := p.start(c.ctx)
	c.workers.Go(func() { defer socket.conn.Close(); run() })
	c.workers.Go(func() {
		probed := false
		socket.readAll(func(datagram []byte) {
			for _, m := range p.receive(datagram, socket) {
				c.receive(m, p)
			}
			if !probed && p.isReady() {
				probed = true
				c.locked(c.probeUDP)
			}
		})
	})
}

// Write sends a datagram, or loses it. It never waits.
func (c *Client) Write(datagram []byte) (int, error) {
	if c.ctx.Err() != nil {
		return 0, net.ErrClosed
	}
	c.locked(func() {
		c.monitor.doubted = c.monitor.doubted || c.onUDP && len(datagram) > largeDatagram
		c.send(datagram)
	})
	return len(datagram), nil
}

// Close tells the server that the link has ended, and waits a second at most for that to be written.
func (c *Client) Close() error {
	c.locked(func() {
		if c.ctx.Err() == nil {
			c.send(control(closed, nil))
			c.cancel(net.ErrClosed)
		}
	})
	c.workers.Wait()
	return nil
}

// LocalAddr returns the address that the link began at.
func (c *Client) LocalAddr() net.Addr { return c.first.LocalAddr() }

// RemoteAddr returns the server's address.
func (c *Client) RemoteAddr() net.Addr { return c.first.RemoteAddr() }
