package client

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"time"

	"github.com/px64/px64/net/internal/deltawire"
	"github.com/px64/px64/net/internal/irmo"
	"github.com/px64/px64/net/internal/msg"
)

const (
	// fallbackTimeout is how long detection waits for UDP. It leaves time to be on TCP
	// within half a second.
	fallbackTimeout = 400 * time.Millisecond
	// handshakeTimeout is how long an address that names the delta link waits for it.
	handshakeTimeout = 5 * time.Second
)

var errNoAnswer = errors.New("nothing answers on UDP")

// preferDelta joins a px64 server that has no private link, at the other end of tcp: over UDP if that gets through.
func preferDelta(ctx context.Context, tcp net.Conn, config Config) (*Session, error) {
	c, udpErr := handshake(ctx, tcp.RemoteAddr().(*net.TCPAddr).AddrPort(), fallbackTimeout)
	if udpErr == nil {
		tcp.Close() // it has been read to the end of the greeting, so this sends no reset
		return c.join(ctx, config)
	}
	s, err := joinOverhaul(ctx, tcp, config, msg.Version2, "overhaul")
	if err != nil {
		return nil, err
	}
	note := "UDP is blocked"
	if errors.Is(udpErr, irmo.ErrRefused) {
		note = "UDP versions differ"
	}
	s.locked(func() { s.status.Note = note })
	return s, nil
}

// dialDelta tries each of a host's addresses, as dialling TCP does by itself.
func dialDelta(ctx context.Context, a Address, config Config) (*Session, error) {
	ips, err := net.DefaultResolver.LookupNetIP(ctx, "ip", a.Host)
	if err != nil {
		return nil, err
	}
	for _, ip := range ips {
		var c *deltaConn
		if c, err = handshake(ctx, netip.AddrPortFrom(ip.Unmap(), a.Port), handshakeTimeout/time.Duration(len(ips))); err == nil {
			return c.join(ctx, config)
		}
		if ctx.Err() != nil {
			return nil, err
		}
		if errors.Is(err, irmo.ErrRefused) {
			break
		}
	}
	return nil, fmt.Errorf("%w; leave out delta:// to try TCP too", err)
}

// A deltaConn is a UDP socket and the state of the delta link on it.
type deltaConn struct {
	socket *net.UDPConn
	wire   *deltawire.Client
}

// handshake returns a connection once the server has answered on it.
func handshake(ctx context.Context, to netip.AddrPort, timeout time.Duration) (*deltaConn, error) {
	socket, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(to))
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeoutCause(ctx, timeout, errNoAnswer)
	defer cancel()
	c := &deltaConn{socket, deltawire.NewClient()}
	for buffer := make([]byte, deltawire.MaxDatagram); err == nil && !c.wire.Answered(); {
		if err = context.Cause(ctx); err == nil {
			err = c.exchange(buffer)
		}
	}
	if err == nil {
		err = socket.SetReadDeadline(time.Time{})
	}
	if err != nil {
		socket.Close()
		return nil, err
	}
	return c, nil
}

// exchange sends what is due, and waits a moment for a datagram. An error from
// the socket here means that the port is closed.
func (c *deltaConn) exchange(buffer []byte) error {
	datagrams, err := c.wire.Transmit(time.Now())
	if err != nil {
		return err
	}
	for _, d := range datagrams {
		if _, err := c.socket.Write(d); err != nil {
			return errNoAnswer
		}
	}
	if err := c.socket.SetReadDeadline(time.Now().Add(10 * time.Millisecond)); err != nil {
		return err
	}
	switch n, err := c.socket.Read(buffer); {
	case err == nil:
		_, err = c.wire.Receive(time.Now(), buffer[:n])
		return err
	case errors.Is(err, os.ErrDeadlineExceeded):
		return nil
	}
	return errNoAnswer
}

func (c *deltaConn) join(ctx context.Context, config Config) (*Session, error) {
	link := config.newLink(c.wire, msg.Version2)
	return start(ctx, lossyConn{c.socket}, link, "delta", nil)
}

// A lossyConn is a UDP socket that treats errors as lost datagrams. They come from a
// network that is down for a moment, or from ICMP messages that anyone can send;
// the link's own time-out says when it is dead.
type lossyConn struct{ net.Conn }

func (l lossyConn) Write(datagram []byte) (int, error) {
	if _, err := l.Conn.Write(datagram); isFinal(err) {
		return 0, err
	}
	return len(datagram), nil
}

func (l lossyConn) Read(buffer []byte) (int, error) {
	for {
		if n, err := l.Conn.Read(buffer); err == nil || isFinal(err) {
			return n, err
		}
		time.Sleep(time.Millisecond) // in case the error repeats, so as not to spin
	}
}

func isFinal(err error) bool {
	return errors.Is(err, net.ErrClosed) || errors.Is(err, os.ErrDeadlineExceeded)
}
