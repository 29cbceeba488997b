package termtest

import (
	"fmt"
	"image"
	"strings"
)

// A Model is what a terminal has and how it replies to queries. The zero Model shows
// only text, and replies to nothing.
type Model struct {
	// Identity is the first of its secondary device attributes. With 0 it replies to nothing.
	Identity int

	Kitty, Sixel  bool
	Registers     int         // for sixels' colours
	MaxImage      image.Point // of sixels
	Char          image.Point // the size of a character in pixels
	HidesCharSize bool        // only the tty knows Char
	PixelMouse    bool
	TrueColor     bool
	WideAmbiguous bool
}

// Kitty replies as kitty was seen to.
func Kitty() Model {
	return Model{Identity: 1, Kitty: true, Char: image.Pt(8, 16), PixelMouse: true, TrueColor: true}
}

// Konsole has both protocols, and no mouse in pixels.
func Konsole() Model {
	return Model{Identity: 1, Kitty: true, Sixel: true, Registers: 256, MaxImage: image.Pt(16384, 16384), Char: image.Pt(8, 17)}
}

// Xterm is xterm -ti vt340.
func Xterm() Model {
	return Model{
		Identity: 19, Sixel: true, Registers: 1024, MaxImage: image.Pt(1000, 1000),
		Char: image.Pt(8, 16), HidesCharSize: true, PixelMouse: true, TrueColor: true,
	}
}

// SetModel changes the kind of terminal, or its font. reply takes its replies, and must not block.
func (s *Screen) SetModel(m Model, reply func(string)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.model, s.reply = m, reply
	s.resetSixels()
}

// answer replies to a CSI sequence, and reports whether it is a query.
func (s *Screen) answer(query string) bool {
	m := s.model
	switch query {
	case ">c":
		s.replyIf(true, "\x1b[>%d;1;0c", m.Identity)
	case "c":
		s.replyIf(m.Sixel, "\x1b[?62;4;22c")
		s.replyIf(!m.Sixel, "\x1b[?62;22c")
	case "16t":
		s.replyIf(!m.HidesCharSize, "\x1b[6;%d;%dt", m.Char.Y, m.Char.X)
	case "14t":
		s.replyIf(!m.HidesCharSize, "\x1b[4;%d;%dt", s.bounds().Dy(), s.bounds().Dx())
	case "?1;1;0S":
		s.replyIf(m.Sixel, "\x1b[?1;0;%dS", m.Registers)
	case "?2;1;0S":
		s.replyIf(m.Sixel, "\x1b[?2;0;%d;%dS", m.MaxImage.X, m.MaxImage.Y)
	case "?1016$p":
		s.replyIf(m.PixelMouse && s.modes["?1016"], "\x1b[?1016;1$y")
		s.replyIf(m.PixelMouse && !s.modes["?1016"], "\x1b[?1016;2$y")
	case "5n":
		s.replyIf(true, "\x1b[0n")
	case "6n":
		s.replyIf(true, "\x1b[%d;%dR", s.y+1, s.x+1)
	case "?u":
	default:
		return false
	}
	return true
}

func (s *Screen) replyIf(has bool, format string, args ...any) {
	if has && s.model.Identity != 0 {
		s.reply(fmt.Sprintf(format, args...))
	}
}

// applyString carries out an APC or a DCS sequence, given without its escape and terminator.
func (s *Screen) applyString(body string) (err error) {
	switch {
	case body == "P$qm":
		s.replyIf(s.model.TrueColor, "\x1bP1$r%sm\x1b\\", strings.ReplaceAll(s.fg, ";", ":"))
	case strings.HasPrefix(body, "_G") && strings.Contains(body, "a=q"):
		s.replyIf(s.model.Kitty, "\x1b_Gi=31;OK\x1b\\")
	case strings.HasPrefix(body, "_G") && s.model.Kitty:
		return s.kitty.apply(body[2:], s.cursorPixel(), s.model.Char)
	case strings.HasPrefix(body, "P") && s.model.Sixel:
		return s.drawSixels(body[1:])
	default:
		return fmt.Errorf("the string %.20q", body)
	}
	return nil
}

// Click returns what the terminal sends for a press and a release of the left button on a pixel.
func (s *Screen) Click(pixel image.Point) string {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.modes["?1016"] {
		pixel = image.Pt(pixel.X/s.model.Char.X, pixel.Y/s.model.Char.Y)
	}
	return fmt.Sprintf("\x1b[<0;%d;%dM\x1b[<0;%[1]d;%[2]dm", pixel.X+1, pixel.Y+1)
}
