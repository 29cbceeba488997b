// Package cp437 converts between code page 437, in which cells keep their
// characters, and Unicode. Package assets exports the same to other programs.
package cp437

import "slices"

// glyphs is code page 437 as a screen showed it, with pictures in place of the
// control codes.
var glyphs = [256]rune([]rune("" +
	" ☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼" +
	" !\"#$%&'()*+,-./0123456789:;<=>?" +
	"@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_" +
	"`abcdefghijklmnopqrstuvwxyz{|}~⌂" +
	"ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒ" +
	"áíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐" +
	"└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀" +
	"αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■ "))

// Rune returns the Unicode character that looks like a CP437 one.
func Rune(char uint8) rune { return glyphs[char] }

// Char returns the CP437 character that looks like r, if there is one.
func Char(r rune) (char uint8, ok bool) {
	if ' ' <= r && r <= '~' {
		return uint8(r), true
	}
	i := slices.Index(glyphs[:], r)
	return uint8(max(i, 0)), i >= 0
}
