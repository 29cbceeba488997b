package ui

import (
	"github.com/px64/px64/assets"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// A squareGlyph is a CP437 character drawn over two columns, which makes a cell square.
type squareGlyph struct {
	left, right rune
	reversed    bool // the colours are exchanged
	box         bool // a line or a shade, whose right column is never overdrawn
	westArm     bool // a single line runs to the cell's west edge
}

var squareGlyphs = func() (table [256]squareGlyph) {
	each := func(runes string, change func(*squareGlyph)) {
		for _, r := range runes {
			char, _ := assets.Char(r)
			change(&table[char])
		}
	}
	for char := range table {
		table[char] = squareGlyph{left: assets.Rune(uint8(char)), right: ' ', box: char >= 176 && char <= 223}
	}
	each("─┌└├┬┴┼╟╨╥╙╓╫", func(p *squareGlyph) { p.right = '─' })
	each("═╔╚╠╦╩╬╞╧╤╘╒╪", func(p *squareGlyph) { p.right = '═' })
	each("░▒▓█▄▀_", func(p *squareGlyph) { p.right = p.left })
	each("▌", func(p *squareGlyph) { p.left = '█' })
	each("▐", func(p *squareGlyph) { p.left, p.right = ' ', '█' })
	// These two are a shape cut out of a full cell. Reversed, the fill covers both columns.
	each("◘", func(p *squareGlyph) { p.left, p.reversed = '•', true })
	each("◙", func(p *squareGlyph) { p.left, p.reversed = '○', true })
	each("─┐┘┤┬┴┼", func(p *squareGlyph) { p.westArm = true })
	return table
}()

func (p squareGlyph) style(c world.Color) term.Style {
	if p.reversed {
		return term.StyleOf(c).Reversed()
	}
	return term.StyleOf(c)
}

// DrawLook draws a square cell: two columns.
func DrawLook(c term.Canvas, x, y int, look world.Look) {
	p := squareGlyphs[look.Char]
	c.SetSquare(x, y, p.left, p.right, p.style(look.Color))
}

// lookSpan returns what DrawLook draws.
func lookSpan(look world.Look) Span {
	p := squareGlyphs[look.Char]
	return Span{string(p.left) + string(p.right), p.style(look.Color)}
}

var colorNames = [16]string{
	"black", "blue", "green", "cyan", "red", "magenta", "olive", "grey",
	"dark grey", "light blue", "light green", "light cyan", "light red", "pink", "yellow", "white",
}

// ColorName returns a colour in words, such as "white on blue".
func ColorName(c world.Color) string {
	return colorNames[c.Foreground()] + " on " + colorNames[c.Background()]
}
