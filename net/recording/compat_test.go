package recording

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/px64/px64/world"
)

// The file was made by the first version of the format, and must play for ever.
// Never make it again: add another beside it.
func TestVersion1StillPlays(t *testing.T) {
	p, err := Open("testdata/version1.px64")
	check(t, err)
	defer p.Close()

	sum, sounds := sha256.New(), 0
	for now := range p.Last() + 1 {
		events, err := p.Advance(now)
		check(t, err)
		for _, e := range events {
			if _, ok := e.(world.Sound); ok {
				sounds++
			}
		}
		view := p.View()
		for o := range view.Objects() {
			fmt.Fprintln(sum, now, o.ID, o.At.X, o.At.Y, o.Name, o.Look.Char, o.Look.Color)
		}
		if now%50 != 49 {
			continue
		}
		for _, pos := range slices.SortedFunc(maps.Keys(view.Land), world.ChunkPos.Compare) {
			for at, cell := range view.Land[pos].Cells() {
				at = at.Add(pos.Origin())
				fmt.Fprintf(sum, "%d %d %x\n", at.X, at.Y, cell.Bytes())
			}
		}
	}
	got := fmt.Sprintf("%d ticks, %d sounds, %d lines, %x", p.Last()+1, sounds, len(p.Chat()), sum.Sum(nil)[:8])
	if want := "300 ticks, 6 sounds, 4 lines, d0272c20711b7c6b"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
