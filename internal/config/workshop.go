package config

import (
	"path/filepath"
	"time"
)

// NewTrace returns a free path for the probes' traces saved now, in a folder that exists.
func (h Home) NewTrace(now time.Time) (string, error) {
	return freePath(filepath.Join(h.Data, "traces"), now, ".vcd")
}

// Challenges returns the folder of the challenges that the player has written.
func (h Home) Challenges() string { return filepath.Join(h.Data, "challenges") }

// Progress returns the folder of the player's scores in challenges, and the parts that they have solved.
func (h Home) Progress() string { return filepath.Join(h.Data, "progress") }

// ChallengeWorld returns the folder of the world where the player works on a challenge.
func (h Home) ChallengeWorld(name string) string { return filepath.Join(h.Progress(), "worlds", name) }
