package classicwire

import (
	"strings"
	"time"
	"unicode/utf8"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/world"
)

const (
	// pieceSize is where a server cuts chat, colour codes included.
	pieceSize = 40
	// pieceWait is how long to wait for the piece after a full one. A server writes
	// the pieces of a line together, so only the network delays them.
	pieceWait = 250 * time.Millisecond
	// maxLine bounds a rejoined line.
	maxLine = 2048
)

// A chatJoiner joins the pieces of a chat line. The only sign that a line goes on is a
// piece of full length, so the next piece is joined only if it comes at once, from the
// same player, and does not look like a new line.
type chatJoiner struct {
	held *chat
	due  time.Time
}

// add takes the next piece, and returns the lines that are now known to be whole.
func (s *chatJoiner) add(piece chat, now time.Time) (whole []chat) {
	if s.held != nil && !isContinuation(*s.held, piece) {
		whole = s.flush()
	}
	if s.held == nil {
		s.held = &chat{player: piece.player}
	}
	s.held.text += trimPartialRune(piece.text)
	s.due = now.Add(pieceWait)
	if len(piece.text) != pieceSize || len(s.held.text) >= maxLine {
		whole = append(whole, s.flush()...)
	}
	return whole
}

// flush returns the line that was waiting for more, if there is one.
func (s *chatJoiner) flush() []chat {
	if s.held == nil {
		return nil
	}
	line := *s.held
	s.held = nil
	return []chat{line}
}

func isContinuation(line, next chat) bool {
	if next.player != line.player {
		return false
	}
	if name, _, spoken := cutSpeaker(line.text); spoken {
		return !strings.HasPrefix(next.text, "<"+name+"> ")
	}
	// The server opens its own lines with a colour, and repeats it on each piece of a /me.
	const emote = "&5"
	_, _, spoken := cutSpeaker(next.text)
	_, coloured := colorCode(next.text)
	return !spoken && (!coloured || strings.HasPrefix(line.text, emote) && strings.HasPrefix(next.text, emote))
}

// trimPartialRune removes an incomplete UTF-8 sequence from the end of s. The server
// leaves one when it takes a count of characters for a count of bytes.
func trimPartialRune(s string) string {
	for i := len(s) - 1; i >= max(0, len(s)-utf8.UTFMax+1); i-- {
		if utf8.RuneStart(s[i]) && !utf8.FullRuneInString(s[i:]) {
			return s[:i]
		}
	}
	return s
}

// cutSpeaker splits "<name> words".
func cutSpeaker(line string) (name, words string, ok bool) {
	rest, opened := strings.CutPrefix(line, "<")
	name, words, closed := strings.Cut(rest, "> ")
	return name, words, opened && closed && utf8.RuneCountInString(name) <= 2*maxName
}

// colorCode reads a colour code, &1 to &f, at the start of s. As in the original, a
// code with no text after it is plain text.
func colorCode(s string) (color uint8, ok bool) {
	if len(s) < 3 || s[0] != '&' {
		return 0, false
	}
	i := strings.IndexByte("123456789abcdef123456789ABCDEF", s[1])
	return uint8(i%15 + 1), i >= 0
}

// parseColors returns a line made safe to show, with its colour codes as tints.
func parseColors(line string) (string, []world.Tint) {
	var plain []byte
	var tints []world.Tint
	for line = text.Clean(line); line != ""; {
		color, ok := colorCode(line)
		if !ok {
			plain, line = append(plain, line[0]), line[1:]
			continue
		}
		line = line[2:]
		switch last := len(tints) - 1; {
		case last >= 0 && tints[last].Offset == len(plain):
			tints[last].Color = color
		case last < 0 || tints[last].Color != color:
			tints = append(tints, world.Tint{Offset: len(plain), Color: color})
		}
	}
	return string(plain), tints
}
