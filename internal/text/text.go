// Package text decodes, cleans and cuts text from files and from other players, so
// that it is safe to show, log and store.
package text

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Clean returns s as one line of printable UTF-8. Line breaks and tabs become
// spaces; other control characters, and those that reorder text, are dropped;
// bytes that are not UTF-8 become U+FFFD.
func Clean(s string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\t' || r == '\n' || r == '\r' || unicode.In(r, unicode.Zl, unicode.Zp):
			return ' '
		case unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Noncharacter_Code_Point):
			return -1
		}
		return r
	}, strings.ToValidUTF8(s, string(utf8.RuneError)))
}

// Cut returns at most limit bytes from the start of s, ending on a character boundary.
func Cut(s string, limit int) string {
	if len(s) <= limit {
		return s
	}
	for limit > 0 && !utf8.RuneStart(s[limit]) {
		limit--
	}
	return s[:limit]
}

// Split cuts s into pieces of at most limit bytes, after a space where it can.
func Split(s string, limit int) []string {
	var pieces []string
	for len(s) > limit {
		piece := Cut(s, limit)
		if space := strings.LastIndexByte(piece, ' '); space > limit/2 {
			piece = piece[:space+1]
		}
		if piece == "" { // the limit is shorter than the next character
			piece = s[:max(limit, 1)]
		}
		pieces, s = append(pieces, piece), s[len(piece):]
	}
	return append(pieces, s)
}
