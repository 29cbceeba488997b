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
	"github.com/px64/px64/net/internal/replica"
)

const (
	// fallbackTime is how long detection waits for UDP. It leaves time to be on TCP
	// within half a second.
	fallbackTime = 400 * time.Millisecond
	// callTime is how long an address that names the delta link waits for it.
	callTime = 5 * time.Second
)

var errNoAnswer = errors.New("nothing answers on UDP")

// preferDelta joins the px64 server at the other end of tcp: over UDP if that gets through.
func preferDelta(ctx context.Context, tcp net.Conn, config Config) (*Session, error) {
	c, callErr := call(ctx, tcp.RemoteAddr().(*net.TCPAddr).AddrPort(), fallbackTime)
	if callErr == nil {
		tcp.Close() // it has been read to the end of the greeting, so this sends no reset
		return c.join(ctx, config)
	}
	s, err := joinOverhaul(ctx, tcp, config, msg.Version2, "overhaul")
	if err != nil {
		return nil, err
	}
	note := "UDP is blocked"
	if errors.Is(callErr, irmo.ErrRefused) {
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
		var c *answered
		if c, err = call(ctx, netip.AddrPortFrom(ip.Unmap(), a.Port), callTime/time.Duration(len(ips))); err == nil {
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

// An answered is a call that a server has accepted.
type answered struct {
	socket *net.UDPConn
	wire   *deltawire.Client
}

// call shakes hands as far as the server's answer.
func call(ctx context.Context, to netip.AddrPort, patience time.Duration) (*answered, error) {
	socket, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(to))
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeoutCause(ctx, patience, errNoAnswer)
	defer cancel()
	c := &answered{socket, deltawire.NewClient()}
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
// the socket here is the network saying that the port is closed.
func (c *answered) exchange(buffer []byte) error {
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

func (c *answered) join(ctx context.Context, config Config) (*Session, error) {
	link := replica.NewClient(c.wire, config.player(), msg.Version2)
	return start(lossy{c.socket}, link, "delta", nil).arrive(ctx)
}

// A lossy is a UDP socket that treats errors as lost datagrams. They come from a
// network that is down for a moment, or from ICMP messages that anyone can send;
// the link's own time-out says when it is dead.
type lossy struct{ net.Conn }

func (l lossy) Write(datagram []byte) (int, error) {
	if _, err := l.Conn.Write(datagram); final(err) {
		return 0, err
	}
	return len(datagram), nil
}

func (l lossy) Read(buffer []byte) (int, error) {
	for {
		if n, err := l.Conn.Read(buffer); err == nil || final(err) {
			return n, err
		}
		time.Sleep(time.Millisecond) // in case the error is here to stay
	}
}

func final(err error) bool {
	return errors.Is(err, net.ErrClosed) || errors.Is(err, os.ErrDeadlineExceeded)
}
