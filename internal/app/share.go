package app

import (
	"net"
	"net/netip"

	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/render/ui"
)

// share lets others join the player's own world, and says how they can.
func share(conn *connection, address string, messages *tui.Messages) {
	if conn.sharedAt == "" {
		listening, err := conn.server.Listen(address)
		if host, _, _ := net.SplitHostPort(address); err != nil { // the usual port may be taken
			listening, err = conn.server.Listen(net.JoinHostPort(host, "0"))
		}
		if err != nil {
			messages.Error(err)
			return
		}
		conn.sharedAt = lanAddress(listening)
	}
	messages.LogStyled("Until you leave, anyone on your network can join and build:", ui.Plain)
	messages.LogStyled("px64 play "+conn.sharedAt, ui.Good)
}

// lanAddress returns the address at which another machine on the network reaches a listener.
func lanAddress(listening net.Addr) string {
	own, err := netip.ParseAddrPort(listening.String())
	if err != nil || !own.Addr().IsUnspecified() {
		return listening.String()
	}
	host := netip.AddrFrom4([4]byte{127, 0, 0, 1})
	addrs, _ := net.InterfaceAddrs() // on an error, the loopback address is used
	for _, addr := range addrs {
		prefix, err := netip.ParsePrefix(addr.String())
		if ip := prefix.Addr(); err == nil && ip.Is4() && ip.IsGlobalUnicast() && !host.IsPrivate() {
			host = ip
		}
	}
	return netip.AddrPortFrom(host, own.Port()).String()
}
