// Package assets holds what the game looks like and what it starts with, all of
// it compiled into the program.
//
// A cell's character is a byte of code page 437 and its colours are two of the
// sixteen CGA colours. To show a look:
//
//	glyph := assets.Rune(look.Char)
//	ink := assets.CGA()[look.Color.Foreground()]
package assets
