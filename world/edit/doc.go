// Package edit turns drawing operations into placements, with undo and redo. It reads
// a [world.View] and returns [world.Place] commands. The caller sends them, to a
// session, a bot or a simulation.
//
// First make a plan, which is a list of placements. [Line], [Outline], [Solid] and
// [Fill] choose cells, and a [Brush] says what to put there. [Copy] and [Cut] make a
// blueprint, which a [Transform] rotates, a [Folder] saves, and
// [world.Blueprint.Places] turns into a plan. [Preview] shows what a plan would do.
//
// A plan can be sent as it is. To be able to undo it, pass it through an [Editor],
// which also leaves out what is already there and waits for chunks to load:
//
//	err := editor.Start(brush.Paint(edit.Line(from, to)))
//	for editor.Busy() { // once a frame
//		send(editor.Next(view, 500))
//	}
//	editor.Undo() // and Next again
//
// One step of undo is called a stroke. Freehand drawing and typing ([TextCursor]) add
// to a stroke with [Editor.Draw], which returns its commands at once. The view must
// show what has been sent before the editor is asked for more.
package edit
