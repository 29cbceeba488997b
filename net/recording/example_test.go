package recording_test

import (
	"bytes"
	"fmt"
	"log"

	"github.com/px64/px64/net/recording"
	"github.com/px64/px64/world"
)

// Record a player who walks east for 100 ticks, and then look at tick 40.
func Example() {
	var file bytes.Buffer
	w, err := recording.NewWriter(&file)
	if err != nil {
		log.Fatal(err)
	}
	for x := range 100 {
		ann := world.Object{ID: 1, Name: "ann", At: world.Pt(x, 0)}
		view := &world.Snapshot{Time: world.Tick(x), Cast: map[world.ID]world.Object{ann.ID: ann}}
		if err := w.Add(view, nil); err != nil {
			log.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		log.Fatal(err)
	}

	playback, err := recording.NewPlayback(bytes.NewReader(file.Bytes()))
	if err != nil {
		log.Fatal(err)
	}
	defer playback.Close()
	if err := playback.Seek(40); err != nil {
		log.Fatal(err)
	}
	ann, _ := playback.View().Object(1)
	fmt.Printf("tick %d of %d: %s is at x = %d\n", playback.Tick(), playback.Last(), ann.Name, ann.At.X)
	// Output: tick 40 of 99: ann is at x = 40
}
