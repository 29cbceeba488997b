package server

import (
	"net/netip"
	"sync"

	"github.com/px64/px64/net/internal/host"
)

// A connLimiter limits open connections, including those that have sent nothing, of
// which the host does not know. Its limits are above the host's, so that an ordinary
// client is refused by the host, which can say why.
type connLimiter struct {
	limits host.Config

	mu      sync.Mutex
	byGroup map[netip.Addr]int
	total   int
}

func (l *connLimiter) full(group netip.Addr) bool {
	return l.byGroup[group] >= 2*l.limits.AddressLimit(group)+spareSockets ||
		l.total >= 4*max(l.limits.PlayerLimit(), host.DefaultMaxPlayers)
}

func (l *connLimiter) hasRoom(addr netip.Addr) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return !l.full(host.AddressGroup(addr))
}

// acquire counts a connection if there is room for it. If so, release must follow.
func (l *connLimiter) acquire(addr netip.Addr) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	group := host.AddressGroup(addr)
	if l.full(group) {
		return false
	}
	if l.byGroup == nil {
		l.byGroup = map[netip.Addr]int{}
	}
	l.byGroup[group]++
	l.total++
	return true
}

// spareSockets is for clients that are reconnecting while their last socket is still open.
const spareSockets = 16

func (l *connLimiter) release(addr netip.Addr) {
	l.mu.Lock()
	defer l.mu.Unlock()
	group := host.AddressGroup(addr)
	l.total--
	if l.byGroup[group]--; l.byGroup[group] == 0 {
		delete(l.byGroup, group)
	}
}
