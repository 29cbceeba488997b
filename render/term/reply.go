package term

import (
	"strings"

	"github.com/gdamore/tcell/v2"
)

// A reply is the terminal's answer to a query. It is not delivered as an event.
type reply struct {
	tcell.EventTime
	// kind is the byte after the escape: '[' for CSI, '_' for APC, 'P' for DCS, ']' for OSC.
	kind byte
	// body is the rest. It has a CSI's final byte, but not the terminator of the others.
	body string
}

// A statusReport is the reply to statusQuery.
type statusReport struct{ tcell.EventTime }

// parseReply returns the reply that a sequence is, or nil if it is the user's input.
// Some terminals send Shift-F3 in the form of a cursor position, so that key is lost.
func parseReply(seq string) tcell.Event {
	if len(seq) < 4 || seq[0] != esc {
		return nil
	}
	kind, body := seq[1], seq[2:]
	switch {
	case seq == "\x1b[0n":
		return new(statusReport)
	case startsString([]byte(seq)):
		if body, ended := strings.CutSuffix(body, stringEnd); ended {
			return &reply{kind: kind, body: body}
		}
		if body, ended := strings.CutSuffix(body, "\a"); ended {
			return &reply{kind: kind, body: body}
		}
	case kind != '[' || body[0] == 'M' || body[0] == '[':
	case strings.IndexByte("?>=", body[0]) >= 0 || strings.IndexByte("Rnty", body[len(body)-1]) >= 0:
		return &reply{kind: kind, body: body}
	}
	return nil
}
