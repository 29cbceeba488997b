package engine

import "github.com/px64/px64/world"

// Settings is the state of a world that belongs to no chunk and no object.
type Settings struct {
	Rules world.Rules
	Spawn world.Point
	// PvP makes bullets hurt.
	PvP bool
	// OriginalFights ends a bullet that is on a player's cell at the start of a step, whether
	// or not it hurts, as the original game does. Without it, as in px64's first release, a
	// bullet hits as it arrives, and passes a player whom it cannot hurt.
	OriginalFights bool
	// SafeSpawn, with OriginalFights, keeps bullets from hurting a player who stands on the spawn.
	SafeSpawn bool
	// LineOfSight asks clients to show only what their player can see.
	LineOfSight bool

	// The blocks take Burst steps once in every Period ticks. A Period of 0 is a pause.
	Period, Burst uint8
	// Extra is a number of steps to take in the next tick, even in a pause.
	Extra uint8
	// Wait is the number of ticks before the one in which the blocks next step.
	Wait uint8
	// Phase is the low bit of the next step's number. While the blocks step once a
	// tick, that is the low bit of the tick.
	Phase uint8
}

// DefaultSettings returns the settings for a world's first tick at its usual
// pace: a step on every tick, or on every third under the classic rules.
func DefaultSettings(rules world.Rules, first world.Tick) Settings {
	s := Settings{Rules: rules, Period: 1, Burst: 1, Phase: uint8(first & 1)}
	if rules == world.Classic {
		s.Period = 3
	}
	return s
}

// MaxSteps is the most steps that one tick takes, whatever the settings say.
const MaxSteps = 16

// StepsPerSecond returns how often the blocks step, which is 0 in a pause.
func (s Settings) StepsPerSecond() float64 {
	if s.Period == 0 {
		return 0
	}
	return world.TicksPerSecond * float64(s.Burst) / float64(s.Period)
}

// advance counts one tick, and returns the number of steps to take in it.
func (s *Settings) advance() int {
	steps := int(s.Extra)
	s.Extra = 0
	switch {
	case s.Period == 0:
	case s.Wait > 0:
		s.Wait--
	default:
		s.Wait = s.Period - 1
		steps += int(s.Burst)
	}
	return min(steps, MaxSteps)
}
