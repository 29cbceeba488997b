package ui

import (
	"github.com/px64/px64/assets"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// A pair is a character spread over two columns, which makes a cell square.
type pair struct {
	left, right rune
	flipped     bool // the inks are exchanged
	box         bool // lines and shades, which have their own say on what is to their right
	westArm     bool // a single line runs to the cell's west edge
}

var pairs = func() (table [256]pair) {
	each := func(runes string, change func(*pair)) {
		for _, r := range runes {
			char, _ := assets.Char(r)
			change(&table[char])
		}
	}
	for char := range table {
		table[char] = pair{left: assets.Rune(uint8(char)), right: ' ', box: char >= 176 && char <= 223}
	}
	each("─┌└├┬┴┼╟╨╥╙╓╫", func(p *pair) { p.right = '─' })
	each("═╔╚╠╦╩╬╞╧╤╘╒╪", func(p *pair) { p.right = '═' })
	each("░▒▓█▄▀_", func(p *pair) { p.right = p.left })
	each("▌", func(p *pair) { p.left = '█' })
	each("▐", func(p *pair) { p.left, p.right = ' ', '█' })
	// These two are holes in a cell of ink, which must cover both columns.
	each("◘", func(p *pair) { p.left, p.flipped = '•', true })
	each("◙", func(p *pair) { p.left, p.flipped = '○', true })
	each("─┐┘┤┬┴┼", func(p *pair) { p.westArm = true })
	return table
}()

func (p pair) style(c world.Color) term.Style {
	if p.flipped {
		return term.StyleOf(c).Reversed()
	}
	return term.StyleOf(c)
}

// DrawLook draws a square cell: two columns.
func DrawLook(c term.Canvas, x, y int, look world.Look) {
	p := pairs[look.Char]
	style := p.style(look.Color)
	c.Set(x, y, p.left, style)
	c.Set(x+1, y, p.right, style)
}

var inkNames = [16]string{
	"black", "blue", "green", "cyan", "red", "magenta", "olive", "grey",
	"dark grey", "light blue", "light green", "light cyan", "light red", "pink", "yellow", "white",
}

// ColorName returns a colour in words, such as "white on blue".
func ColorName(c world.Color) string {
	return inkNames[c.Foreground()] + " on " + inkNames[c.Background()]
}
