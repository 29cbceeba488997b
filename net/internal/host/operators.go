package host

import (
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
	"github.com/px64/px64/world/store"
)

// Anyone can log in under any free name, so a name alone never makes an
// operator. It takes owning the process, giving the operators' password, being
// made one while connected, or coming back under the same name from the same address.

// recognisable reports whether an address can stand for someone. Everyone who
// comes through a tunnel has the loopback address, so it is not trusted where
// there is a password to go by.
func (h *Host) recognisable(addr netip.Addr) bool {
	return addr.IsValid() && !(addr.IsLoopback() && h.config.OperatorPassword != "")
}

func (h *Host) savedOperator(name string, addr netip.Addr) bool {
	return h.recognisable(addr) && slices.ContainsFunc(h.saved.Operators, func(op store.Identity) bool {
		return strings.EqualFold(op.Name, name) && AddressGroup(op.Address) == AddressGroup(addr)
	})
}

// forgetOperator removes a name from the saved operators, and reports whether it was there.
func (h *Host) forgetOperator(name string) bool {
	before := len(h.saved.Operators)
	h.saved.Operators = slices.DeleteFunc(h.saved.Operators, func(op store.Identity) bool {
		return strings.EqualFold(op.Name, name)
	})
	return len(h.saved.Operators) < before
}

func (p *Peer) setOperator(on bool) {
	p.operator = on
	p.schedule(p.host.Now(), engine.ChangeObject{ID: p.id, Change: func(o *world.Object) {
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
		return nil
	}
	if password == "" {
		return errors.New("this server has no password for operators")
	}
	if refusal := c.lockedOut(p.site()); refusal != "" {
		c.reply("%s", refusal)
		return nil
	}
	// Hashing first hides the password's length as well as its bytes.
	given, right := sha256.Sum256([]byte(c.args)), sha256.Sum256([]byte(strings.TrimSpace(password)))
	if subtle.ConstantTimeCompare(given[:], right[:]) != 1 {
		c.guessedWrong(p.site())
		return errors.New("wrong password")
	}
	c.log.Info("identified as an operator", "name", p.name, "addr", p.origin.Addr)
	p.setOperator(true)
	c.reply("You are an operator until you leave.")
	return nil
}

func describeIdentity(who store.Identity) string {
	switch {
	case !who.Address.IsValid():
		return who.Name
	case who.Name == "":
		return who.Address.String()
	}
	return who.Name + " at " + who.Address.String()
}

func describeIdentities(list []store.Identity) (described []string) {
	for _, who := range list {
		described = append(described, describeIdentity(who))
	}
	return described
}

func grant(c *call) error {
	if c.args == "" {
		c.list("Saved operators", describeIdentities(c.saved.Operators))
		return nil
	}
	p, err := c.peer()
	if err != nil {
		return err
	}
	if !p.operator {
		p.setOperator(true)
		p.Tell("You are now an operator. /help lists the commands.")
	}
	if !c.recognisable(p.site()) {
		c.reply("%s is an operator until they leave.", p.name)
		return nil
	}
	if !c.savedOperator(p.name, p.site()) {
		c.saved.Operators = append(c.saved.Operators, store.Identity{Name: p.name, Address: p.site()})
		c.saveSettings()
	}
	p.savedAs = p.name
	c.reply("%s is an operator, as is anyone who joins under that name from %v.", p.name, p.site())
	return nil
}

func revoke(c *call) error {
	name := cleanName(c.args)
	if name == "" {
		return errUsage
	}
	found := c.forgetOperator(name)
	for _, p := range c.Players() {
		if !p.operator || !strings.EqualFold(p.name, name) && !strings.EqualFold(p.savedAs, name) {
			continue
		}
		if p.origin.Owner {
			return errOwner
		}
		found = true
		c.forgetOperator(p.savedAs)
		p.setOperator(false)
		p.Tell("You are no longer an operator.")
	}
	if !found {
		return fmt.Errorf("there is no operator called %q", name)
	}
	c.saveSettings()
	c.reply("%s is no longer an operator.", name)
	return nil
}

// warn tells the operators of something wrong. If none is here, it waits for one.
func (h *Host) warn(words string) {
	const kept = 20
	h.warnings = append(h.warnings[max(0, len(h.warnings)+1-kept):], words)
}

func (h *Host) sendWarnings(players []*Peer) {
	for _, notice := range h.config.Store.Notices() {
		h.warn(notice)
	}
	warnings := h.warnings
	for _, p := range players {
		if p.operator {
			for _, words := range warnings {
				p.Tell(words)
			}
			h.warnings = nil
		}
	}
}
