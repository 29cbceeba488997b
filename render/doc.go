// Package render decides what a world looks like.
//
// A cell is a stack of layers, and some of what a player sees is in none of
// them: how a wire bends, whether it glows. A [Scene] flattens all that into one
// character and colour for each cell, ready for a terminal. [Picture] and [WritePNG]
// draw the same in pixels.
package render
