package classicwire

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/px64/px64/internal/text"
)

// needsArgument lists the commands that, given no argument, end the original
// server's thread for the player and leave the socket open.
var needsArgument = strings.Fields(
	"warp tp teleport kick ban unban op deop nick setwarp delwarp import export addworld delworld")

// relaysText lists the commands whose argument is shown to other players.
var relaysText = strings.Fields("me m msg say")

// isCommand reports whether a server takes a line as a command.
func isCommand(line string) bool { return len(line) > 1 && line[0] == '/' }

// chatStrings returns the strings to send so that what a player says arrives whole.
func chatStrings(line, name string) ([]string, error) {
	line = strings.TrimRight(text.Clean(line), " ")
	switch {
	case line == "":
		return nil, nil
	case isCommand(line):
		return commandString(line)
	case isASCII(line):
		return escapeCommands(text.Split(line, maxString-1)), nil
	}
	// The server passes on as many bytes of each piece as it has characters. So
	// stay within one piece, and add a space for each byte that it would cut off.
	room := max(pieceSize-len("<"+name+"> ")-2, 2*utf8.UTFMax)
	pieces := escapeCommands(text.Split(line, room))
	for i, piece := range pieces {
		pieces[i] += strings.Repeat(" ", len(piece)-len(utf16.Encode([]rune(piece))))
	}
	return pieces, nil
}

// escapeCommands keeps the later pieces of a line from being taken for commands.
func escapeCommands(pieces []string) []string {
	for i, piece := range pieces {
		if isCommand(piece) {
			pieces[i] = " " + piece
		}
	}
	return pieces
}

func commandString(line string) ([]string, error) {
	verb, argument, _ := strings.Cut(line[1:], " ")
	verb = strings.ToLower(verb)
	if argument == "" && slices.Contains(needsArgument, verb) {
		return nil, fmt.Errorf("/%s needs a name after it", verb)
	}
	if slices.Contains(relaysText, verb) {
		line = toASCII(line)
	}
	if len(line) > maxString {
		return nil, errors.New("a classic server takes commands of at most 255 bytes")
	}
	return []string{line}, nil
}

func isASCII(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r > unicode.MaxASCII })
}

// toASCII returns s in the only characters that the original carries and
// draws faithfully: letters lose their accents, and the rest become "?".
func toASCII(s string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r <= unicode.MaxASCII:
			return r
		case unicode.In(r, unicode.Mn, unicode.Cf):
			return -1
		case unicode.Is(unicode.Pd, r):
			return '-'
		case r == '‘' || r == '’':
			return '\''
		case r == '“' || r == '”':
			return '"'
		}
		return '?'
	}, norm.NFKD.String(text.Clean(s)))
}

// toName returns a name as the original can carry it.
func toName(name string) string { return text.Cut(toASCII(name), maxName) }
