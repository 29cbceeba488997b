package server

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"runtime"
	"time"

	"golang.org/x/net/ipv4"
	"golang.org/x/net/ipv6"

	"github.com/px64/px64/net/internal/deltawire"
)

const (
	// portTries is how many free TCP ports are tried, for one that is free on UDP too.
	portTries = 20
	// socketBuffer holds a tick's datagrams for hundreds of players.
	socketBuffer = 4 << 20
)

// listen opens one port number on both TCP and UDP.
func listen(address string) (net.Listener, *net.UDPConn, error) {
	for try := 1; ; try++ {
		listener, err := net.Listen("tcp", address)
		if op, ok := errors.AsType[*net.OpError](err); ok {
			err = op.Err // the rest repeats the address
		}
		if err != nil {
			return nil, nil, err
		}
		at := listener.Addr().(*net.TCPAddr)
		socket, err := net.ListenUDP("udp", (*net.UDPAddr)(at))
		if err == nil {
			tune(socket, at.IP.IsUnspecified())
			return listener, socket, nil
		}
		listener.Close()
		if _, port, _ := net.SplitHostPort(address); port != "0" && port != "" || try == portTries {
			return nil, nil, fmt.Errorf("the port is needed for UDP as well as TCP: %w", err)
		}
	}
}

// tune asks for what helps, and does without whatever the system refuses.
func tune(socket *net.UDPConn, wildcard bool) {
	_ = socket.SetReadBuffer(socketBuffer)
	_ = socket.SetWriteBuffer(socketBuffer)
	// On a machine with several addresses, an answer must come from the one that was
	// called. Other systems cannot be told that on a socket for both IP versions.
	if wildcard && runtime.GOOS == "linux" {
		_ = ipv4.NewPacketConn(socket).SetControlMessage(ipv4.FlagDst, true)
		_ = ipv6.NewPacketConn(socket).SetControlMessage(ipv6.FlagDst, true)
	}
}

// A remote is whoever sent a datagram, and the way back. Any goroutine may use it.
type remote struct {
	addr   netip.AddrPort
	socket *net.UDPConn
	source []byte // a control message that names the local address to send from
}

// write sends a datagram. One that cannot be sent is as good as lost on the way.
func (r remote) write(datagram []byte) {
	_, _, _ = r.socket.WriteMsgUDPAddrPort(datagram, r.source, r.addr)
}

// An arrival is a datagram as it was read. Its memory is reused for the next.
type arrival struct {
	data    []byte
	from    netip.AddrPort
	socket  *net.UDPConn
	control []byte
}

func (a arrival) remote() remote {
	r := remote{addr: a.from, socket: a.socket}
	var v4 ipv4.ControlMessage
	var v6 ipv6.ControlMessage
	switch {
	case len(a.control) == 0:
	case a.from.Addr().Is4() && v4.Parse(a.control) == nil:
		r.source = (&ipv4.ControlMessage{Src: v4.Dst}).Marshal()
	case v6.Parse(a.control) == nil:
		r.source = (&ipv6.ControlMessage{Src: v6.Dst}).Marshal()
	}
	return r
}

// readDatagrams calls f for each datagram until the socket is closed.
func readDatagrams(socket *net.UDPConn, f func(arrival)) {
	data := make([]byte, 2*deltawire.MaxDatagram) // so that one too long is seen to be
	control := make([]byte, 128)
	for {
		n, controlLen, _, from, err := socket.ReadMsgUDPAddrPort(data, control)
		switch {
		case err == nil:
			f(arrival{data[:n], netip.AddrPortFrom(from.Addr().Unmap(), from.Port()), socket, control[:controlLen]})
		case errors.Is(err, net.ErrClosed):
			return
		default: // about one datagram, most likely
			time.Sleep(time.Millisecond)
		}
	}
}
