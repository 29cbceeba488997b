package config

import (
	"path/filepath"
	"time"
)

// NewTrace returns a free path for the probes' traces saved now, in a folder that exists.
func (h Home) NewTrace(now time.Time) (string, error) {
	return freePath(filepath.Join(h.Data, "traces"), now, ".vcd")
}
