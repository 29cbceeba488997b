package host

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

func teleport(c *call) error {
	if c.saved.TeleportLocked && !c.byOperator() {
		return errors.New("only an operator can use /tp in this world")
	}
	points, err := c.points(1)
	if err == nil {
		c.player.commands.teleport(points[0])
	}
	if !errors.Is(err, errUsage) {
		return err
	}
	to, err := c.peer()
	if err != nil {
		return err
	}
	if !c.byOperator() && to.host != c.Host && (isHidden(to.host.name) || to.host.saved.TeleportLocked) {
		return fmt.Errorf("only an operator can go to where %s is", to.name)
	}
	return c.player.travel.start(to.host, to.position())
}

func lockTeleport(c *call) (err error) {
	if c.saved.TeleportLocked, err = c.toggle(c.saved.TeleportLocked); err != nil {
		return err
	}
	c.saveSettings()
	c.tellAll("%s can use /tp.", map[bool]string{true: "Only operators", false: "Everyone"}[c.saved.TeleportLocked])
	return nil
}

func fetch(c *call) error {
	p, err := c.peer()
	if err != nil {
		return err
	}
	to, err := c.pointOrHere()
	if err != nil {
		return err
	}
	if err := p.travel.start(c.Host, to); err != nil {
		return err
	}
	p.Tell(fmt.Sprintf("You were fetched by %s.", c.caller()))
	c.reply("Fetched %s to %v.", p.name, to)
	return nil
}

func setSpawn(c *call) error {
	at, err := c.pointOrHere()
	if err != nil {
		return err
	}
	c.setSpawn(at)
	c.reply("The spawn is now %v.", at)
	return nil
}

func (h *Host) setSpawn(at world.Point) {
	h.saved.Spawn = at
	h.saveSettings()
	h.changeSettings(func(s *engine.Settings) { s.Spawn = at })
}

// findWarp returns the name under which a warp is saved.
func (c *call) findWarp(name string) (string, error) {
	if name == "" {
		return "", errUsage
	}
	for saved := range c.saved.Warps {
		if strings.EqualFold(saved, name) {
			return saved, nil
		}
	}
	return "", fmt.Errorf("there is no warp called %q: /warps lists them", name)
}

// readWarp reads the rest of the arguments as a warp, and returns the name under which it is saved.
func readWarp(c *call) (string, error) {
	if name, err := c.findWarp(c.args); err == nil {
		return name, nil
	}
	name, err := readLastName(c, func(string) bool { return false })
	if err != nil {
		return "", err
	}
	return c.findWarp(name)
}

func warp(c *call) error {
	name, err := readWarp(c)
	if err == nil {
		c.player.commands.teleport(c.saved.Warps[name])
	}
	return err
}

func listWarps(c *call) error {
	c.list("Warps", slices.Sorted(maps.Keys(c.saved.Warps)))
	return nil
}

func setWarp(c *call) error {
	name, errName := readWord(c)
	at, errPoint := c.pointOrHere()
	if err := cmp.Or(errName, errPoint); err != nil {
		return err
	}
	if old, err := c.findWarp(name); err == nil {
		delete(c.saved.Warps, old)
		announceWarp(c.Host, msg.RemoveWarp(old))
	} else if len(c.saved.Warps) >= maxWarps {
		return fmt.Errorf("too many warps: the limit is %d", maxWarps)
	}
	if c.saved.Warps == nil {
		c.saved.Warps = map[string]world.Point{}
	}
	c.saved.Warps[name] = at
	announceWarp(c.Host, msg.SetWarp{Name: name, At: at})
	c.saveSettings()
	c.reply("The warp %s leads to %v.", name, at)
	return nil
}

func deleteWarp(c *call) error {
	name, err := readWarp(c)
	if err != nil {
		return err
	}
	delete(c.saved.Warps, name)
	announceWarp(c.Host, msg.RemoveWarp(name))
	c.saveSettings()
	c.reply("The warp %s is gone.", name)
	return nil
}
