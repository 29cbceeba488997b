package classicwire

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/klauspost/compress/gzip"

	"github.com/px64/px64/net/internal/classicsim"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

// receiveInPieces gives a client a stream in pieces of up to most bytes.
func receiveInPieces(c *Client, stream []byte, most int) error {
	random := rand.New(rand.NewPCG(uint64(most), 0))
	for len(stream) > 0 {
		n := min(len(stream), 1+random.IntN(most))
		if err := c.Receive(time.Time{}, stream[:n]); err != nil {
			return err
		}
		stream = stream[n:]
	}
	return nil
}

func TestTour(t *testing.T) {
	packets := decodeAll(t, fromServer, captured(t, "tour", "server"))
	second := len(packets) - 1
	for packets[second].id() != new(chunkStart).id() {
		second--
	}
	want, err := world.ReadChunk(bytes.NewReader(packets[second+1].(*chunkData).data))
	if err != nil {
		t.Fatal(err)
	}
	for _, most := range []int{1, 2, 7, 100, 1 << 16} {
		c := NewClient(replica.Config{Name: "ann"})
		if err := receiveInPieces(c, encode(nil, packets[:second]...), most); err != nil {
			t.Fatal(err)
		}
		// It has all come at once, so the client needs a later pong to know that no more is coming.
		for _, now := range []time.Time{{}, time.Time{}.Add(3 * time.Second)} {
			c.Advance(now)
			_, _ = c.Transmit(now)
			_ = c.Receive(now, encode(nil, &pong{}))
		}
		for p := range world.Area(0, 0, 64, 64).Points() {
			if got, _ := c.View().Cell(p); classicsim.Visible(got) != classicsim.Visible(want.Cell(p)) {
				t.Fatalf("in pieces of up to %d, %v is %+v, want %+v", most, p, got, want.Cell(p))
			}
		}
		self, _ := c.View().Object(world.Self)
		other, _ := c.View().Object(1)
		if status := c.Status(); self.At != world.Pt(14, 11) || self.Health != 3 || !self.Flags.Has(world.Admin) ||
			other.Name != "rob" || other.At != world.Pt(14, 11) || !status.PvP || !status.LineOfSight {
			t.Errorf("the players are %+v and %+v, and the status %+v", self, other, status)
		}

		err := receiveInPieces(c, encode(nil, packets[second:]...), most)
		if kick, ok := errors.AsType[*replica.Kick](err); !ok || kick.Reason != "Kicked!" {
			t.Errorf("the tour ends with %v, want the kick", err)
		}
		checkTourEvents(t, c.TakeEvents())
	}
}

func checkTourEvents(t *testing.T, events []world.Event) {
	t.Helper()
	for _, want := range []world.Event{
		world.Chat{From: 1, Name: "bob", Text: "hello"},
		world.Chat{From: world.System, Text: "PvP mode ON! (main map)", Tints: []world.Tint{{Color: 14}, {Offset: 13, Color: 15}}},
		world.Sound{At: world.Pt(12, 10), Block: world.Plate, On: true},
		world.Sound{At: world.Pt(12, 13), Block: world.Door},
		world.Sound{At: world.Pt(10, 39), Block: world.Meloder, Note: 114, On: true},
		world.Placed{By: 1, Place: world.Place{At: world.Pt(20, 5), Block: world.Wall, Look: world.Look{Char: 'A', Color: 0x1E}}},
		world.Hurt{Health: 4},
	} {
		if !slices.ContainsFunc(events, func(e world.Event) bool { return reflect.DeepEqual(e, want) }) {
			t.Errorf("no event %+v", want)
		}
	}
	long := eventsOf[world.Chat](events)[3]
	if long.Name != "bob" || !strings.HasPrefix(long.Text, "a line long enough that the server") || len(long.Text) <= pieceSize {
		t.Errorf("the long line is %+v", long)
	}
	if joined, left, maps := eventsOf[world.Joined](events), eventsOf[world.Left](events), eventsOf[world.MapChanged](events); len(joined) != 2 || len(left) != 1 || len(maps) != 2 {
		t.Errorf("joined: %v; left: %v; maps: %d", joined, left, len(maps))
	}
}

func TestPassword(t *testing.T) {
	stream, asked := captured(t, "password", "server"), captured(t, "password", "client")
	const loginAndAnswer = 13 + 33
	for _, most := range []int{1, 5, 100} {
		c := NewClient(replica.Config{Name: "ann", Look: world.KindPlayer.DefaultLook(0), Password: "secret"})
		if err := receiveInPieces(c, stream, most); err != nil {
			t.Fatal(err)
		}
		if writes, _ := c.Transmit(time.Time{}); !bytes.HasPrefix(writes[0], asked[:loginAndAnswer]) {
			t.Errorf("the client wrote %x, want it to start with %x", writes[0], asked[:loginAndAnswer])
		}
		if lines := eventsOf[world.Chat](c.TakeEvents()); len(lines) != 2 || lines[1].From != world.Self || lines[1].Text != "in" {
			t.Errorf("the chat is %+v", lines)
		}
		_ = receiveInPieces(c, encode(nil, chunkPackets(world.ChunkPos{}, new(world.Chunk))...), most)
		early := c.Ready()
		if _ = receiveInPieces(c, encode(nil, &pong{}), most); early || !c.Ready() {
			t.Error("the client must be ready once the server has read the answer, and no sooner")
		}
	}
	if err := receiveInPieces(NewClient(replica.Config{}), stream, 9); !errors.Is(err, replica.ErrPasswordNeeded) {
		t.Errorf("with no password: %v", err)
	}
	refusal := encode(stream, &kick{"Incorrect password!"})
	if err := receiveInPieces(NewClient(replica.Config{Password: "guess"}), refusal, 9); !errors.Is(err, replica.ErrWrongPassword) {
		t.Errorf("with the wrong password: %v", err)
	}
}

func TestBadDataEndsTheLink(t *testing.T) {
	var bomb bytes.Buffer
	w := gzip.NewWriter(&bomb)
	w.Write(make([]byte, 4<<20))
	w.Close()
	start := func(size int) packet { return &chunkStart{kindChunk, world.ChunkPos{}, size} }
	for want, stream := range map[string][]byte{
		"unknown packet id 0x99":     {0x99},
		"announced 2147483647 bytes": encode(nil, start(1<<31-1)),
		"announced 4294967295 bytes": encode(nil, start(-1)),
		"more than the 2 bytes":      encode(nil, start(2), &chunkData{make([]byte, 3)}),
		"shorter than announced":     encode(nil, start(2), &chunkEnd{}),
		"not gzip":                   encode(nil, start(1), &chunkData{[]byte{1}}, &chunkEnd{}),
		"unpacks to more than":       encode(nil, start(bomb.Len()), &chunkData{bomb.Bytes()}, &chunkEnd{}),
		"beyond the edge":            encode(nil, &chunkStart{kindChunk, world.ChunkPos{X: 1 << 30}, 1}),
		"not a row":                  encode(nil, &shifted{along: world.East.Offset(), w: 30000, h: 30000}),
	} {
		b := newRig(t)
		if err := b.Receive(b.now, stream); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error that says %q", err, want)
		}
		b.do(east)
		b.Leave()
		if writes, err := b.Transmit(b.now); !bytes.Equal(writes[0], encode(nil, &leave{})) || !errors.Is(err, msg.ErrClosed) {
			t.Errorf("leaving then writes %x and gives %v", writes, err)
		}
	}
}

func TestChunksNobodyAskedForStayBounded(t *testing.T) {
	b := newRig(t)
	pieces := chunkPackets(world.ChunkPos{}, new(world.Chunk))
	for x := range msg.MaxHeld + 20 {
		pieces[0].(*chunkStart).pos.X = 5 + x
		b.server.send(pieces...)
	}
	if b.read(); len(b.reported.Land) != msg.MaxHeld || !b.Ready() {
		t.Errorf("%d chunks are held, want %d with the player's among them", len(b.reported.Land), msg.MaxHeld)
	}
}

func TestRecognize(t *testing.T) {
	for reply, want := range map[string]Verdict{
		"": Undecided, "\xf1": Yes, "\x41\x01\x02hi\x2d\x01\x00\x00\xf1": Yes, "\xf5\x04full": Yes,
		"\x41\x01\x02\xf1": Undecided, "\x00\xf5\x02no": No, "SSH-2.0": No,
	} {
		if got := Recognize([]byte(reply)); got != want {
			t.Errorf("the verdict on %q is %d, want %d", reply, got, want)
		}
	}
}

// FuzzClient gives a client with commands in flight whatever a server might send.
func FuzzClient(f *testing.F) {
	f.Add(captured(f, "tour", "server")[:1500])
	f.Add(captured(f, "password", "server"))
	f.Add(encode(nil, &placed{clientID, put(1, 1, world.Wirium)}, &shifted{along: world.East.Offset(), w: 3, h: 1}, &newMap{}, &pong{}))
	f.Fuzz(func(t *testing.T, stream []byte) {
		b := newRig(t, put(1, 0, world.Pushium))
		b.config.Password = "secret"
		b.do(east, put(1, 1, world.Wirium), east)
		for piece := range slices.Chunk(stream, 50) {
			if b.write(); b.Receive(b.now, piece) != nil {
				break
			}
			if _, ok := b.View().Object(world.Self); !ok || b.out.burst > maxBurst {
				t.Fatalf("the player is present: %v; the burst has %d packets", ok, b.out.burst)
			}
		}
		for _, line := range eventsOf[world.Chat](b.TakeEvents()) {
			if strings.ContainsFunc(line.Name+line.Text, func(r rune) bool { return r < ' ' }) {
				t.Fatalf("control characters in %+v", line)
			}
		}
	})
}
