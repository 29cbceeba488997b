package host

import (
	"fmt"

	"github.com/px64/px64/world"
)

func who(c *call) error {
	var names []string
	for _, m := range c.participants() {
		name := m.Name()
		if p, playing := m.(*Peer); !playing {
			name += " (watching)"
		} else if p.origin.Scripted {
			name += " (script)"
		} else if p.operator {
			name += " (operator)"
		}
		if p, playing := m.(*Peer); playing && p.host != c.main && !isHidden(p.host.name) {
			name += " in " + p.host.name
		}
		names = append(names, name)
	}
	c.list(fmt.Sprintf("Here (%d)", len(names)), names)
	return nil
}

// speechOf returns the rest of the arguments as the caller's words. The console's are
// the server's, since a player could take any name that it went by.
func speechOf(c *call, kind world.ChatKind) world.Speech {
	if c.player == nil {
		return world.Speech{Kind: world.ServerChat, Text: c.args}
	}
	return world.Speech{Kind: kind, Sender: c.player.name, Text: c.args}
}

func emote(c *call) error {
	if c.args == "" {
		return errUsage
	}
	c.log.Info("chat", "name", c.caller(), "text", "/me "+c.args)
	prefix := "* " + c.caller() + " "
	if c.chat.relay(nil, prefix, speechOf(c, world.EmoteChat)); c.player == nil {
		c.reply("%s%s", prefix, c.args)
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
	c.chat.relay(to, "From "+c.caller()+": ", speechOf(c, world.PrivateChat))
	c.reply("To %s: %s", to.name, c.args)
	return nil
}

func announce(c *call) error {
	if c.args == "" {
		return errUsage
	}
	c.tellEveryWorld("%s", c.args)
	return nil
}
