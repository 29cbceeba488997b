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

// accessControl decides who may join, and who joins as an operator. It works on names,
// keys and address groups, so it serves players and spectators alike. Each check
// returns the refusal, or "".
//
// A name alone never makes an operator. It takes owning the process, giving the
// operators' password, being made one while connected, or coming back with the same
// key. An operator who has no key comes back under the same name from the same address.
type accessControl struct {
	host     *Host
	attempts buckets[netip.Addr] // wrong passwords
	joins    buckets[netip.Addr]
	// These hold the emptiest chat bucket of each address and key, for the next to join with it.
	chatByAddress buckets[netip.Addr]
	chatByKey     buckets[string]
}

// buckets holds the bucket of each user of a rate, unless it is full.
type buckets[K comparable] map[K]bucket

func (all *buckets[K]) set(user K, b bucket) {
	if *all == nil {
		*all = buckets[K]{}
	}
	(*all)[user] = b
}

func (all *buckets[K]) take(user K, r rate, now world.Tick) {
	b := (*all)[user]
	r.take(&b, now)
	all.set(user, b)
}

func (all *buckets[K]) forgetFull(now world.Tick) {
	maps.DeleteFunc(*all, func(_ K, b bucket) bool { return world.Tick(b) <= now })
}

func (a *accessControl) forgetFullBuckets() {
	now := a.host.Now()
	a.attempts.forgetFull(now)
	a.joins.forgetFull(now)
	a.chatByAddress.forgetFull(now)
	a.chatByKey.forgetFull(now)
}

// checkConnections checks that there is room for one more connection from an address.
// It does not count except, which may be nil.
func (a *accessControl) checkConnections(addr netip.Addr, except *Peer) string {
	h, same, waiting := a.host, 0, 0
	for _, m := range h.participants() {
		if m.address() == addr && m != participant(except) {
			same++
		}
	}
	for _, p := range h.main.peers {
		if p.state < playing && p != except {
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
	if limit := a.host.config.PlayerLimit(); people(a.host.allPlayers()) >= limit {
		return fmt.Sprintf("The server is full: the limit is %d players.", limit)
	}
	return ""
}

// joinRate lets an address fill all its connections at once, and again each minute.
func (a *accessControl) joinRate(addr netip.Addr) rate {
	burst := world.Tick(a.host.config.AddressLimit(addr) + spareJoins)
	return rate{burst: burst, every: max(60*second/burst, 1)}
}

// checkJoins checks that an address has not joined too often.
func (a *accessControl) checkJoins(addr netip.Addr) string {
	if !a.joinRate(addr).allows(a.joins[addr], a.host.Now()) {
		return "Too many joins from your address. Try again in a moment."
	}
	return ""
}

func (a *accessControl) countJoin(addr netip.Addr) {
	a.joins.take(addr, a.joinRate(addr), a.host.Now())
}

// takeChat counts a line against a client's own bucket, if that has room for it.
func (a *accessControl) takeChat(b *bucket, origin Origin) bool {
	if !chatRate.take(b, a.host.Now()) {
		return false
	}
	addr := AddressGroup(origin.Addr.Addr())
	if a.chatByAddress.set(addr, max(*b, a.chatByAddress[addr])); origin.Key != "" {
		a.chatByKey.set(origin.Key, max(*b, a.chatByKey[origin.Key]))
	}
	return true
}

// chatUsed returns the bucket that a client starts with, so that joining again gains it nothing.
func (a *accessControl) chatUsed(origin Origin) bucket {
	return max(a.chatByAddress[AddressGroup(origin.Addr.Addr())], a.chatByKey[origin.Key])
}

// checkBans checks a client's name, address and key against the bans. A saved operator
// is not affected by the ban of someone who shares their address.
func (a *accessControl) checkBans(who store.Identity) string {
	matches := func(ban store.Identity) bool {
		return sameKey(ban, who) || ban.Name != "" && a.host.names.alike(ban.Name, who.Name) ||
			ban.Address.IsValid() && AddressGroup(ban.Address) == who.Address
	}
	if slices.ContainsFunc(a.host.saved.Bans, matches) && !a.isSavedOperator(who) {
		return "You are banned from this server."
	}
	return ""
}

func sameKey(a, b store.Identity) bool { return a.Key != "" && a.Key == b.Key }

// checkAttempts checks that an address may try another password.
func (a *accessControl) checkAttempts(addr netip.Addr) string {
	if !wrongPasswordRate.allows(a.attempts[addr], a.host.Now()) {
		return "Too many wrong passwords from your address. Try again in a minute."
	}
	return ""
}

func (a *accessControl) countWrongPassword(addr netip.Addr) {
	a.host.log.Warn("wrong password", "addr", addr)
	a.attempts.take(addr, wrongPasswordRate, a.host.Now())
}

// identifies reports whether an address can identify someone. Everyone who comes
// through a tunnel has the loopback address, so that one is not trusted if the
// server has an operators' password to use instead.
func (a *accessControl) identifies(addr netip.Addr) bool {
	return addr.IsValid() && !(addr.IsLoopback() && a.host.config.OperatorPassword != "")
}

// savedOperator returns the entry that makes a client an operator.
func (a *accessControl) savedOperator(who store.Identity) (entry store.Identity, found bool) {
	for _, op := range a.host.saved.Operators {
		if sameKey(op, who) || op.Key == "" && a.identifies(who.Address) && strings.EqualFold(op.Name, who.Name) && AddressGroup(op.Address) == who.Address {
			return op, true
		}
	}
	return store.Identity{}, false
}

// operatorOnJoining is savedOperator, but also finds an entry with only an address, as
// the original server has. That must be the client's exact address.
func (a *accessControl) operatorOnJoining(p *Peer) (entry store.Identity, found bool) {
	if entry, found = a.savedOperator(p.identity()); found {
		return entry, true
	}
	entry = store.Identity{Address: p.origin.Addr.Addr().Unmap().WithZone("")}
	if !entry.Address.IsValid() || !slices.Contains(a.host.saved.Operators, entry) {
		return store.Identity{}, false
	}
	return entry, true
}

func (a *accessControl) isSavedOperator(who store.Identity) bool {
	_, found := a.savedOperator(who)
	return found
}

// forgetOperator removes from the saved operators those with someone's name or key, or whose address is that name, and
// the entry under which a player of that name joined. It returns what it has removed.
func (a *accessControl) forgetOperator(who store.Identity) (removed []store.Identity) {
	saved := &a.host.saved
	player, _ := a.host.participants().named(who.Name).(*Peer)
	saved.Operators = slices.DeleteFunc(saved.Operators, func(op store.Identity) bool {
		matches := sameKey(op, who) || who.Name != "" && strings.EqualFold(op.Name, who.Name) || player != nil && op == player.savedAs ||
			op == store.Identity{Address: op.Address} && op.Address.String() == who.Name
		if matches {
			removed = append(removed, op)
		}
		return matches
	})
	return removed
}
