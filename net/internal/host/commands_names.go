package host

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/px64/px64/world/store"
)

// A name may have spaces. That of someone who is here needs no quotes, and nor does a
// name that is a command's last argument. Any other is one word, or is in double quotes.

var errOpenQuote = errors.New(`a name in quotes needs a " at its end, and then a space or nothing`)

// readQuoted reads an argument in double quotes, if the next one starts with one. It ends
// at the first that has a space or nothing after it, so it may have others inside.
func readQuoted(c *call) (name string, quoted bool, err error) {
	rest, quoted := strings.CutPrefix(c.args, `"`)
	if !quoted {
		return "", false, nil
	}
	name, rest, closed := strings.Cut(rest+" ", `" `)
	if !closed {
		return "", true, errOpenQuote
	}
	c.args = strings.TrimSpace(rest)
	return name, true, nil
}

// readWord reads a name that is one word, or is in quotes.
func readWord(c *call) (string, error) {
	name, quoted, err := readQuoted(c)
	if !quoted {
		name = c.word()
	}
	if name = cleanName(name); name == "" && err == nil {
		err = errUsage
	}
	return name, err
}

// readName reads the name of someone who may or may not be here. For someone who is, it
// takes as many words as make their name.
func readName(c *call) (string, error) {
	words := strings.Fields(c.args)
	for n := min(len(words), maxName/2); n > 0; n-- {
		if m := c.participants().named(strings.Join(words[:n], " ")); m != nil {
			for range n {
				c.word()
			}
			return m.Name(), nil
		}
	}
	return readWord(c)
}

// readLastName reads the rest of the arguments as a name. They are taken as they stand if
// known says that there is such a name, which may itself have quotes.
func readLastName(c *call, known func(name string) bool) (string, error) {
	if name := cleanName(c.args); name != "" && (name[0] != '"' || known(name)) {
		return name, nil
	}
	name, err := readWord(c)
	if err == nil && c.args != "" {
		err = errUsage
	}
	return name, err
}

// isListed returns a test of whether a list has a name.
func isListed(list []store.Identity) func(name string) bool {
	return func(name string) bool {
		return slices.ContainsFunc(list, func(who store.Identity) bool { return strings.EqualFold(who.Name, name) })
	}
}

// participant reads the name of someone who is here.
func (c *call) participant() (participant, error) {
	name, err := readName(c)
	if err != nil {
		return nil, err
	}
	if m := c.participants().named(name); m != nil {
		return m, nil
	}
	return nil, fmt.Errorf("nobody here is called %q", name)
}
