// Package assets holds the data that is compiled into the game: its characters,
// font and palette, the world of a first run ([Starter]), and ready-made circuits
// ([Library]).
//
// A cell's character is a byte of code page 437 and its colours are two of the
// sixteen CGA colours. To show a look:
//
//	glyph := assets.Rune(look.Char)
//	color := assets.CGA()[look.Color.Foreground()]
package assets
