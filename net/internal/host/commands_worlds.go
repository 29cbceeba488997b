package host

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/px64/px64/net/internal/dungeon"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
	"github.com/px64/px64/world/store"
)

func worldsCommands() []command {
	const goHelp = "Go to a world's spawn."
	return []command{
		{"worlds", "", 0, listWorlds, "List the worlds."},
		{"world", "WORLD", forPlayers, goToWorld, goHelp},
		{"return", "", forPlayers, goToMainWorld, "Go to the main world's spawn."},
		{"addworld", "WORLD [overhaul | classic]", admin, addWorld, "Make a world. One whose name starts with $ is not listed."},
		{"delworld", "WORLD", admin, deleteWorld, "Send a world's players to the main one, and take it off the list. Its folder stays."},
		{"adddungeon", "WORLD WIDTH HEIGHT", admin, addDungeon, "Overwrite the middle of a world with rooms. The world is made if need be."},
		{"in", "WORLD COMMAND", forOperators, runInWorld, "From the console, give a command in another world."},
		{"nick", "[NAME] NEW", admin, nick, "Rename a player, or yourself."},
		{"stop", "", admin, stopServer, "Save every world, and stop the server."},

		// The original server's other spellings.
		{"maps", "", unlisted, listWorlds, "List the worlds."},
		{"load", "WORLD", forPlayers | unlisted, goToWorld, goHelp},
		{"goto", "WORLD", forPlayers | unlisted, goToWorld, goHelp},
		{"join", "WORLD", forPlayers | unlisted, goToWorld, goHelp},
		{"l", "WORLD", forPlayers | unlisted, goToWorld, goHelp},
	}
}

func listWorlds(c *call) error {
	names := c.ListedWorlds()
	if c.player == nil {
		names = c.worlds.names()
	}
	c.list("Worlds", names)
	return nil
}

func goToWorld(c *call) error {
	to, err := c.OpenWorld(c.args)
	if err != nil {
		return err
	}
	return c.player.travel.start(to, to.saved.Spawn)
}

func goToMainWorld(c *call) error { return c.player.travel.start(c.main, c.main.saved.Spawn) }

func addWorld(c *call) (err error) {
	name, rules := store.WorldName(c.word()), c.main.rules
	if name == "" {
		return errUsage
	}
	if c.args != "" {
		if rules, err = world.ParseRules(strings.ToLower(c.args)); err != nil {
			return errUsage
		}
	}
	switch broughtBack, err := c.worlds.add(name, rules); {
	case err != nil:
		return err
	case broughtBack:
		c.reply("The world %s is back, as it was when it was deleted.", name)
	default:
		c.reply("Added the world %s, with the %v rules. /world %s goes there.", name, rules, name)
	}
	return nil
}

func deleteWorld(c *call) error {
	name, err := c.worlds.find(c.args)
	if err == nil {
		err = c.worlds.delete(name)
	}
	if err == nil {
		c.reply("Deleted the world %s. Its folder stays, and /addworld %s brings it back.", name, name)
	}
	return err
}

func runInWorld(c *call) error {
	if c.player != nil {
		return errors.New("only the console can use /in: go there with /world")
	}
	name := c.word()
	if c.args == "" {
		return errUsage
	}
	h, err := c.OpenWorld(name)
	if err == nil {
		c.rest = func(finish func(error)) {
			runLine(h, nil, c.args, func(replies []string, _ error) { // they say what went wrong
				c.replies = replies
				finish(nil)
			})
		}
	}
	return err
}

func addDungeon(c *call) error {
	name := store.WorldName(c.word())
	width, errWidth := strconv.Atoi(c.word())
	height, errHeight := strconv.Atoi(c.word())
	switch {
	case errWidth != nil || errHeight != nil || c.args != "":
		return errUsage
	case min(width, height) < dungeon.MinSide || max(width, height) > maxDungeonSide:
		return fmt.Errorf("each side must be from %d to %d cells", dungeon.MinSide, maxDungeonSide)
	}
	if _, err := c.worlds.find(name); err != nil {
		if _, err := c.worlds.add(name, c.main.rules); err != nil {
			return err
		}
	}
	h, err := c.OpenWorld(name)
	if err != nil {
		return err
	}
	plan := dungeon.New(width, height, rand.New(rand.NewPCG(rand.Uint64(), rand.Uint64())))
	if err := overwrite(h, plan.Area, plan.Cell); err != nil {
		return err
	}
	if centre := (world.Point{}); plan.Area.Contains(h.saved.Spawn) {
		h.setSpawn(centre)
	}
	for _, p := range h.Players() {
		if plan.Area.Contains(p.position()) { // and so perhaps in solid wall
			p.commands.teleport(world.Point{})
		}
	}
	c.reply("Made a dungeon in the world %s, from %s.", name, describeArea(plan.Area))
	return nil
}

// overwrite replaces every cell of an area, whether or not its land is loaded.
func overwrite(h *Host, area world.Rect, cellAt func(world.Point) world.Cell) error {
	before := map[world.ChunkPos]*world.Chunk{}
	for pos := range area.Chunks() {
		chunk, err := h.Chunk(pos)
		if err != nil {
			return fmt.Errorf("nothing was changed: %w", err)
		}
		if h.chunks.loader.states[pos] == beingRead {
			return errors.New("that land is being loaded: try again")
		}
		before[pos] = chunk
	}
	stored := map[world.ChunkPos]*world.Chunk{}
	for pos := range area.Chunks() {
		after, cells := before[pos].Clone(), cellsOf(pos)
		for y := max(cells.Min.Y, area.Min.Y); y < min(cells.Max.Y, area.Max.Y); y++ {
			for x := max(cells.Min.X, area.Min.X); x < min(cells.Max.X, area.Max.X); x++ {
				after.Set(world.Pt(x, y), cellAt(world.Pt(x, y)))
			}
		}
		if h.chunks.loaded[pos] == nil {
			stored[pos] = after
			continue
		}
		if _, err := h.chunks.need(pos, true); err != nil {
			return err
		}
		for at, cell := range before[pos].Diff(after) {
			h.timeline.AddAfter(h.Now(), engine.SetCell{At: cells.Min.Add(at), Cell: cell})
		}
	}
	h.saveMark = h.config.Store.PutEdited(stored, 0, nil)
	return nil
}

func nick(c *call) error {
	whole := c.args
	p, err := c.peer()
	if c.player != nil && (err != nil || c.args == "") {
		p, c.args, err = c.player, whole, nil
	}
	if err != nil {
		return err
	}
	name, old := cleanName(strings.Trim(c.args, `"`)), p.name
	if name == "" {
		return errUsage
	}
	if refusal := p.rename(name); refusal != "" {
		return errors.New(strings.TrimSuffix(refusal, "."))
	}
	p.commands.add(p.host.Now(), engine.ChangeObject{ID: p.id, Change: func(o *world.Object) { o.Name = name }})
	c.tellEveryWorld("%s is now called %s.", old, name)
	return nil
}

func stopServer(c *call) error {
	switch {
	case c.args != "":
		return errUsage
	case c.config.Stop == nil:
		return errors.New("this server cannot be stopped by a command")
	}
	c.config.Stop()
	c.reply("Stopping the server.")
	return nil
}
