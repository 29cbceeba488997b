package control_test

import (
	"fmt"
	"time"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/input/control"
	"github.com/px64/px64/world"
)

// A printer is a game that prints its commands.
type printer struct{}

func (printer) Read(func(world.View))    {}
func (printer) Do(command world.Command) { fmt.Printf("%+v\n", command) }

// A key that is held for a quarter of a second takes three steps.
func ExampleWalker() {
	var walker control.Walker
	key, pressed := tcell.NewEventKey(tcell.KeyRight, 0, tcell.ModNone), time.Now()
	walker.Press(printer{}, key, world.East, true, pressed)
	for walker.Due().Sub(pressed) < 250*time.Millisecond {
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
