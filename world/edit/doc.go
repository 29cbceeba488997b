// Package edit is the builder's tools. It reads a [world.View] and yields
// [world.Place] commands; sending them is up to the caller.
//
// A tool plans: it returns placements, which can be shown as a ghost and change
// nothing. An [Editor] carries a plan out, and remembers how to take it back:
//
//	plan := brush.Paint(edit.Line(from, to)) // or Outline, Fill, Repaint, blueprint.Places
//	err := editor.Start(plan)
//	for editor.Busy() { // once a frame
//		send(editor.Next(view, 500))
//	}
//	editor.Undo() // and Next again
//
// Freehand drawing and typing go through [Editor.Draw], which acts at once.
// The view must show what has been sent before the editor is asked for more.
package edit
