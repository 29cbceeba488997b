// Package termtest is a fake terminal for tests. A [Screen] shows the bytes
// that a program writes, and a [Tty] joins one to a program in memory.
//
//	tty := termtest.NewTty(80, 24)
//	terminal, err := term.New(tty, profile)
//	...
//	tty.Type("?")
//	tty.Await(t, "Help")
package termtest

import (
	"bytes"
	"fmt"
	"image"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"
	textwidth "golang.org/x/text/width"
)

// A Screen is a minimal terminal emulator. It knows only the sequences that the
// game has a reason to send, and fails the test for anything else.
type Screen struct {
	mu        sync.Mutex
	rows      [][]cell
	x, y      int
	fg, bg    string
	modes     map[string]bool
	pending   []byte
	written   int
	faults    []string
	lastFrame string // the text as of the last whole frame

	model   Model
	reply   func(string)
	sixels  *image.RGBA
	kitty   kittyImages
	resized bool // frames may come that were drawn for another size
}

type cell struct{ text, fg, bg string }

// NewScreen returns a blank screen.
func NewScreen(w, h int) *Screen {
	s := &Screen{modes: map[string]bool{"?7": true, "?25": true, "?1035": true}}
	s.kitty.images, s.kitty.placements = map[int]*image.RGBA{}, map[placementID]placement{}
	s.Resize(w, h)
	return s
}

// Resize blanks the screen and gives it another size.
func (s *Screen) Resize(w, h int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.rows, s.lastFrame, s.resized = make([][]cell, h), "", s.rows != nil
	for y := range s.rows {
		s.rows[y] = slices.Repeat([]cell{{text: " "}}, w)
	}
	s.resetSixels()
}

var sequence = regexp.MustCompile(`^\x1b\[([0-?]*\$?)([@-~]?)`)

// Write implements io.Writer.
func (s *Screen) Write(data []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.written += len(data)
	s.pending = append(s.pending, data...)
	for utf8.FullRune(s.pending) && string(s.pending) != "\x1b" {
		r, n := utf8.DecodeRune(s.pending)
		if r != 0x1B {
			s.print(r)
		} else if s.pending[1] == '=' || s.pending[1] == '>' {
			s.modes["keypad"], n = s.pending[1] == '=', 2
		} else if s.pending[1] == '_' || s.pending[1] == 'P' {
			body, _, ended := bytes.Cut(s.pending[1:], []byte("\x1b\\"))
			if !ended {
				break
			}
			if err := s.applyString(string(body)); err != nil {
				s.faults = append(s.faults, err.Error())
			}
			n = len(body) + 3
		} else if match := sequence.FindSubmatch(s.pending); match == nil {
			s.faults = append(s.faults, "an escape that is not CSI")
		} else if n = len(match[0]); n == len(s.pending) && len(match[2]) == 0 {
			break
		} else {
			s.applyCSI(string(match[1]), string(match[2]))
		}
		s.pending = s.pending[n:]
	}
	return len(data), nil
}

func (s *Screen) print(r rune) {
	width := uniseg.StringWidth(string(r))
	if s.model.WideAmbiguous && width == 1 && textwidth.LookupRune(r).Kind() == textwidth.EastAsianAmbiguous {
		width = 2
	}
	switch {
	case !s.modes["?1049"]: // text outside the alternate screen is not recorded
	case unicode.IsControl(r):
		s.faults = append(s.faults, fmt.Sprintf("the control character %q", r))
	case s.y >= len(s.rows) || s.x+width > len(s.rows[0]): // a frame from before a resize
	case width == 0:
		s.rows[s.y][max(s.x-1, 0)].text += string(r)
	default:
		s.rows[s.y][s.x+width-1] = cell{"", s.fg, s.bg}
		s.rows[s.y][s.x] = cell{string(r), s.fg, s.bg}
		s.eraseSixels(width)
		s.x += width
	}
}

var colors = regexp.MustCompile(`[34]8;2(;\d+){3}|[34]8;5;\d+|\d+`)

func (s *Screen) applyCSI(params, final string) {
	first, second, _ := strings.Cut(params, ";")
	a, _ := strconv.Atoi(first)
	b, _ := strconv.Atoi(second)
	switch {
	case s.answer(params + final):
	case final == "H":
		s.x, s.y = max(b-1, 0), max(a-1, 0)
	case final == "C":
		s.x += a
	case final == "m":
		for _, color := range colors.FindAllString(params, -1) {
			if color[0] == '4' || strings.HasPrefix(color, "10") {
				s.bg = color
			} else {
				s.fg = color
			}
		}
	case final == "h" || final == "l":
		if s.modes[params] = final == "h"; params == "?2026" && final == "l" {
			s.lastFrame = s.text()
		}
	case final == "u":
		s.modes["kitty"] = params != "<"
	case final == "J":
		clear(s.sixels.Pix)
	default:
		s.faults = append(s.faults, fmt.Sprintf("the sequence %q", params+final))
	}
}

func (s *Screen) text() string {
	var text strings.Builder
	for _, row := range s.rows {
		var line strings.Builder
		for _, c := range row {
			line.WriteString(c.text)
		}
		text.WriteString(strings.TrimRight(line.String(), " ") + "\n")
	}
	return text.String()
}

// String returns the characters of the last whole frame, a line for each row.
func (s *Screen) String() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.lastFrame
}

// At returns a character, and the SGR parameters that last set its colours.
func (s *Screen) At(x, y int) (text, fg, bg string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.rows[y][x].text, s.rows[y][x].fg, s.rows[y][x].bg
}

// Written returns how many bytes the screen has been sent.
func (s *Screen) Written() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.written
}

// Restored reports whether every mode is back at its default.
func (s *Screen) Restored() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	on := maps.Clone(s.modes)
	maps.DeleteFunc(on, func(_ string, set bool) bool { return !set })
	return maps.Equal(on, map[string]bool{"?7": true, "?25": true, "?1035": true})
}

// Await waits until the screen shows all of some texts at once.
func (s *Screen) Await(t testing.TB, texts ...string) {
	t.Helper()
	s.Until(t, fmt.Sprintf("the text %q", texts), func() bool {
		shown := s.String()
		return !slices.ContainsFunc(texts, func(text string) bool { return !strings.Contains(shown, text) })
	})
}

// AwaitGone waits until the screen does not show a text.
func (s *Screen) AwaitGone(t testing.TB, text string) {
	t.Helper()
	s.Until(t, fmt.Sprintf("the text %q to go", text), func() bool { return !strings.Contains(s.String(), text) })
}

// Until waits for a condition. It fails the test if the screen has been sent
// anything that it should not have been.
func (s *Screen) Until(t testing.TB, what string, condition func() bool) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); !condition(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("timed out waiting for %s; the screen shows:\n%s", what, s)
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.faults) > 0 {
		t.Fatalf("the terminal was sent %s", s.faults[0])
	}
}
