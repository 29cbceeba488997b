package server

import (
	"net/netip"
	"sync"

	"github.com/px64/px64/net/internal/host"
)

// A door counts open sockets or links, including those that the host has not heard of
// because they have said nothing. It lets in more than the host does, so that
// an honest client is refused by the host, which can say why.
type door struct {
	limits host.Config

	mu     sync.Mutex
	bySite map[netip.Addr]int
	total  int
}

func (d *door) full(site netip.Addr) bool {
	return d.bySite[site] >= 2*d.limits.AddressLimit(site)+spareSockets || d.total >= 4*max(d.limits.PlayerLimit(), host.DefaultMaxPlayers)
}

func (d *door) hasRoom(addr netip.Addr) bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return !d.full(host.AddressGroup(addr))
}

// enter reports whether there is room for a socket. If so, leave must follow.
func (d *door) enter(addr netip.Addr) bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	site := host.AddressGroup(addr)
	if d.full(site) {
		return false
	}
	if d.bySite == nil {
		d.bySite = map[netip.Addr]int{}
	}
	d.bySite[site]++
	d.total++
	return true
}

// spareSockets is for clients that are reconnecting while their last socket lingers.
const spareSockets = 16

func (d *door) leave(addr netip.Addr) {
	d.mu.Lock()
	defer d.mu.Unlock()
	site := host.AddressGroup(addr)
	d.total--
	if d.bySite[site]--; d.bySite[site] == 0 {
		delete(d.bySite, site)
	}
}
