package termtest

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"regexp"
	"strconv"
	"strings"
)

// Pixels returns the images that the screen shows. It is transparent where there are none.
func (s *Screen) Pixels() *image.RGBA {
	s.mu.Lock()
	defer s.mu.Unlock()
	pixels := image.NewRGBA(s.bounds())
	draw.Draw(pixels, pixels.Rect, s.sixels, image.Point{}, draw.Src)
	s.kitty.draw(pixels)
	return pixels
}

// HasImages reports whether the terminal shows any image, or holds one in its memory.
func (s *Screen) HasImages() bool {
	shown := !allZero(s.Pixels().Pix)
	s.mu.Lock()
	defer s.mu.Unlock()
	return shown || len(s.kitty.images) > 0
}

func allZero(data []byte) bool { return strings.Count(string(data), "\x00") == len(data) }

func (s *Screen) bounds() image.Rectangle {
	if len(s.rows) == 0 {
		return image.Rectangle{}
	}
	return image.Rect(0, 0, len(s.rows[0])*s.model.Char.X, len(s.rows)*s.model.Char.Y)
}

func (s *Screen) cursorPixel() image.Point { return image.Pt(s.x*s.model.Char.X, s.y*s.model.Char.Y) }

// resetSixels gives the sixels the screen's size. Those that were drawn stay where they are.
func (s *Screen) resetSixels() {
	old := s.sixels
	if s.sixels = image.NewRGBA(s.bounds()); old != nil {
		draw.Draw(s.sixels, old.Rect, old, image.Point{}, draw.Src)
	}
}

// eraseSixels erases those under some columns from the cursor, as text does.
func (s *Screen) eraseSixels(columns int) {
	if s.model.Sixel {
		r := image.Rect(0, 0, columns*s.model.Char.X, s.model.Char.Y).Add(s.cursorPixel())
		draw.Draw(s.sixels, r, image.Transparent, image.Point{}, draw.Src)
	}
}

var sixelHeader = regexp.MustCompile(`^0;1;0q"1;1;(\d+);(\d+)`)

// drawSixels draws an image at the cursor. It refuses one that a real terminal would
// crop, scroll for or draw in the wrong colours.
func (s *Screen) drawSixels(data string) error {
	header := sixelHeader.FindStringSubmatch(data)
	if header == nil {
		return fmt.Errorf("sixels that start %.20q", data)
	}
	w, _ := strconv.Atoi(header[1])
	h, _ := strconv.Atoi(header[2])
	area := image.Rect(0, 0, w, h).Add(s.cursorPixel())
	if w > s.model.MaxImage.X || h > s.model.MaxImage.Y {
		return fmt.Errorf("sixels of %d by %d, which is too large", w, h)
	}
	if !s.resized && area.Max.Y > s.bounds().Max.Y-s.model.Char.Y {
		return errors.New("sixels in the last row, which scroll the screen")
	}
	registers := map[int]color.RGBA{}
	var ink color.RGBA
	at, repeat := area.Min, 1
	for data = data[len(header[0]):]; data != ""; {
		command := data[0]
		var n []int
		switch n, data = cutNumbers(data[1:]); {
		case command == '#' && len(n) == 5 && n[0] < s.model.Registers && n[1] == 2:
			level := func(percent int) uint8 { return uint8((percent*255 + 50) / 100) }
			registers[n[0]] = color.RGBA{level(n[2]), level(n[3]), level(n[4]), 0xFF}
		case command == '#' && len(n) == 1 && registers[n[0]].A != 0:
			ink = registers[n[0]]
		case command == '!' && len(n) == 1:
			repeat = n[0]
		case command == '$':
			at.X = area.Min.X
		case command == '-':
			at = image.Pt(area.Min.X, at.Y+6)
		case command >= '?' && command <= '~':
			for y := range 6 {
				if (command-'?')>>y&1 == 0 {
					continue
				}
				if !image.Rect(at.X, at.Y+y, at.X+repeat, at.Y+y+1).In(area) {
					return errors.New("sixels outside their image")
				}
				for x := range repeat {
					s.sixels.SetRGBA(at.X+x, at.Y+y, ink)
				}
			}
			at.X, repeat = at.X+repeat, 1
		default:
			return fmt.Errorf("the sixel command %q %v", command, n)
		}
	}
	s.x, s.y = 0, 0 // terminals differ on where the cursor is left
	return nil
}

// cutNumbers reads the numbers, separated by semicolons, that start data.
func cutNumbers(data string) (numbers []int, rest string) {
	end := 0
	for end < len(data) && (data[end] == ';' || data[end] >= '0' && data[end] <= '9') {
		end++
	}
	for field := range strings.FieldsFuncSeq(data[:end], func(r rune) bool { return r == ';' }) {
		n, _ := strconv.Atoi(field)
		numbers = append(numbers, n)
	}
	return numbers, data[end:]
}

// SameColor reports whether two colours are equal, as nearly as sixels can give them in percent.
func SameColor(a, b color.RGBA) bool {
	near := func(a, b uint8) bool { return max(a, b)-min(a, b) <= 1 }
	return near(a.R, b.R) && near(a.G, b.G) && near(a.B, b.B) && a.A == b.A
}
