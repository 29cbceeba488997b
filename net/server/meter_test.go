package server

import (
	"log/slog"
	"strings"
	"testing"
	"time"
)

func TestMeterWarnsOfMoreThanOneSlowTickInAHundred(t *testing.T) {
	var out strings.Builder
	var m meter
	for _, slow := range []int{18, 19, 0} {
		for i := range 1800 {
			took := time.Millisecond
			if i < slow {
				took = 40 * time.Millisecond
			}
			m.count(took, slog.New(slog.NewTextHandler(&out, nil)))
		}
	}
	if log := out.String(); strings.Count(log, "\n") != 1 || !strings.Contains(log, "too_slow=19 slowest=40ms") {
		t.Errorf("the log is %q", log)
	}
}
