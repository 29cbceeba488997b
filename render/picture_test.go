package render

import (
	"bytes"
	"image"
	"image/png"
	"io"
	"testing"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/world"
)

func TestPictureDrawsEachCellInItsPlaceAndColours(t *testing.T) {
	const leftHalf = 221
	chunk := new(world.Chunk)
	chunk.Set(world.Pt(-2, 1), world.Cell{Block: world.Wall, Face: world.Look{Char: leftHalf, Color: 0x1E}})
	v := &world.Snapshot{Land: map[world.ChunkPos]*world.Chunk{{X: -1}: chunk}}
	var file bytes.Buffer
	if err := WritePNG(&file, v, world.Area(-3, 0, 3, 2), assets.CGA(), 3); err != nil {
		t.Fatal(err)
	}
	img, err := png.Decode(&file)
	if err != nil || img.Bounds() != image.Rect(0, 0, 72, 48) {
		t.Fatalf("got %v, %v", img, err)
	}
	for p := range world.Area(0, 0, 72, 48).Points() {
		want := 0
		switch {
		case world.Area(24, 24, 12, 24).Contains(p):
			want = 0xE
		case world.Area(36, 24, 12, 24).Contains(p):
			want = 0x1
		}
		if got := img.At(p.X, p.Y); got != assets.CGA()[want] {
			t.Fatalf("pixel %v is %v, want colour %d", p, got, want)
		}
	}
}

func TestPictureRefusesWhatCannotBeDrawn(t *testing.T) {
	for area, scale := range map[world.Rect]int{
		{}: 1, world.Area(0, 0, 1, 1): 0, world.Area(0, 0, 2, 2): 1 << 60, world.Area(0, 0, 1<<32, 1<<32): 1,
	} {
		if WritePNG(io.Discard, new(world.Snapshot), area, assets.CGA(), scale) == nil {
			t.Errorf("drew %v at scale %d", area, scale)
		}
	}
}

func BenchmarkPicture(b *testing.B) {
	chunks, spawn := assets.Starter()
	scene := Compose(&world.Snapshot{Land: chunks}, world.Around(spawn, 32))
	for b.Loop() {
		if _, err := Picture(scene, assets.CGA(), 2); err != nil {
			b.Fatal(err)
		}
	}
}
