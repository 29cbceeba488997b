package host

import (
	"errors"
	"slices"
	"strings"
)

// Scripts is what the /scripts command acts on. Package server describes the methods.
type Scripts interface {
	List(forOperator bool) []string
	Start(name string) error
	Stop(name string) error
}

// SetScripts gives the /scripts command something to act on.
func (h *Host) SetScripts(s Scripts) { h.scripts = s }

// Warn tells the operators of something wrong. If none is here, it waits for one.
func (h *Host) Warn(words string) {
	if h != h.main {
		words = "In the world " + h.name + ": " + words
	}
	h.chat.warn(words)
}

// people counts the players that are not scripted objects.
func people(players []*Peer) int {
	return len(slices.DeleteFunc(slices.Clone(players), func(p *Peer) bool { return p.origin.Scripted }))
}

var errScripted = errors.New("a script cannot be an operator")

func scriptCommands() []command {
	return []command{
		{"scripts", "[start NAME | stop NAME]", logged, manageScripts, "List the world's scripts. An operator can start or stop one."},
	}
}

func manageScripts(c *call) error {
	verb := strings.ToLower(c.word())
	switch {
	case c.scripts == nil:
		return errors.New("this server has no support for scripts")
	case verb == "" || verb == "list":
		lines := c.scripts.List(c.byOperator())
		if c.replies = append(c.replies, lines...); len(lines) == 0 {
			c.reply("The world has no scripts. They are the .star files in the world's scripts folder.")
		}
		return nil
	case verb != "start" && verb != "stop" || c.args == "":
		return errUsage
	case !c.byOperator():
		return errors.New("only an operator can start or stop a script")
	}
	change, done := c.scripts.Start, "Starting"
	if verb == "stop" {
		change, done = c.scripts.Stop, "Stopped"
	}
	err := change(c.args)
	if err == nil {
		c.reply("%s %s.", done, c.args)
	}
	return err
}
