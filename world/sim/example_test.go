package sim_test

import (
	"fmt"
	"log"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// A player steps on a plate, which opens the door beyond it.
func Example() {
	w, err := sim.New(world.Overhaul)
	check(err)
	check(w.Place(world.Pt(1, 0), world.Plate))
	check(w.Place(world.Pt(2, 0), world.Door))
	ann, err := w.AddPlayer("ann", world.Pt(0, 0))
	check(err)

	east := world.Move{Dir: world.East}
	check(w.Do(ann, east))
	fmt.Println("at once:", w.Do(ann, east))
	for _, sound := range w.Step(3) {
		fmt.Println("the", sound.Block, "at", sound.At, "clicks")
	}
	fmt.Println("three ticks later:", w.Do(ann, east))
	// Output:
	// at once: the way is blocked
	// the plate at (1, 0) clicks
	// the door at (2, 0) clicks
	// three ticks later: <nil>
}

// The library's NOT gate has its input plate at (1, 1) and its output at (6, 1).
func ExampleWorld_Paste() {
	w, err := sim.New(world.Classic)
	check(err)
	check(w.Paste(assets.Library()[0].Blueprint, world.Pt(0, 0)))
	w.Step(30)
	fmt.Println("nobody on the plate:", w.Charge(world.Pt(6, 1)))

	_, err = w.AddPlayer("ann", world.Pt(1, 1))
	check(err)
	w.Step(30)
	fmt.Println("ann on the plate:", w.Charge(world.Pt(6, 1)))
	// Output:
	// nobody on the plate: 13
	// ann on the plate: 0
}

// East of the starter world's spawn point is a row of plates that play a scale.
func ExampleFromChunks() {
	chunks, spawn := assets.Starter()
	w, err := sim.FromChunks(world.Overhaul, chunks)
	check(err)
	w.Step(30) // let the circuits settle
	ann, err := w.AddPlayer("ann", spawn)
	check(err)

	var notes []uint8
	for range 18 {
		check(w.Do(ann, world.Move{Dir: world.East}))
		for _, sound := range w.Step(3) {
			if sound.Block == world.Meloder {
				notes = append(notes, sound.Note)
			}
		}
	}
	fmt.Println(notes)
	// Output: [96 100 104 106 110 114 118 120]
}

// Try a change in a copy, and leave the original as it is.
func ExampleFromView() {
	w, err := sim.New(world.Overhaul)
	check(err)
	check(w.Place(world.Pt(1, 0), world.PNAND))

	copied, err := sim.FromView(w)
	check(err)
	check(copied.Place(world.Pt(0, 0), world.Wall)) // an input that is always on
	w.Step(1)
	copied.Step(1)
	fmt.Println(w.Charge(world.Pt(1, 0)), copied.Charge(world.Pt(1, 0)))
	// Output: 0 15
}
