package edit_test

import (
	"fmt"
	"log"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/edit"
	"github.com/px64/px64/world/sim"
)

// Draw the walls of a room in a simulation, and undo them.
func Example() {
	w, err := sim.New(world.Overhaul)
	if err != nil {
		log.Fatal(err)
	}
	var editor edit.Editor
	finish := func() {
		for editor.Busy() {
			if err := w.Build(editor.Next(w, 500)...); err != nil {
				log.Fatal(err)
			}
		}
		corner, _ := w.Cell(world.Pt(4, 2))
		fmt.Println(editor.Progress().Task, editor.Progress().Done, "cells: the corner is", corner.Block)
	}

	wall := edit.Brush{Block: world.Wall, Look: world.Wall.DefaultLook()}
	if err := editor.Start(wall.Paint(edit.Outline(world.Area(0, 0, 5, 3)))); err != nil {
		log.Fatal(err)
	}
	finish()
	editor.Undo()
	finish()
	// Output:
	// building 12 cells: the corner is wall
	// undoing 12 cells: the corner is floor
}
