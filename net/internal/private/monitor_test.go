package private

import "testing"

func TestAMonitorIsPatientWithAServerThatSlowsDown(t *testing.T) {
	var m monitor
	// check runs one whose echo takes so many steps.
	check := func(steps int) (probes int, failed bool) {
		m.doubted, m.rested = true, restSteps
		for range steps {
			m.heard()
			send, gaveUp := m.step()
			if failed = failed || gaveUp; send {
				probes++
			}
		}
		m.echoed()
		return probes, failed
	}
	for _, steps := range []int{1, 5, 10, 20, 20, 1} {
		if probes, failed := check(steps); failed || probes > 5 {
			t.Errorf("with an echo after %d steps there were %d probes, and failed is %v", steps, probes, failed)
		}
	}
	if _, failed := check(checkSteps + 1); !failed {
		t.Error("the monitor is still patient after a quick echo")
	}
}
