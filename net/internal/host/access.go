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

// WrongPassword is the refusal of anyone whose password is wrong.
const WrongPassword = "Wrong password."

// AddressGroup returns what counts as one address for limits and bans. Under IPv6
// that is a /64, because one machine may use any address in it.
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

// accessControl decides who may join, and who joins as an operator. It works on
// names and address groups, so it serves players and spectators alike. Each check
// returns the refusal, or "".
//
// Anyone can log in under any free name, so a name alone never makes an
// operator. It takes owning the process, giving the operators' password, being
// made one while connected, or coming back under the same name from the same address.
type accessControl struct {
	host     *Host
	attempts map[netip.Addr]bucket // wrong passwords
}

// checkConnections checks that there is room for one more connection from an address.
func (a *accessControl) checkConnections(addr netip.Addr) string {
	h, same, waiting := a.host, 0, 0
	for _, m := range h.members() {
		if m.address() == addr {
			same++
		}
	}
	for _, p := range h.peers {
		if p.state < playing {
			if waiting++; p.address() == addr {
				same++
			}
		}
	}
	if limit := h.config.AddressLimit(addr); same >= limit {
		return fmt.Sprintf("Too many connections from your address: the limit is %d.", limit)
	}
	if waiting >= max(h.config.PlayerLimit(), DefaultMaxPlayers) {
		return "Too many people are logging in. Try again in a moment."
	}
	return ""
}

// checkPlayers checks that there is room for one more player.
func (a *accessControl) checkPlayers() string {
	if limit := a.host.config.PlayerLimit(); len(a.host.Players()) >= limit {
		return fmt.Sprintf("The server is full: the limit is %d players.", limit)
	}
	return ""
}

// checkBans checks a name and an address against the bans. A saved operator is not
// affected by the ban of someone who shares their address.
func (a *accessControl) checkBans(name string, addr netip.Addr) string {
	matches := func(ban store.Identity) bool {
		return name != "" && strings.EqualFold(ban.Name, name) || ban.Address.IsValid() && AddressGroup(ban.Address) == addr
	}
	if slices.ContainsFunc(a.host.saved.Bans, matches) && !a.isSavedOperator(name, addr) {
		return "You are banned from this server."
	}
	return ""
}

// checkAttempts checks that an address may try another password.
func (a *accessControl) checkAttempts(addr netip.Addr) string {
	if !wrongPasswordRate.allows(a.attempts[addr], a.host.Now()) {
		return "Too many wrong passwords from your address. Try again in a minute."
	}
	return ""
}

func (a *accessControl) countWrongPassword(addr netip.Addr) {
	a.host.log.Warn("wrong password", "addr", addr)
	attempts := a.attempts[addr]
	wrongPasswordRate.take(&attempts, a.host.Now())
	a.attempts[addr] = attempts
}

func (a *accessControl) forgetOldAttempts() {
	maps.DeleteFunc(a.attempts, func(_ netip.Addr, b bucket) bool { return world.Tick(b) <= a.host.Now() })
}

// identifies reports whether an address can identify someone. Everyone who comes
// through a tunnel has the loopback address, so that one is not trusted if the
// server has an operators' password to use instead.
func (a *accessControl) identifies(addr netip.Addr) bool {
	return addr.IsValid() && !(addr.IsLoopback() && a.host.config.OperatorPassword != "")
}

func (a *accessControl) isSavedOperator(name string, addr netip.Addr) bool {
	return a.identifies(addr) && slices.ContainsFunc(a.host.saved.Operators, func(op store.Identity) bool {
		return strings.EqualFold(op.Name, name) && AddressGroup(op.Address) == addr
	})
}

// forgetOperator removes a name from the saved operators, and reports whether it was there.
func (a *accessControl) forgetOperator(name string) bool {
	saved := &a.host.saved
	before := len(saved.Operators)
	saved.Operators = slices.DeleteFunc(saved.Operators, func(op store.Identity) bool { return strings.EqualFold(op.Name, name) })
	return len(saved.Operators) < before
}
