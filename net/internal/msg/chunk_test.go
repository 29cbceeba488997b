package msg_test

import (
	"bytes"
	"testing"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

func TestAChunksDataIsAChunkFileOfItsCells(t *testing.T) {
	built := new(world.Chunk)
	built.Set(world.Pt(63, 63), world.Cell{BulletParam: 1})
	for name, cells := range map[string]*world.Chunk{
		"blank": {}, "one cell": built, "only a record": {Records: []world.Record{{Data: []byte("a sign")}}},
	} {
		data, err := msg.EncodeChunk(cells)
		if err != nil {
			t.Fatal(err)
		}
		file, errFile := world.ReadChunk(bytes.NewReader(data))
		decoded, errDecoded := msg.Chunk{Data: data}.Cells()
		if errFile != nil || errDecoded != nil {
			t.Fatalf("%s: %v, %v", name, errFile, errDecoded)
		}
		for _, got := range []*world.Chunk{file, decoded} {
			if !got.Equal(cells) || len(got.Records) != len(cells.Records) {
				t.Errorf("%s came back changed", name)
			}
		}
	}
}
