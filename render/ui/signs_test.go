package ui

import (
	"strings"
	"testing"

	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

func TestSignsReadAsWords(t *testing.T) {
	show := func(block world.Block, left int, cursor world.Point, rows ...string) string {
		chunk := new(world.Chunk)
		for y, row := range rows {
			for x, char := range []byte(row) {
				if char != ' ' {
					chunk.Set(world.Pt(x, y), world.Cell{}.With(block, world.Look{Char: char, Color: 7}))
				}
			}
		}
		text := drawn(24, len(rows), func(c term.Canvas) {
			var v Viewport
			v.Layout(c, world.Pt(left+6, len(rows)/2))
			v.Draw(&world.Snapshot{Land: map[world.ChunkPos]*world.Chunk{{}: chunk}})
			v.DrawCursor(cursor, term.White)
		})
		var lines []string
		for line := range strings.Lines(text) {
			lines = append(lines, strings.TrimRight(line, " .·\n")+"\n")
		}
		return strings.Join(lines, "")
	}
	away := world.Pt(0, 9)
	check(t, show(world.Floor, 0, away, "Welcome in!"), "     Welcome in!")
	check(t, show(world.Wall, 0, away, "left  right"), "  left        right")
	check(t, show(world.Floor, 0, away, "Two lines", "align"), "Two lines", "align")
	check(t, show(world.Floor, 4, away, "scrolls away"), "rolls away") // as a whole, though partly off the screen
	check(t, show(world.Floor, 0, away, "A0  s[2]"), " A0       s[2]")
	check(t, show(world.Floor, 0, away, "2011"), "  2011")

	// What is not words, or is pointed at, stays cell by cell.
	check(t, show(world.Wall, 0, away, "XXXX"), "X X X X")
	check(t, show(world.Meloder, 0, away, "dhj"), "d h j")
	check(t, show(world.Floor, 0, world.Pt(1, 0), "edit"), "e[d]i t")
}
