package term

import (
	"encoding/base64"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/gdamore/tcell/v2"
	"github.com/rivo/uniseg"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/world"
)

// Screen returns the canvas as a tcell.Screen, for widgets such as tview's.
//
// Drawing goes to the canvas, in its coordinates, with each colour changed to the
// nearest [Color]. Reverse video is the only attribute that is kept. Showing,
// polling and the other methods act on the frame's [Terminal], if it has one.
func (c Canvas) Screen() tcell.Screen {
	if c.frame.events == nil {
		c.frame.events = make(chan tcell.Event, eventBuffer)
	}
	s := &screen{
		canvas: c, whole: c, style: blank.Style, terminal: c.frame.terminal,
		locked: map[world.Point]bool{}, fallbacks: map[rune]string{},
	}
	if s.terminal == nil {
		s.terminal = new(Terminal) // which, like a closed one, sends nothing
	}
	s.screenEvents.queue, s.screenEvents.done = c.frame.events, make(chan struct{})
	return s
}

// A screen is a tcell.Screen. Its methods are documented there.
type screen struct {
	screenEvents
	terminal  *Terminal
	canvas    Canvas
	whole     Canvas // the canvas before any Resize
	style     Style  // what tcell's default colours stand for
	locked    map[world.Point]bool
	fallbacks map[rune]string
	clipboard []byte
}

func (s *screen) convert(style tcell.Style) Style {
	fg, bg, attributes := style.Decompose()
	converted := Style{nearestColor(fg, s.style.Fg), nearestColor(bg, s.style.Bg)}
	if attributes&tcell.AttrReverse != 0 {
		return converted.Reversed()
	}
	return converted
}

func (s *screen) Put(x, y int, str string, style tcell.Style) (rest string, width int) {
	cluster, rest, _, _ := uniseg.FirstGraphemeClusterInString(str, -1)
	r, _ := utf8.DecodeRuneInString(cluster)
	if fallback, ok := s.fallbacks[r]; ok && !s.CanDisplay(r, false) {
		cluster = fallback
	}
	// A frame has one character to a cell, so of a joined emoji only the first shows.
	for i, r := range cluster {
		if i > 0 && runeWidth(r) > 0 {
			cluster = cluster[:i]
			break
		}
	}
	if !s.locked[world.Pt(x, y)] {
		s.canvas.print(x, y, cluster, s.convert(style), false) // a widget counts the columns itself
	}
	return rest, Width(cluster)
}

func (s *screen) PutStrStyled(x, y int, str string, style tcell.Style) {
	for width := 0; str != ""; x += width {
		str, width = s.Put(x, y, str, style)
	}
}

func (s *screen) Fill(r rune, style tcell.Style) {
	for p := range (world.Rect{Max: s.canvas.area.Size()}).Points() {
		s.Put(p.X, p.Y, string(r), style)
	}
}

// Get returns no text for the second column of a wide character, so that a
// widget which reads and rewrites every cell does not erase that character.
func (s *screen) Get(x, y int) (string, tcell.Style, int) {
	cell := s.canvas.At(x, y)
	return string(cell.appendText(nil)), cell.Tcell(), runeWidth(cell.Rune)
}

func (s *screen) GetContent(x, y int) (rune, []rune, tcell.Style, int) {
	cell := s.canvas.At(x, y)
	return cell.Rune, slices.DeleteFunc(cell.marks[:], func(r rune) bool { return r == 0 }), cell.Tcell(), runeWidth(cell.Rune)
}

func (s *screen) SetContent(x, y int, r rune, marks []rune, style tcell.Style) {
	if len(marks) == 0 && inCodePage(r) && len(s.locked)+len(s.fallbacks) == 0 { // nearly every call, and much faster
		s.canvas.Set(x, y, r, s.convert(style))
		return
	}
	s.Put(x, y, string(r)+string(marks), style)
}

func (s *screen) SetCell(x, y int, style tcell.Style, runes ...rune) {
	s.Put(x, y, string(runes)+" ", style) // the space is drawn only if there are no runes
}

func (s *screen) LockRegion(x, y, w, h int, lock bool) {
	for p := range world.Area(x, y, w, h).Points() {
		s.locked[p] = lock
	}
}

func (s *screen) PutStr(x, y int, str string) { s.PutStrStyled(x, y, str, tcell.StyleDefault) }
func (s *screen) Clear()                      { s.Fill(' ', tcell.StyleDefault) }
func (s *screen) SetStyle(style tcell.Style)  { s.style = s.convert(style) }
func (s *screen) ShowCursor(x, y int)         { s.canvas.ShowCursor(x, y) }
func (s *screen) HideCursor()                 { s.canvas.frame.cursor = nowhere }
func (s *screen) Size() (w, h int)            { return s.canvas.Size() }
func (s *screen) SetSize(w, h int)            { s.Resize(0, 0, w, h) }
func (s *screen) Resize(x, y, w, h int)       { s.canvas = s.whole.Sub(x, y, w, h) }

func (s *screen) RegisterRuneFallback(r rune, fallback string) { s.fallbacks[r] = fallback }
func (s *screen) UnregisterRuneFallback(r rune)                { delete(s.fallbacks, r) }

func (s *screen) CanDisplay(r rune, withFallbacks bool) bool {
	_, registered := s.fallbacks[r]
	_, builtIn := assets.Char(r)
	return runeWidth(r) > 0 && (!s.terminal.profile.ASCII || r < utf8.RuneSelf || withFallbacks && (registered || builtIn))
}

func (s *screen) CharacterSet() string {
	if s.terminal.profile.ASCII {
		return "US-ASCII"
	}
	return "UTF-8"
}

func (s *screen) Colors() int {
	return [...]int{TrueColor: 1 << 24, Colors256: 256, Colors16: 16, Colors8: 8, NoColor: 0}[s.canvas.frame.display.depth]
}

func (s *screen) Show()                  { s.terminal.Show() }
func (s *screen) Sync()                  { s.terminal.Repaint(); s.terminal.Show() }
func (s *screen) Tty() (tcell.Tty, bool) { return s.terminal.tty, s.terminal.tty != nil }
func (s *screen) Suspend() error         { s.terminal.Close(); return nil }
func (s *screen) Init() error            { return s.Resume() }

func (s *screen) Resume() error {
	if s.terminal.tty == nil || s.terminal.out != nil {
		return nil
	}
	return s.terminal.start()
}

// control is [output.control], if the terminal is open. A console is sent only the bell.
func (s *screen) control(save, sequence, restore string) {
	if out := s.terminal.out; out != nil && (!s.terminal.profile.console || sequence == "\a") {
		out.control(save, sequence, restore)
	}
}

func (s *screen) Beep() error { s.control("", "\a", ""); return nil }

func (s *screen) SetTitle(title string) {
	s.control("\x1b[22;2t", "\x1b]2;"+text.Clean(title)+"\x1b\\", "\x1b[23;2t")
}

func (s *screen) SetCursorStyle(shape tcell.CursorStyle, colors ...tcell.Color) {
	s.control("", fmt.Sprintf("\x1b[%d q", shape), "\x1b[0 q")
	if len(colors) > 0 && colors[0].Valid() {
		s.control("", "\x1b]12;"+colors[0].CSS()+"\x1b\\", "\x1b]112\x1b\\")
	}
}

func (s *screen) SetClipboard(data []byte) {
	s.clipboard = slices.Clone(data)
	s.control("", "\x1b]52;c;"+base64.StdEncoding.EncodeToString(data)+"\x1b\\", "")
}

// GetClipboard answers with what this screen last copied. It does not read the
// user's own clipboard, which most terminals refuse.
func (s *screen) GetClipboard() { _ = s.PostEvent(tcell.NewEventClipboard(s.clipboard)) }
