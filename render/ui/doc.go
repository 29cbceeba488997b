// Package ui is the parts that the game's screens are made of: a [Viewport] and a
// [Map] onto the world, the [Chat], and the [Panel]s that open over them.
//
// Each part draws on a [term.Canvas] and takes the terminal's events. None knows
// where its world comes from, so playing, watching and replaying share them:
//
//	c := terminal.Canvas()
//	w, h := c.Size()
//	viewport.Aim(c, centre)
//	viewport.Draw(view)
//	viewport.DrawNames(view)
//	chat.Draw(c.Sub(0, 0, w, h-1), time.Now())
//	panels.Draw(c)
//	terminal.Show()
//
// No part reads markup in any text.
package ui
