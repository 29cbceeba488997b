// Package term draws frames on a terminal and reads its keys and mouse.
//
// [New] takes over a tty, given a [Profile] of what it can show. The package reads
// no environment, handles no signals and has no global state, so one process can
// run many terminals. A program then loops:
//
//	c := terminal.Canvas()                       // a blank frame
//	c.Print(0, 0, "hello", term.Style{Fg: term.White, Bg: term.Blue})
//	terminal.Show()                              // sends what changed
//	event := <-terminal.Events()
//
// Draw every frame in full: only the cells that differ from the last frame are
// sent, so an unchanged frame sends nothing. Show never blocks, and a terminal that
// cannot keep up skips frames. Always draw in colour and with any character; a
// terminal with fewer colours, or only ASCII, gets the nearest that it has.
//
// The terminal is asked what it can do, and nothing waits for its answers. Once it has
// said that it has kitty or sixel graphics, [Canvas.CharSize] is not zero, and part of a
// frame can be a [Canvas.Picture], with text over it.
//
// A [Frame] can also be drawn on and printed with no terminal, as tests do.
// [Canvas.Screen] lets widgets written for tcell, such as tview's, draw on it.
package term
