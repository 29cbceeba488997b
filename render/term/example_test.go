package term_test

import (
	"fmt"
	"log"
	"os"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// This shows a greeting until a key is pressed.
func Example() {
	profile, err := term.Detect(os.Getenv)
	if err != nil {
		log.Fatal(err)
	}
	tty, err := tcell.NewDevTty()
	if err != nil {
		log.Fatal(err)
	}
	terminal, err := term.New(tty, profile)
	if err != nil {
		log.Fatal(err)
	}
	defer terminal.Close()
	for {
		terminal.Canvas().Print(0, 0, "hello", term.Style{Fg: term.White, Bg: term.Blue})
		terminal.Show()
		switch (<-terminal.Events()).(type) {
		case *tcell.EventKey, term.KeyPress, *tcell.EventError:
			return
		}
	}
}

func ExampleFrame() {
	var frame term.Frame
	c := frame.Clear(world.Pt(20, 1))
	c.Sub(0, 0, 7, 1).Print(0, 0, "cut off at the edge", term.Style{Fg: term.White})
	fmt.Print(&frame)
	// Output: cut off
}
