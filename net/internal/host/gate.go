package host

import (
	"cmp"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strings"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

// This file decides who gets in. It deals in names and addresses, so that it
// serves any kind of connection. Each check returns the refusal, or "".

// AddressGroup returns what counts as one address for limits and bans. Under IPv6 that is
// a /64, because one machine may use any address in it.
func AddressGroup(addr netip.Addr) netip.Addr {
	if addr = addr.Unmap(); addr.Is6() && !addr.IsLoopback() {
		return netip.PrefixFrom(addr, 64).Masked().Addr()
	}
	return addr
}

// AddressLimit returns how many connections may come from an address.
func (c Config) AddressLimit(addr netip.Addr) int {
	if c.MaxPerAddress == 0 && addr.IsLoopback() {
		return 2 * c.PlayerLimit()
	}
	return cmp.Or(c.MaxPerAddress, DefaultMaxPerAddress)
}

// PlayerLimit returns how many players may be in the world.
func (c Config) PlayerLimit() int { return cmp.Or(c.MaxPlayers, DefaultMaxPlayers) }

// crowded checks that there is room for one more connection from an address.
func (h *Host) crowded(addr netip.Addr) string {
	site, same, waiting := AddressGroup(addr), 0, 0
	for _, m := range h.members() {
		if m.site() == site {
			same++
		}
	}
	for _, p := range h.peers {
		if p.state < playing {
			if waiting++; p.site() == site {
				same++
			}
		}
	}
	if limit := h.config.AddressLimit(site); same >= limit {
		return fmt.Sprintf("Too many connections from your address: the limit is %d.", limit)
	}
	if waiting >= max(h.config.PlayerLimit(), DefaultMaxPlayers) {
		return "Too many people are logging in. Try again in a moment."
	}
	return ""
}

// full checks that there is room for one more player.
func (h *Host) full() string {
	if limit := h.config.PlayerLimit(); len(h.Players()) >= limit {
		return fmt.Sprintf("The server is full: the limit is %d players.", limit)
	}
	return ""
}

// banned checks a name and an address against the bans. A saved operator gets
// past the ban of someone who shares their address.
func (h *Host) banned(name string, addr netip.Addr) string {
	hits := func(ban store.Identity) bool {
		return name != "" && strings.EqualFold(ban.Name, name) || ban.Address.IsValid() && AddressGroup(ban.Address) == AddressGroup(addr)
	}
	if slices.ContainsFunc(h.saved.Bans, hits) && !h.savedOperator(name, addr) {
		return "You are banned from this server."
	}
	return ""
}

// lockedOut checks that an address may try a password.
func (h *Host) lockedOut(addr netip.Addr) string {
	if !guessRate.allows(h.guesses[AddressGroup(addr)], h.Now()) {
		return "Too many wrong passwords from your address. Try again in a minute."
	}
	return ""
}

// guessedWrong counts a wrong password against an address.
func (h *Host) guessedWrong(addr netip.Addr) {
	h.log.Warn("wrong password", "addr", addr)
	guesses := h.guesses[AddressGroup(addr)]
	guessRate.take(&guesses, h.Now())
	h.guesses[AddressGroup(addr)] = guesses
}

func (h *Host) forgetOldGuesses() {
	maps.DeleteFunc(h.guesses, func(_ netip.Addr, b bucket) bool { return world.Tick(b) <= h.Now() })
}
