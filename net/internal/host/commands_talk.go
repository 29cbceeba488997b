package host

import "fmt"

func who(c *call) error {
	var names []string
	for _, m := range c.members() {
		name := m.Name()
		if p, playing := m.(*Peer); !playing {
			name += " (watching)"
		} else if p.operator {
			name += " (operator)"
		}
		names = append(names, name)
	}
	c.list(fmt.Sprintf("Here (%d)", len(names)), names)
	return nil
}

func emote(c *call) error {
	if c.args == "" {
		return errUsage
	}
	c.log.Info("chat", "name", c.caller(), "text", "/me "+c.args)
	for _, piece := range quote("* "+c.caller()+" ", c.args) {
		c.tellAll("%s", piece)
	}
	return nil
}

func whisper(c *call) error {
	to, err := c.peer()
	if err != nil {
		return err
	}
	if c.args == "" {
		return errUsage
	}
	for _, piece := range quote("From "+c.caller()+": ", c.args) {
		to.Tell(piece)
	}
	c.reply("To %s: %s", to.name, c.args)
	return nil
}

func announce(c *call) error {
	if c.args == "" {
		return errUsage
	}
	c.tellAll("%s", c.args)
	return nil
}
