package host

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

func lock(c *call) error {
	c.main.saved.Locked = true
	c.main.saveSettings()
	c.tellEveryWorld("The world is locked: only operators can build.")
	return nil
}

func unlock(c *call) error {
	c.main.saved.Locked = false
	c.main.saveSettings()
	c.tellEveryWorld("The world is unlocked.")
	return nil
}

var oneCell = world.Pt(1, 1)

// area reads two opposite corners, both of which are in the area.
func (c *call) area() (world.Rect, error) {
	corners, err := c.points(2)
	if err != nil {
		return world.Rect{}, err
	}
	a, b := corners[0], corners[1]
	return world.Rect{Min: world.Pt(min(a.X, b.X), min(a.Y, b.Y)), Max: world.Pt(max(a.X, b.X), max(a.Y, b.Y)).Add(oneCell)}, nil
}

func describeArea(r world.Rect) string { return fmt.Sprintf("%v to %v", r.Min, r.Max.Sub(oneCell)) }

func protect(c *call) error {
	if c.args == "" {
		var areas []string
		for _, area := range c.saved.Protected {
			areas = append(areas, describeArea(area))
		}
		c.list("Protected", areas)
		return errUsage
	}
	area, err := c.area()
	if err == nil {
		err = c.setProtected(append(slices.Clone(c.saved.Protected), area))
	}
	if err == nil {
		c.reply("Protected %s.", describeArea(area))
	}
	return err
}

func unprotect(c *call) error {
	var rest []world.Rect
	if c.args == "" && c.player != nil {
		containsPlayer := func(r world.Rect) bool { return r.Contains(c.player.position()) }
		rest = slices.DeleteFunc(slices.Clone(c.saved.Protected), containsPlayer)
	} else {
		hole, err := c.area()
		if err != nil {
			return err
		}
		for _, area := range c.saved.Protected {
			rest = append(rest, without(area, hole)...)
		}
	}
	if slices.Equal(rest, c.saved.Protected) {
		return errors.New("none of that land is protected")
	}
	if err := c.setProtected(rest); err != nil {
		return err
	}
	c.reply("That land is no longer protected.")
	return nil
}

func (c *call) setProtected(areas []world.Rect) error {
	if len(areas) > maxProtected {
		return fmt.Errorf("too many protected areas: the limit is %d", maxProtected)
	}
	c.saved.Protected = areas
	c.saveSettings()
	return nil
}

// without returns what is left of r round a hole: up to four areas.
func without(r, hole world.Rect) []world.Rect {
	west, north := max(r.Min.X, hole.Min.X), max(r.Min.Y, hole.Min.Y)
	east, south := min(r.Max.X, hole.Max.X), min(r.Max.Y, hole.Max.Y)
	if west >= east || north >= south {
		return []world.Rect{r}
	}
	return slices.DeleteFunc([]world.Rect{
		{Min: r.Min, Max: world.Pt(r.Max.X, north)},
		{Min: world.Pt(r.Min.X, north), Max: world.Pt(west, south)},
		{Min: world.Pt(east, north), Max: world.Pt(r.Max.X, south)},
		{Min: world.Pt(r.Min.X, south), Max: r.Max},
	}, world.Rect.Empty)
}

var onOff = map[bool]string{true: "on", false: "off"}

func setLineOfSight(c *call) error {
	on, err := c.toggle(c.saved.LineOfSight)
	if err != nil {
		return err
	}
	c.saved.LineOfSight = on
	c.saveSettings()
	c.changeSettings(func(s *engine.Settings) { s.LineOfSight = on })
	c.tellAll("Line of sight is %s.", onOff[on])
	return nil
}

func save(c *call) error {
	var err error
	for _, h := range c.worlds.open {
		h.saver.saveAll()
		h.config.Store.Checkpoint()
		err = cmp.Or(err, h.config.Store.SaveError())
	}
	if err != nil {
		return fmt.Errorf("trying again, but saving has been failing: %w", err)
	}
	c.reply("Saving the world.")
	return nil
}
