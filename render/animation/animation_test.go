package animation

import (
	"image"
	"image/color"
	"testing"
	"time"
)

func TestAddRefusesAPictureThatDoesNotMatch(t *testing.T) {
	palette := color.Palette{color.Black, color.White}
	var g GIF
	if err := g.Add(image.NewPaletted(image.Rect(0, 0, 2, 2), palette), time.Second); err != nil {
		t.Fatal(err)
	}
	for name, picture := range map[string]*image.Paletted{
		"larger":        image.NewPaletted(image.Rect(0, 0, 3, 3), palette),
		"shifted":       image.NewPaletted(image.Rect(1, 1, 3, 3), palette),
		"other palette": image.NewPaletted(image.Rect(0, 0, 2, 2), palette[:1]),
	} {
		if err := g.Add(picture, time.Second); err == nil || g.Frames() != 1 {
			t.Errorf("%s: got %v, and %d frames", name, err, g.Frames())
		}
	}
}
