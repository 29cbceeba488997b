// Package assets holds the data that is compiled into the game: its characters,
// font and palette, the world of a first run ([Starter]), ready-made circuits
// ([Library]), and circuits to build ([Challenges]).
//
// A cell's character is a byte of code page 437 and its colours are two of the
// sixteen CGA colours. To show a look:
//
//	glyph := assets.Rune(look.Char)
//	color := assets.CGA()[look.Color.Foreground()]
package assets
