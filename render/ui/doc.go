// Package ui has the parts that the game's screens are made of. Each draws on a
// [term.Canvas] and takes a terminal's events. None knows where its world comes
// from, so playing, watching and replaying share them.
//
//   - A [Viewport] shows a world cell by cell, and a [Map] shows it zoomed out.
//     Both draw a picture on a terminal that can show one, and text on any other.
//   - A [Chat] holds what has been said, and [Probes] plots the charge of cells.
//   - A [Panel] opens over the world and takes the input until it closes: a [List],
//     [Prompt], [Page], [Picker] or [ChatInput]. A [Stack] holds the open ones.
//
// A frame is drawn from the bottom layer up, and an event goes to the panels first:
//
//	c := terminal.Canvas()
//	viewport.Layout(c, centre)
//	viewport.Draw(view)
//	chat.Draw(c, time.Now())
//	panels.Draw(c)
//	terminal.Show()
//	if event := <-terminal.Events(); !panels.Handle(event) {
//		// the event is the game's
//	}
//
// The panels are built on tview's widgets, but text is always shown as it is:
// "[red]" is five characters, and colour comes only from the [Span]s of a [Line].
package ui
