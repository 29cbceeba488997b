package host_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/nettest"
	"github.com/px64/px64/world"
)

// A badDisk is a store that fails on request.
type badDisk struct {
	nettest.Memory
	saveErr    error
	notices    []string
	unreadable map[world.ChunkPos]int // how often each was tried
}

func (d *badDisk) SaveError() error { return d.saveErr }

func (d *badDisk) Durable() uint64 {
	if d.saveErr != nil {
		return 0
	}
	return d.Memory.Durable()
}

func (d *badDisk) Notices() (notices []string) {
	notices, d.notices = d.notices, nil
	return notices
}

func (d *badDisk) Load(pos world.ChunkPos) (*world.Chunk, error) {
	if _, bad := d.unreadable[pos]; bad {
		d.unreadable[pos]++
		return nil, errors.New("input/output error")
	}
	return d.Memory.Load(pos)
}

func TestASaveErrorReachesOperatorsAndDelaysSyncs(t *testing.T) {
	disk := &badDisk{saveErr: errors.New("no space left"), notices: []string{"The disk is full."}}
	r := newRig(t, host.Config{Store: disk})
	c := r.join("a", here)
	wantText(t, c.build(1, 1), "")
	c.send(msg.Sync{})
	wantText(t, r.joinAsOwner("first").chat(), "The disk is full.")
	later := r.joinAsOwner("later")
	wantText(t, later.chat(), "still cannot be saved: no space left")
	wantText(t, later.say("/save"), "no space left")
	if len(received[msg.Synced](c)) > 0 || c.chat() != "" {
		t.Fatalf("a player was told of the disk, or that an unsaved edit is safe: %v", c.got)
	}

	impatient := r.join("b", here)
	for range 4097 {
		impatient.send(msg.Sync{})
	}
	r.run(second)
	impatient.wantKicked("syncs at once: the limit is 4096")

	disk.saveErr = nil
	if r.run(1); len(received[msg.Synced](c)) != 1 {
		t.Error("the sync was not answered once the disk worked")
	}
}

func TestUnreadableChunkIsNeverBuiltOver(t *testing.T) {
	bad := world.Pt(-1, -1).Chunk()
	disk := &badDisk{unreadable: map[world.ChunkPos]int{bad: 0}}
	r := newRig(t, host.Config{Store: disk})
	c := r.joinAsOwner("a")
	r.run(6 * second)
	wantText(t, c.chat(), "Nobody can enter chunk (-1, -1): input/output error")
	wantText(t, c.build(-1, -1), "before its chunk has loaded")
	r.Close("Stopping.")
	if disk.Chunks[bad] != nil || disk.unreadable[bad] != 2 || strings.Count(r.log.String(), "cannot load") != 1 {
		t.Errorf("the chunk was saved, or tried %d times, or logged more than once", disk.unreadable[bad])
	}
}

func TestCloseKeepsWaitingEditsAndSaysWhy(t *testing.T) {
	r := newRig(t, host.Config{})
	c := r.join("a", here)
	for i := range 1000 {
		c.do(wall(i%50, i/50))
	}
	r = r.restart()
	c.wantKicked("Restarting.")
	if r.cell(world.Pt(49, 19)).Block != world.Wall {
		t.Error("the last edit was lost")
	}
}
