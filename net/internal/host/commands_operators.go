package host

import (
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
	"github.com/px64/px64/world/store"
)

func setOperator(p *Peer, on bool) {
	p.operator = on
	p.commands.add(p.host.Now(), engine.ChangeObject{ID: p.id, Change: func(o *world.Object) {
		if o.Flags &^= world.Admin; on {
			o.Flags |= world.Admin
		}
	}})
}

func identify(c *call) error {
	p, password := c.player, c.config.OperatorPassword
	if c.args == "" {
		role := map[bool]string{true: "an operator", false: "a player"}[p.operator]
		c.reply("You are %s, %s, number %d, at %v.", p.name, role, p.id, p.position())
		if p.origin.Key != "" {
			c.reply("Your key is %s.", p.origin.Key)
		}
		return nil
	}
	if p.origin.Scripted {
		return errScripted
	}
	if password == "" {
		return errors.New("this server has no password for operators")
	}
	if refusal := c.access.checkAttempts(p.address()); refusal != "" {
		return errors.New(strings.TrimSuffix(refusal, "."))
	}
	// Hashing first hides the password's length as well as its bytes.
	given, right := sha256.Sum256([]byte(c.args)), sha256.Sum256([]byte(strings.TrimSpace(password)))
	if subtle.ConstantTimeCompare(given[:], right[:]) != 1 {
		c.access.countWrongPassword(p.address())
		return errors.New("wrong password")
	}
	c.log.Info("identified as an operator", "name", p.name, "addr", p.origin.Addr)
	setOperator(p, true)
	c.reply("You are an operator until you leave.")
	return nil
}

// shownOfKey is enough of a fingerprint to tell keys apart.
const shownOfKey = len("SHA256:") + 8

func describeIdentity(who store.Identity) string {
	var parts []string
	if who.Name != "" {
		parts = append(parts, who.Name)
	}
	if who.Address.IsValid() {
		parts = append(parts, who.Address.String())
	}
	described := strings.Join(parts, " at ")
	if who.Key != "" {
		described += " (key " + text.Cut(who.Key, shownOfKey) + ")"
	}
	return strings.TrimSpace(described)
}

func describeIdentities(list []store.Identity) (described []string) {
	for _, who := range list {
		described = append(described, describeIdentity(who))
	}
	return described
}

func grant(c *call) error {
	if c.args == "" {
		c.list("Saved operators", describeIdentities(c.main.saved.Operators))
		return nil
	}
	p, err := c.peer()
	if err != nil {
		return err
	}
	if c.args != "" { // the whole is the name of someone else, who is not here
		return fmt.Errorf("nobody here is called %q", p.name+" "+c.args)
	}
	if p.origin.Scripted {
		return errScripted
	}
	if !p.operator {
		setOperator(p, true)
		p.Tell("You are now an operator. /help lists the commands.")
	}
	entry := p.identity()
	switch {
	case entry.Key != "":
		entry.Address = netip.Addr{}
		c.reply("%s is an operator, as is anyone who joins with the same key.", p.name)
	case c.access.identifies(entry.Address):
		c.reply("%s is an operator, as is anyone who joins under that name from %v.", p.name, entry.Address)
	default:
		c.reply("%s is an operator until they leave.", p.name)
		return nil
	}
	// The new entry replaces any that let the player in, so one by name and address becomes one by key.
	if old, found := c.access.savedOperator(p.identity()); found {
		c.main.saved.Operators = slices.DeleteFunc(c.main.saved.Operators, func(op store.Identity) bool { return op == old })
	}
	c.main.saved.Operators, p.savedAs = append(c.main.saved.Operators, entry), entry
	c.main.saveSettings()
	return nil
}

func revoke(c *call) error {
	name, err := readLastName(c, func(name string) bool {
		return c.participants().named(name) != nil || isListed(c.main.saved.Operators)(name)
	})
	if err != nil {
		return err
	}
	who := store.Identity{Name: name}
	switch m := c.participants().named(who.Name); {
	case m == nil:
		who.Key = c.names.keyOf(who.Name)
	case isOwner(m):
		return errOwner
	default:
		who.Key = m.identity().Key
	}
	removed := c.access.forgetOperator(who)
	found := len(removed) > 0
	for _, p := range c.allPlayers() {
		wasSaved := slices.ContainsFunc(removed, func(op store.Identity) bool { return op == p.savedAs || sameKey(op, p.identity()) })
		if p.operator && !p.origin.Owner && (wasSaved || strings.EqualFold(p.name, who.Name)) {
			found = true
			setOperator(p, false)
			p.Tell("You are no longer an operator.")
		}
	}
	if !found {
		return fmt.Errorf("there is no operator called %q", who.Name)
	}
	c.main.saveSettings()
	c.reply("%s is no longer an operator.", who.Name)
	return nil
}
