package tools_test

import (
	"fmt"
	"log"

	"github.com/px64/px64/input/tools"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim"
)

// A game lets the tools build in a simulation. The terminal client gives them its session.
type game struct{ *sim.World }

func (g game) Read(f func(world.View)) { f(g.World) }

func (g game) Do(command world.Command) { check(g.Build(command.(world.Place))) }

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func Example() {
	w, err := sim.New(world.Overhaul)
	check(err)
	box := tools.NewToolbox()
	box.SetGame(game{w}, world.Overhaul.Allows)
	finishJob := func() {
		for box.Builder.Busy() {
			box.Builder.Continue(100)
		}
		cell, _ := w.Cell(world.Pt(2, 0))
		fmt.Println(cell.Block)
	}

	box.SetTool(tools.Line)
	check(box.Press(world.Pt(0, 0)))
	check(box.Press(world.Pt(4, 0)))
	finishJob()

	check(box.Builder.Undo())
	finishJob()
	// Output:
	// wall
	// floor
}
