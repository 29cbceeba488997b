package host

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/px64/px64/world/store"
)

var errOwner = errors.New("that player owns this world")

func isOwner(m participant) bool {
	p, ok := m.(*Peer)
	return ok && p.origin.Owner
}

// kickReason returns what to tell someone who is kicked or banned. It ends with the rest of the arguments.
func (c *call) kickReason(verb string) string {
	if c.args == "" {
		return fmt.Sprintf("You were %s by %s.", verb, c.caller())
	}
	return fmt.Sprintf("You were %s by %s: %s", verb, c.caller(), c.args)
}

func kick(c *call) error {
	m, err := c.participant()
	if err != nil {
		return err
	}
	if isOwner(m) {
		return errOwner
	}
	m.Kick(c.kickReason("kicked"))
	c.reply("Kicked %s.", m.Name())
	return nil
}

// banTarget reads whom to ban: someone who is here, an address, or a name that is not in use.
func (c *call) banTarget() (store.Identity, error) {
	first, _, _ := strings.Cut(c.args, " ") // an address can be longer than a name
	name, err := readName(c)
	if err != nil {
		return store.Identity{}, err
	}
	who, m := store.Identity{Name: name}, c.participants().named(name)
	if addr, err := netip.ParseAddr(first); err == nil && m == nil {
		return store.Identity{Address: AddressGroup(addr)}, nil
	}
	if m == nil {
		who.Key = c.names.keyOf(name)
	} else if isOwner(m) {
		return who, errOwner
	} else if who = m.identity(); who.Address.IsLoopback() { // that would be everyone who comes through a tunnel
		who.Address = netip.Addr{}
	}
	if c.player != nil && sameKey(who, c.player.identity()) {
		return who, fmt.Errorf("that would ban your own key, which %s has too", who.Name)
	}
	return who, nil
}

func ban(c *call) error {
	if c.args == "" {
		c.list("Banned", describeIdentities(c.main.saved.Bans))
		return nil
	}
	who, err := c.banTarget()
	if err != nil {
		return err
	}
	c.access.forgetOperator(who)
	if !slices.Contains(c.main.saved.Bans, who) {
		c.main.saved.Bans = append(c.main.saved.Bans, who)
	}
	c.main.saveSettings()
	for _, m := range c.participants() {
		p, playing := m.(*Peer)
		otherOperator := playing && p.operator && !strings.EqualFold(p.name, who.Name) && !sameKey(p.identity(), who)
		if !otherOperator && !isOwner(m) && c.access.checkBans(m.identity()) != "" {
			m.Kick(c.kickReason("banned"))
		}
	}
	if who.Address.IsValid() || who.Key != "" {
		c.reply("Banned %s.", describeIdentity(who))
	} else {
		c.reply("Banned the name %s, but no address.", who.Name)
	}
	return nil
}

func unban(c *call) error {
	addr, notAddress := netip.ParseAddr(c.args)
	name, err := readLastName(c, isListed(c.main.saved.Bans))
	if err != nil {
		return err
	}
	before := len(c.main.saved.Bans)
	c.main.saved.Bans = slices.DeleteFunc(c.main.saved.Bans, func(ban store.Identity) bool {
		return strings.EqualFold(ban.Name, name) || notAddress == nil && AddressGroup(ban.Address) == AddressGroup(addr)
	})
	if len(c.main.saved.Bans) == before {
		return fmt.Errorf("there is no ban on %q: /ban lists them", cmp.Or(c.args, name))
	}
	c.main.saveSettings()
	c.reply("Lifted the ban on %s.", cmp.Or(c.args, name))
	return nil
}
