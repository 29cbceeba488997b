package store

import (
	"testing"
	"testing/synctest"

	"github.com/px64/px64/world"
)

// The journal has one chunk of a machine when the reader starts. A checkpoint then
// puts a later tick in the files of both.
func TestReadingARunningWorldGivesOneTick(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		dir := t.TempDir()
		must(t, Write(dir, Settings{}, chunkSet{home: walls(1), far: walls(1)}))
		s := open(t, dir)
		s.Put(chunkSet{home: walls(2)})
		s.Flush()
		synctest.Wait()
		folder, err := Read(dir)
		must(t, err)

		n := 2
		checkpoint := func() {
			n++
			s.Put(chunkSet{home: walls(n), far: walls(n)})
			s.Checkpoint()
			synctest.Wait()
		}
		wantOneTick := func(chunks chunkSet, err error) {
			t.Helper()
			must(t, err)
			if !chunks[home].Equal(walls(n)) || !chunks[far].Equal(walls(n)) {
				t.Errorf("the chunks are not both those of edit %d", n)
			}
		}
		checkpoint()
		wantOneTick(folder.Chunks())

		s.Put(chunkSet{home: walls(100)})
		s.Flush()
		synctest.Wait()
		wantOneTick(folder.readTogether(func(journalled chunkSet) ([]world.ChunkPos, error) {
			if journalled[home] != nil { // between the reading of the journal and of the files
				checkpoint()
			}
			return []world.ChunkPos{home, far}, nil
		}))
	})
}
