package snapshot

import (
	"bytes"
	"encoding/hex"
	"errors"
	"net/netip"
	"reflect"
	"strings"
	"testing"

	"github.com/px64/px64/internal/gametest"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

func unhex(s string) []byte {
	b, _ := hex.DecodeString(strings.ReplaceAll(s, " ", ""))
	return b
}

var vectors = []struct {
	packet packet
	wire   string
}{
	{&confirm{258, 1.5, 3, noTick}, "02 1c00 0201000000000000 000000000000f83f 03000000 ffffffffffffffff"},
	{&objectState{tick: 1, object: 7, flags: hasVisibility, visible: true}, "03 1100 0100000000000000 07000000 10000000 01"},
	{
		&objectState{1, 7, 0x3E, [3]float32{1, -2}, [4]float32{3: 1}, [3]float32{1, 1, 1}, true, 2},
		"03 3d00 0100000000000000 07000000 3e000000 0000803f000000c000000000 0000000000000000000000000000803f" +
			"0000803f0000803f0000803f 01 00000040",
	},
	{&extraState{1, 0x200FF, 65, 1, []byte{2, 0, 15}}, "04 1300 0100000000000000 ff000200 4100 0100 02000f"},
	{&action{FreeCamera, true}, "05 0500 02000000 01"},
	{&analog{code: panCode, x: 1}, "06 0900 01000000 00 0000803f"},
	{&analog{panCode, hasY, 1, -2}, "06 0d00 01000000 01 0000803f 000000c0"},
	{&chat{[]byte("hi")}, "07 0200 6869"},
	{&join{1, 2, cookie{3}, proof{4}, []byte("a")}, "08 3a00 01 0200000000000000 03" + strings.Repeat("00", 15) + "04" + strings.Repeat("00", 31) + "61"},
	{&challenge{cookie{3}, true}, "09 1100 03" + strings.Repeat("00", 15) + "01"},
	{&secret{testSecret}, "0a 0800 0102030405060708"},
	{&ack{5, 80, 24}, "0b 0c00 0500000000000000 5000 1800"},
	{&numbered{9}, "0c 0400 09000000"},
	{&heard{9}, "0d 0400 09000000"},
	{&bye{true, []byte("no")}, "0e 0300 01 6e6f"},
	{&sound{-1, 2, world.Meloder, 114, true}, "0f 0b00 ffffffff 02000000 07 72 01"},
}

func TestPacketBytes(t *testing.T) {
	for _, v := range vectors {
		want := unhex(v.wire)
		if got := encode(v.packet); !bytes.Equal(got, want) || !IsFeedDatagram(got) {
			t.Errorf("%T is written %x, want %x", v.packet, got, want)
		}
		if got, err := decode(want); err != nil || !reflect.DeepEqual(got, []packet{v.packet}) {
			t.Errorf("%x is read as %+v, %v", want, got, err)
		}
		for n := range want {
			if got, err := decode(want[:n]); err == nil {
				t.Errorf("%x is read as %+v", want[:n], got)
			}
		}
	}
}

func TestCompounds(t *testing.T) {
	// A compound in a compound, an unknown type, and a packet with a field too many.
	got, err := decode(unhex("01 1600 03  01 0600 01 07 0200 6869  63 0100 ff  0d 0500 09000000 ee"))
	if want := []packet{&chat{[]byte("hi")}, &heard{9}}; err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
	if got, err := decode(unhex("01 0a00 02  07 0200 6869  0d 0100 09")); err == nil {
		t.Errorf("a compound with one bad packet gave %+v", got)
	}
}

func TestNothingIsKeptOrAmplifiedBeforeTheCookie(t *testing.T) {
	var l fakeHost
	s, c := NewServer(epoch, &l, "secret"), NewClient(epoch, "", "secret", testSecret)
	first := c.Poll(epoch)
	reply := s.Receive(epoch, spectator, first)
	if len(reply) == 0 || len(reply) > len(first) {
		t.Fatalf("%d bytes were answered with %d", len(first), len(reply))
	}
	c.Receive(epoch, reply)
	echo := c.Poll(epoch)
	s.Receive(epoch, netip.MustParseAddrPort("127.0.0.1:5001"), echo)
	s.Receive(epoch.Add(2*cookieEpoch), spectator, echo)
	if s.Receive(epoch, spectator, pack(testSecret, encode(&ack{}))[0]) != nil || l.attempts > 0 || len(s.feeds) > 0 {
		t.Fatal("the server took a cookie from another address or another time, or answered an unknown sender")
	}
	s.Receive(epoch.Add(cookieEpoch), spectator, echo)
	s.Receive(epoch.Add(cookieEpoch), spectator, echo)
	s.Receive(epoch.Add(cookieEpoch), spectator, pack(testSecret+1, encode(&bye{}))[0])
	if l.attempts != 1 || len(s.feeds) != 1 || bytes.Contains(echo, []byte("secret")) {
		t.Errorf("%d attempts gave %d feeds, from the join %q", l.attempts, len(s.feeds), echo)
	}
}

func TestPassword(t *testing.T) {
	for given, want := range map[string]error{"": replica.ErrPasswordNeeded, "guess": replica.ErrWrongPassword, "right": nil} {
		r := newRig(t, 1, gametest.New(1, 1, 0))
		r.server.password, r.client.password = "right", given
		r.run(second)
		if err := r.client.Err(); (r.frames > 0) != (want == nil) || err != want {
			t.Errorf("the password %q gave %d frames and the error %v", given, r.frames, err)
		}
	}
}

func TestNoAnswer(t *testing.T) {
	c := NewClient(epoch, "", "", testSecret)
	if c.Poll(epoch.Add(joinTimeout+1)) != nil || !errors.Is(c.Err(), ErrNoAnswer) {
		t.Errorf("got %v", c.Err())
	}
}

// firstSnapshot is the packets of a snapshot with one chunk, and a wall at its corner.
func firstSnapshot(tick world.Tick) [][]byte {
	c := camera{X: 32, Y: 32, Follows: nobody}.states()
	return [][]byte{
		encode(&confirm{tick, 0, 3, noTick}),
		encode(&extraState{tick, cameraObject, 0, uint16(len(c)), c}),
		encode(&extraState{tick, firstChunk, 0, 1, []byte{1, 0, byte(world.Wall)}}),
		encode(&objectState{tick: tick, object: firstChunk, flags: hasVisibility | hasRotation | hasScale | hasFrame, visible: true}),
	}
}

func TestASnapshotShowsOnlyWhenComplete(t *testing.T) {
	packets := firstSnapshot(9)
	for last := range packets {
		c := NewClient(epoch, "", "", testSecret)
		for i := range 3 * len(packets) { // all the others, three times over
			if i %= len(packets); i == last {
				continue
			}
			if frame, _ := c.Receive(epoch, pack(testSecret, packets[i])[0]); frame != nil {
				t.Fatalf("shown without packet %d", last)
			}
		}
		frame, _ := c.Receive(epoch, pack(testSecret, packets[last])[0])
		if frame == nil || frame.Land[world.ChunkPos{}].Cell(world.Point{}).Block != world.Wall {
			t.Errorf("ending with packet %d gave %+v", last, frame)
		}
	}
}

func TestIncompleteSnapshotsAreForgotten(t *testing.T) {
	c := NewClient(epoch, "", "", testSecret)
	for i := range 1000 {
		c.Receive(epoch, pack(testSecret, encode(&extraState{tick: world.Tick(i)}))[0])
		c.Receive(epoch, pack(testSecret, encode(&extraState{tick: 5000, first: uint16(i), data: make([]byte, 1000)}))[0])
	}
	if held := len(c.partial[5000].extras) * 1000; len(c.partial) > maxPartial || held > maxPartialBytes {
		t.Errorf("%d partial snapshots are kept, one of %d bytes", len(c.partial), held)
	}
	if frame, _ := c.Receive(epoch, pack(testSecret, firstSnapshot(5001)...)[0]); frame == nil || len(c.partial) > 0 {
		t.Errorf("a whole snapshot gave %v and left %d partial snapshots", frame, len(c.partial))
	}
}

// FuzzDatagram gives the same bytes to both ends of a feed that is under way.
func FuzzDatagram(f *testing.F) {
	for _, v := range vectors {
		f.Add(pack(testSecret, unhex(v.wire))[0])
	}
	f.Add(encode(&join{version: version}))
	f.Add(pack(testSecret, firstSnapshot(1)...)[0])
	var d difference
	d.bytes[1][5] = 1
	ann := statesOf(world.Object{Name: "ann"})
	f.Add(pack(testSecret,
		encode(&extraState{1, firstChunk, 0, 900, d.encode(0, 900)}),
		encode(&objectState{tick: 1, object: 2, flags: hasTranslation}),
		encode(&extraState{1, 2, 0, uint16(len(ann)), ann}), encode(&confirm{1, 0, 3, noTick}))[0])
	f.Fuzz(func(t *testing.T, data []byte) {
		s, c := NewServer(epoch, new(fakeHost), ""), NewClient(epoch, "", "", testSecret)
		if reply := s.Receive(epoch, spectator, data); len(reply) > len(data) || len(s.feeds) > 0 {
			t.Fatalf("an unknown sender's %d bytes got %d, and %d feeds", len(data), len(reply), len(s.feeds))
		}
		c.Receive(epoch, s.Receive(epoch, spectator, c.Poll(epoch)))
		s.Receive(epoch, spectator, c.Poll(epoch))
		s.Receive(epoch, spectator, data)
		for _, d := range s.Tick(epoch, &world.Snapshot{}) {
			if len(d.Data) > MaxDatagram {
				t.Fatalf("sent %d bytes", len(d.Data))
			}
		}
		c.Receive(epoch, data)
		c.Poll(epoch)
	})
}

func TestObjectStateBytes(t *testing.T) {
	o := world.Object{Kind: 1, Team: 2, Flags: 0x0103, Look: world.Look{Char: 4, Color: 5}, Health: 6, Name: "ab"}
	want := unhex("01 02 0301 04 05 06 02 6162")
	if got, err := withStates(world.Object{}, want); !bytes.Equal(statesOf(o), want) || got != o || err != nil {
		t.Errorf("written as %x, and read as %+v, %v", statesOf(o), got, err)
	}
	if _, err := withStates(o, want[:len(want)-1]); err == nil {
		t.Error("a name that is cut short gave no error")
	}
}
