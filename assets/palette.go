package assets

import "image/color"

// A Palette gives the sixteen colours that a cell's colour picks from.
type Palette [16]color.RGBA

// CGA returns the game's own palette. Colour 6 is dark yellow, as the game has
// always shown it, and not the brown of IBM's monitor.
func CGA() Palette {
	var p Palette
	for i := range uint8(len(p)) {
		// The bits of an index are, from the top: bright, red, green, blue.
		level := func(bit uint8) uint8 { return i>>bit&1*0xAA + i>>3*0x55 }
		p[i] = color.RGBA{R: level(2), G: level(1), B: level(0), A: 0xFF}
	}
	return p
}
