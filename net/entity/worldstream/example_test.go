package worldstream_test

import (
	"bytes"
	"fmt"
	"io"
	"log"

	"github.com/px64/px64/net/entity"
	"github.com/px64/px64/net/entity/worldstream"
	"github.com/px64/px64/world"
)

// A player walks east, and the other end of a stream follows.
func Example() {
	var stream bytes.Buffer
	sender, out := worldstream.NewCompactSender(), entity.NewEncoder(&stream)
	for x := range 3 {
		ann := world.Object{ID: 1, Name: "ann", At: world.Pt(x, 0)}
		view := &world.Snapshot{Time: world.Tick(x), Cast: map[world.ID]world.Object{ann.ID: ann}}
		for _, frame := range worldstream.Split(entity.Frame{Time: int64(view.Time), Verbs: sender.Verbs(view, nil)}) {
			if err := out.Encode(frame); err != nil {
				log.Fatal(err)
			}
		}
	}

	var receiver worldstream.Receiver
	for in := entity.NewDecoder(&stream); ; {
		frame, err := in.Decode()
		if err == io.EOF {
			break
		}
		if err == nil {
			_, err = receiver.Apply(frame)
		}
		if err != nil {
			log.Fatal(err)
		}
		ann, _ := receiver.View(world.Tick(frame.Time)).Object(1)
		fmt.Println("tick", frame.Time, "has", ann.Name, "at x =", ann.At.X)
	}
	// Output:
	// tick 0 has ann at x = 0
	// tick 1 has ann at x = 1
	// tick 2 has ann at x = 2
}
