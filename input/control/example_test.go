package control_test

import (
	"fmt"
	"time"

	"github.com/px64/px64/input/control"
	"github.com/px64/px64/world"
)

// A printer is a game that prints its commands.
type printer struct{}

func (printer) Read(func(world.View))    {}
func (printer) Do(command world.Command) { fmt.Printf("%+v\n", command) }

// A key that is held for 0.4 seconds takes a step at once, and two more after a delay.
func ExampleWalker() {
	var walker control.Walker
	key, pressed := 1, time.Now()
	walker.Press(printer{}, key, pressed, world.East)
	for walker.Due().Sub(pressed) < 400*time.Millisecond {
		if err := walker.Advance(printer{}, walker.Due()); err != nil {
			fmt.Println(err)
		}
	}
	walker.Release(key)
	// Output:
	// {Dir:east}
	// {Dir:east}
	// {Dir:east}
}

// The camera follows a cursor that leaves the view, and returns at the next step.
func ExampleCursor() {
	player, view := world.Pt(0, 0), world.Pt(40, 20)
	cursor := control.NewCursor()
	cursor.MoveTo(world.Pt(30, 0), player)
	fmt.Println(cursor.Camera(player, view).X)
	cursor.Step(world.South)
	fmt.Println(cursor.Camera(player, view).X, cursor.At(player).X)
	// Output:
	// 11
	// 0 19
}
