package animation_test

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"log"
	"time"

	"github.com/px64/px64/render/animation"
)

func Example() {
	var gif animation.GIF
	for _, x := range []int{0, 1, 1, 2} { // a dot moves east, and pauses on the way
		picture := image.NewPaletted(image.Rect(0, 0, 3, 1), color.Palette{color.Black, color.White})
		picture.SetColorIndex(x, 0, 1)
		if err := gif.Add(picture, time.Second/10); err != nil {
			log.Fatal(err)
		}
	}
	var file bytes.Buffer
	if err := gif.Encode(&file); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.6s with %d frames\n", &file, gif.Frames())
	// Output: GIF89a with 3 frames
}
