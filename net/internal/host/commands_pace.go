package host

import (
	"cmp"
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

func paceCommands() []command {
	return []command{
		{"pause", "[on | off]", admin, pause, "Stop or start the blocks. Players can still walk and build."},
		{"step", "[COUNT]", forOperators, stepper(+1), "Pause, and let the blocks take one step."},
		{"back", "[COUNT]", forOperators, stepper(-1), "Pause, and take back a step of the blocks. Edits stay."},
		{"speed", "FACTOR | max", admin, setSpeed, "Run the blocks faster or slower: 1 is normal, from 0.125 to 16. max is as fast as they go."},
	}
}

// changePace carries out a [world.Pause], [world.Step] or [world.Speed], whether it
// came typed or as chat.
func changePace(c *call, command world.Command) error {
	if !c.byOperator() {
		return errors.New("only an operator can pause, step or change the speed")
	}
	switch m := command.(type) {
	case world.Pause:
		if err := c.pace.setPaused(m.Paused); err != nil {
			return err
		}
		c.tellAll("The blocks are %s.", map[bool]string{true: "paused", false: "running"}[m.Paused])
	case world.Speed:
		if err := c.pace.setSpeed(m.Factor); err != nil {
			return err
		}
		if c.pace.atMax() {
			c.tellAll("The blocks run as fast as the server can step them, without sound.")
			explainMaxSpeed(c.Players())
		} else {
			c.tellAll("The blocks take %.3g steps a second.", c.settings.StepsPerSecond())
		}
	case world.Step: // not announced, because its key is often held down
		return c.pace.step(m.Count)
	}
	return nil
}

// explainMaxSpeed tells those who cannot be sent a [msg.Rate] what they will see.
func explainMaxSpeed(players []*Peer) {
	for _, p := range players {
		if !p.can.Has(msg.Pace) {
			p.Tell("Your client will say that they are paused, but it shows what they do.")
		}
	}
}

func pause(c *call) error {
	paused, err := c.toggle(c.pace.paused)
	if err != nil {
		return err
	}
	return changePace(c, world.Pause{Paused: paused})
}

func setSpeed(c *call) error {
	if strings.EqualFold(c.args, "max") {
		return changePace(c, world.Speed{Factor: math.Inf(1)})
	}
	factor, err := strconv.ParseFloat(strings.TrimSuffix(c.args, "x"), 64)
	if err != nil {
		return errUsage
	}
	return changePace(c, world.Speed{Factor: factor})
}

// stepper returns the command that steps forward (+1) or back (-1).
func stepper(sign int) func(*call) error {
	return func(c *call) error {
		count, err := strconv.Atoi(cmp.Or(c.args, "1"))
		if err != nil || count < 1 {
			return errStepCount
		}
		return changePace(c, world.Step{Count: sign * count})
	}
}
