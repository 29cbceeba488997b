package keymap_test

import (
	"fmt"
	"log"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/input/keymap"
)

func Example() {
	keys, err := keymap.New([]keymap.Binding{{Action: keymap.Undo, Keys: []string{"Ctrl+U"}}})
	if err != nil {
		log.Fatal(err)
	}
	for _, event := range []*tcell.EventKey{
		tcell.NewEventKey(tcell.KeyCtrlU, 0, tcell.ModCtrl),
		tcell.NewEventKey(tcell.KeyRune, 'u', tcell.ModNone),
		tcell.NewEventKey(tcell.KeyLeft, 0, tcell.ModNone),
	} {
		fmt.Printf("%s does %q\n", keymap.Name(event), keys.Action(event))
	}
	// Output:
	// ctrl+u does "undo"
	// u does ""
	// left does "walk_west"
}
