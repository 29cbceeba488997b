package assets

import "github.com/px64/px64/internal/cp437"

// lookalikes is code page 437 drawn in ASCII.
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
func Rune(char uint8) rune { return cp437.Rune(char) }

// ASCII returns the printable ASCII character nearest in shape to a CP437 one.
func ASCII(char uint8) byte { return lookalikes[char] }

// Char returns the CP437 character that looks like r, if there is one.
func Char(r rune) (char uint8, ok bool) { return cp437.Char(r) }
