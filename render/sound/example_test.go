package sound_test

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"github.com/px64/px64/render/sound"
	"github.com/px64/px64/world"
)

// This writes one second of a major chord, a note at a time. Notes are quarter tones apart.
func Example() {
	track, err := sound.NewTrack(world.TicksPerSecond)
	if err != nil {
		log.Fatal(err)
	}
	for i, note := range []uint8{96, 104, 110} {
		track.Add(world.Tick(5*i), world.Sound{Block: world.Meloder, Note: note})
		fmt.Println(sound.NoteName(note))
	}
	var file bytes.Buffer
	if err := track.WriteWAV(context.Background(), &file); err != nil {
		log.Fatal(err)
	}
	fmt.Println(file.Len(), "bytes")
	// Output:
	// C4
	// E4
	// G4
	// 176444 bytes
}
