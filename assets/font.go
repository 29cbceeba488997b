package assets

import (
	_ "embed"
	"strings"
	"sync"
)

// GlyphSize is the width and the height of a character, in pixels.
const GlyphSize = 8

// Bitmap returns a CP437 character's pixels: a byte for each row from the top,
// with the leftmost pixel in the highest bit.
func Bitmap(char uint8) [GlyphSize]uint8 { return font()[char] }

//go:embed font.txt
var fontSheet string

// font reads the sheet, where a line that starts with a pixel is one row of
// eight characters and any other line is a caption.
var font = sync.OnceValue(func() *[256][GlyphSize]uint8 {
	const perBand = 8
	bitmaps := new([256][GlyphSize]uint8)
	rows := 0
	for line := range strings.Lines(fontSheet) {
		if line[0] != '.' && line[0] != '#' {
			continue
		}
		for i, pixels := range strings.Fields(line) {
			for x, pixel := range pixels {
				if pixel == '#' {
					bitmaps[rows/GlyphSize*perBand+i][rows%GlyphSize] |= 0x80 >> x
				}
			}
		}
		rows++
	}
	return bitmaps
})
