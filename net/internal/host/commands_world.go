package host

import (
	"cmp"
	"fmt"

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
