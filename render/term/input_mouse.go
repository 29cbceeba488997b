package term

import (
	"fmt"
	"strings"
)

// x10Mouse starts a report of three bytes: the buttons, the column and the row, each plus 32.
const x10Mouse = "\x1b[M"

// The bits of a report's buttons.
const (
	mouseNoButton = 3
	mouseMotion   = 32
	mouseWheel    = 64
	mouseSide     = 128 // back, forward and the like
)

// mouseAsSGR returns a mouse report of any form in the SGR form, which is the only one
// that tcell reads. It is empty for a side button, which tcell would take for the left.
func mouseAsSGR(seq string) (sgr string, ok bool) {
	const offset = 32
	var n []int // buttons, column, row
	params, final, _ := cutCSI(seq)
	switch report, isX10 := strings.CutPrefix(seq, x10Mouse); {
	case isX10 && len(report) == 3:
		// Past column 223 the byte wraps round. xterm sends 0 for all of those.
		n = []int{int(report[0] - offset), int(report[1]-offset-1) + 1, int(report[2]-offset-1) + 1}
	case isX10: // cut short
		return "", true
	case final != 'M' && final != 'm' || strings.Count(params, ";") != 2:
		return "", false
	case params[0] == '<':
		n = numbers(params[1:], ";", 3) // a drag beyond the window may have negative ones
	default: // urxvt's
		n = numbers(params, ";", 3)
		n[0] = max(n[0]-offset, 0)
	}
	if n[0] >= mouseSide {
		return "", true
	}
	if final != 'm' {
		final = 'M'
	}
	if n[0]&(mouseNoButton|mouseMotion|mouseWheel) == mouseNoButton { // the older forms' release
		final = 'm'
	}
	return fmt.Sprintf("\x1b[<%d;%d;%d%c", n[0], n[1], n[2], final), true
}
