package app

import (
	"slices"
	"strings"

	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/world"
)

// A chat takes what the player types: it runs the game's own commands, and sends
// everything else to the server.
type chat struct {
	ui       *tui.UI
	conn     *connection
	commands []command
}

func (c *chat) open(initial string) {
	input := c.ui.Messages.Chat.Input(initial, c.submit)
	input.Completions = c.completions
	c.ui.Panels.Open(input)
}

// find returns the game's own command of a name, or nil.
func (c *chat) find(name string) *command {
	if i := slices.IndexFunc(c.commands, func(c command) bool { return strings.EqualFold(c.name, name) }); i >= 0 {
		return &c.commands[i]
	}
	return nil
}

func (c *chat) submit(line string) {
	name, argument, _ := strings.Cut(line, " ")
	switch command := c.find(name); {
	case command == nil || command.forServer != nil && command.forServer(strings.TrimSpace(argument)):
		c.conn.Do(world.Say{Text: line})
	case command.unavailable != nil:
		c.ui.Messages.Error(command.unavailable)
	default:
		c.ui.Messages.Error(command.run(strings.TrimSpace(argument)))
	}
}

// completions lists the words that may follow some text.
func (c *chat) completions(before string) (words []string) {
	if command := c.find(strings.TrimSpace(before)); command != nil && command.unavailable == nil && command.arguments != nil {
		return command.arguments()
	}
	if name := strings.TrimSpace(before); name == "/world" || name == "/delworld" {
		return slices.Clone(c.conn.status.Worlds)
	}
	for _, player := range c.conn.players() {
		words = append(words, player.Name)
	}
	if before == "" {
		words = append(words, serverCommands...)
		for _, command := range c.commands {
			if command.unavailable == nil {
				words = append(words, command.name)
			}
		}
		slices.Sort(words)
	}
	return words
}
