package sshd

import (
	"cmp"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"sync"
)

const (
	defaultMaxSessions   = 100
	defaultMaxPerAddress = 32
	// maxLoggingIn bounds the connections that have no session. One address may have as many
	// of those as it may have sessions, and spareConnections more, so that it can be told why it is refused.
	maxLoggingIn     = 1000
	spareConnections = 16
)

// A registry holds a server's connections, and limits their number.
type registry struct {
	maxSessions, maxPerAddress int

	mu                 sync.Mutex
	loggingIn, running []*connection
}

// network returns what counts as one address. Under IPv6 that is a /64, because one machine may use all of it.
func network(addr net.Addr) netip.Prefix {
	parsed, _ := netip.ParseAddrPort(addr.String()) // it is a TCP address
	ip := parsed.Addr().Unmap()
	if ip.Is6() && !ip.IsLoopback() {
		return netip.PrefixFrom(ip, 64).Masked()
	}
	return netip.PrefixFrom(ip, ip.BitLen())
}

func (r *registry) addressLimit(from netip.Prefix) int {
	if r.maxPerAddress == 0 && from.Addr().IsLoopback() {
		return r.maxSessions
	}
	return cmp.Or(r.maxPerAddress, defaultMaxPerAddress)
}

func countFrom(all []*connection, from netip.Prefix) (n int) {
	for _, c := range all {
		if c.from == from {
			n++
		}
	}
	return n
}

// add counts a new connection if there is room for it. If so, remove must follow.
func (r *registry) add(c *connection) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.loggingIn) >= maxLoggingIn || countFrom(r.loggingIn, c.from)-spareConnections >= r.addressLimit(c.from) {
		return false
	}
	r.loggingIn = append(r.loggingIn, c)
	return true
}

// start counts a connection as a running session, or says why there is no room for one.
func (r *registry) start(c *connection) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.running) >= r.maxSessions {
		return fmt.Errorf("the server is full: the limit is %d by SSH", r.maxSessions)
	}
	if limit := r.addressLimit(c.from); countFrom(r.running, c.from) >= limit {
		return fmt.Errorf("too many connections from your address: the limit is %d", limit)
	}
	r.loggingIn, r.running = without(r.loggingIn, c), append(r.running, c)
	return nil
}

// end frees a session's place, while its connection says goodbye.
func (r *registry) end(c *connection) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.loggingIn, r.running = append(r.loggingIn, c), without(r.running, c)
}

func (r *registry) remove(c *connection) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.loggingIn = without(r.loggingIn, c)
}

func without(all []*connection, c *connection) []*connection {
	return slices.DeleteFunc(all, func(other *connection) bool { return other == c })
}

// sameUser returns the connections that are running a session with the same name and key. With no key there are none.
func (r *registry) sameUser(s *Session) []*connection {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(r.running), func(c *connection) bool {
		return s.Key == "" || c.session.Key != s.Key || c.session.User != s.User
	})
}
