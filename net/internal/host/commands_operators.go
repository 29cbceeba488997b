package host

import (
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"strings"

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
		return nil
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
		setOperator(p, true)
		p.Tell("You are now an operator. /help lists the commands.")
	}
	if !c.access.identifies(p.address()) {
		c.reply("%s is an operator until they leave.", p.name)
		return nil
	}
	if !c.access.isSavedOperator(p.name, p.address()) {
		c.saved.Operators = append(c.saved.Operators, store.Identity{Name: p.name, Address: p.address()})
		c.saveSettings()
	}
	p.savedAs = p.name
	c.reply("%s is an operator, as is anyone who joins under that name from %v.", p.name, p.address())
	return nil
}

func revoke(c *call) error {
	name := cleanName(c.args)
	if name == "" {
		return errUsage
	}
	found := c.access.forgetOperator(name)
	for _, p := range c.Players() {
		if !p.operator || !strings.EqualFold(p.name, name) && !strings.EqualFold(p.savedAs, name) {
			continue
		}
		if p.origin.Owner {
			return errOwner
		}
		found = true
		c.access.forgetOperator(p.savedAs)
		setOperator(p, false)
		p.Tell("You are no longer an operator.")
	}
	if !found {
		return fmt.Errorf("there is no operator called %q", name)
	}
	c.saveSettings()
	c.reply("%s is no longer an operator.", name)
	return nil
}
