package assets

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

// lookalikes is the same table in ASCII.
const lookalikes = "" +
	" @@v*&^*#oOmfdd*><|!PS=|^v><L-^v" +
	" !\"#$%&'()*+,-./0123456789:;<=>?" +
	"@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_" +
	"`abcdefghijklmnopqrstuvwxyz{|}~^" +
	"CueaaaaceeeiiiAAEaAooouuyOUcLYPf" +
	"aiounNao?--%%!<>.:%|++++++|+++++" +
	"++++-++++++++=#++++++++++++#_[]\"" +
	"aBGpSsutOOOd8oen=+><()/~o..vn2% "

// Rune returns the Unicode character that looks like a CP437 one. It is always
// printable and one column wide.
func Rune(char uint8) rune { return glyphs[char] }

// ASCII returns the printable ASCII character nearest in shape to a CP437 one.
func ASCII(char uint8) byte { return lookalikes[char] }

// Char returns the CP437 character that looks like r, if there is one.
func Char(r rune) (char uint8, ok bool) {
	if ' ' <= r && r <= '~' {
		return uint8(r), true
	}
	i := slices.Index(glyphs[:], r)
	return uint8(max(i, 0)), i >= 0
}
