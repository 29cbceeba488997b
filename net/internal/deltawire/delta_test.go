package deltawire

import (
	"bytes"
	"encoding/hex"
	"math"
	"net/netip"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/px64/px64/net/internal/irmo"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

var epoch = time.Unix(1e9, 0)

func connect(t testing.TB) (*Client, *Server) {
	c, acceptor, from := NewClient(), NewAcceptor(epoch), netip.MustParseAddrPort("192.0.2.1:5000")
	syn, _ := c.Transmit(epoch)
	answer, _ := acceptor.Receive(epoch, from, syn[0])
	c.Receive(epoch, answer)
	echo, _ := c.Transmit(epoch)
	_, s := acceptor.Receive(epoch, from, echo[0])
	if s == nil {
		t.Fatal("the handshake failed")
	}
	return c, s
}

// deliver passes on all that one end has queued. It also returns the runs of atoms
// in the first datagram.
func deliver(from, to msg.Wire) (packets []msg.Packet, runs []byte, err error) {
	for {
		datagrams, _ := from.Transmit(epoch)
		if len(datagrams) == 0 {
			return packets, runs, nil
		}
		for _, d := range datagrams {
			if runs == nil {
				runs = d[6 : len(d)-4]
			}
			got, err := to.Receive(epoch, d)
			if packets = append(packets, got...); err != nil {
				return packets, runs, err
			}
		}
		acks, _ := to.Transmit(epoch.Add(1))
		for _, d := range acks {
			from.Receive(epoch, d)
		}
	}
}

// A vector is a message, and its arguments after the stamp as the tables in
// docs/reference/delta.md give them.
type vector struct {
	packet msg.Packet
	args   string
}

var (
	at    = world.Pt(-2, 258)
	look  = world.Look{Char: 0xDB, Color: 0x1E}
	place = world.Place{At: at, Block: world.Wall, Look: look}
	ann   = world.Object{ID: 0x0102, Kind: 1, Team: 2, Flags: 0x01CB, Look: look, Health: 5, At: at, Name: "ann"}
)

const (
	atHex     = "fffffffe 00000102"
	objectHex = "01 02 01cb db1e 05 616e6e00"
)

func unhex(s string) []byte {
	b, err := hex.DecodeString(strings.ReplaceAll(s, " ", ""))
	if err != nil {
		panic(err)
	}
	return b
}

func checkVectors(t *testing.T, from, to msg.Wire, vectors []vector) {
	t.Helper()
	for method, v := range vectors {
		if v.packet.Empty() {
			continue
		}
		packet := v.packet
		packet.Stamp = 0x99
		from.Send(packet)
		got, runs, err := deliver(from, to)
		if want := append([]byte{0x80, byte(method), 0x99}, unhex(v.args)...); !bytes.Equal(runs, want) {
			t.Errorf("%#v:\n got % x\nwant % x", v.packet, runs, want)
		}
		if err != nil || !reflect.DeepEqual(got, []msg.Packet{packet}) {
			t.Errorf("%#v arrives as %#v, %v", v.packet, got, err)
		}
	}
}

// The hashes were computed from the tables in docs/reference/delta.md. A change to either
// table makes older programs fall back to TCP, and belongs in that page too.
func TestCallVector(t *testing.T) {
	syn, _ := NewClient().Transmit(epoch)
	if want := unhex("0001 925cfcf7 955a6185 00"); !bytes.Equal(syn[0], want) {
		t.Errorf("got % x, want % x", syn[0], want)
	}
}

func TestClientMethodVectors(t *testing.T) {
	c, s := connect(t)
	vectors := [len(clientMethods)]vector{
		{msg.Packet{Body: msg.Ping{}}, ""},
		{msg.Packet{Body: msg.Pong{}}, ""},
		{msg.Packet{Body: msg.Login{Name: "ann", Auth: "px64 pace", Version: 2, Look: look}}, "616e6e00 70783634207061636500 00000002 db1e"},
		{msg.Packet{Body: msg.Answer{31: 7}}, "0020" + strings.Repeat("00", 31) + "07"},
		{msg.Packet{Body: msg.Want(at)}, atHex},
		{msg.Packet{Body: msg.Drop(at)}, atHex},
		{msg.Packet{Body: msg.Resync(at)}, atHex},
		{msg.Packet{Body: msg.Sync{}}, ""},
		{command(world.Move{Dir: world.South}), "03"},
		{command(world.Shoot{Dir: world.East}), "01"},
		{command(place), atHex + "01 db1e"},
		{command(world.Respawn{}), ""},
		{command(world.Say{Text: "é"}), "c3a900"},
		{command(world.Dress{Name: "ann", Look: look}), "616e6e00 db1e"},
		{command(world.Pause{Paused: true}), "0007 057061757365 01"},
	}
	checkVectors(t, c, s, vectors[:])
}

func TestServerMethodVectors(t *testing.T) {
	c, s := connect(t)
	cell := world.CellFromBytes([10]byte{1, 2, 3, 4, 5, 6, 7, 8, 9, 10})
	settings := engine.Settings{Rules: world.Classic, Spawn: at, PvP: true, Period: 3, Burst: 1}
	vectors := [len(serverMethods)]vector{
		{msg.Packet{Body: msg.Ping{}}, ""},
		{msg.Packet{Body: msg.Pong{}}, ""},
		{msg.Packet{Body: msg.Time{}}, ""},
		{msg.Packet{Body: msg.Kick{Reason: "no"}}, "6e6f00"},
		{msg.Packet{Body: msg.Challenge{31: 7}}, "0020" + strings.Repeat("00", 31) + "07"},
		{msg.Packet{Body: msg.Chat{From: world.System, Text: "hi"}}, "fffe 686900"},
		{msg.Packet{Body: msg.Ack{Seq: 0x0304}}, "0304"},
		{msg.Packet{Body: msg.Refuse{Seq: 0x0304, Reason: "no"}}, "0304 6e6f00"},
		{msg.Packet{Body: msg.Synced{}}, ""},
		{msg.Packet{Body: msg.Checksum{Pos: world.ChunkPos(at), Sum: 0xCAFEF00D}}, atHex + "cafef00d"},
		{}, // a piece is no message
		{msg.Packet{Body: msg.Chunk{Pos: world.ChunkPos(at), Data: []byte{0, 1}}}, atHex + "0002 0001"},
		{msg.Packet{Input: engine.Act{Actor: 7, Command: world.Move{Dir: world.North}}}, "0007 02"},
		{msg.Packet{Input: engine.Act{Actor: 7, Command: world.Shoot{Dir: world.West}}}, "0007 00"},
		{msg.Packet{Input: engine.Act{Actor: 7, Command: place}}, "0007" + atHex + "01 db1e"},
		{input(engine.PutObject{Object: ann}), "0102" + atHex + objectHex},
		{input(engine.MoveObject{ID: 7, To: at}), "0007" + atHex},
		{input(engine.RemoveObject{ID: 7}), "0007"},
		{input(engine.SetParam{At: at, Param: 15}), atHex + "0f"},
		{input(engine.SetBlock(place)), atHex + "01 db1e"},
		{input(engine.SetCell{At: at, Cell: cell}), atHex + "000a 0102030405060708090a"},
		{input(engine.UnloadChunk{Pos: world.ChunkPos(at)}), atHex},
		{input(engine.SetSettings{Settings: settings}), "0016 07 636c6173736963" + atHex + "01 03 01 00 00 00"},
		{body(msg.Rejected{Command: world.Pause{}, Reason: "no"}), "0013 0872656a6563746564 026e6f 057061757365 00"},
	}
	s.in.can = msg.AllCapabilities
	checkVectors(t, s, c, vectors[:])
}

func TestRosterVectors(t *testing.T) {
	c, s := connect(t)
	stepped, cornered := ann, ann
	stepped.At.X--
	cornered.At = world.Pt(math.MinInt32, math.MaxInt32)
	for _, v := range []vector{
		{msg.Packet{Body: msg.RosterUpdate(ann)}, "20 0102 00  40 00 0102 ff07 fe 02 ffffffff 00000001" + objectHex},
		{msg.Packet{Body: msg.RosterUpdate(stepped)}, "40 00 0102 0100 fd"},
		{msg.Packet{Body: msg.RosterUpdate(cornered)}, "40 00 0102 0f00 00 ff ff800000 007fffff"},
		{msg.Packet{Body: msg.RosterRemove(ann.ID)}, "60 0102"},
	} {
		s.Send(v.packet)
		got, runs, err := deliver(s, c)
		if !bytes.Equal(runs, unhex(v.args)) {
			t.Errorf("%v:\n got % x\nwant % x", v.packet, runs, unhex(v.args))
		}
		if err != nil || len(got) != 1 || got[0] != v.packet {
			t.Errorf("%v arrives as %v, %v", v.packet, got, err)
		}
	}
}

func TestChunksOfEverySize(t *testing.T) {
	c, s := connect(t)
	for _, size := range []int{1, maxPiece, maxPiece + 1, 3 * maxPiece, msg.MaxChunkData, msg.MaxChunkData + 1} {
		data := bytes.Repeat([]byte("0123456"), size/7+1)[:size]
		s.Send(msg.Packet{Body: msg.Chunk{Data: data}})
		got, _, err := deliver(s, c)
		if size > msg.MaxChunkData {
			if err == nil || !strings.Contains(err.Error(), "over the limit") {
				t.Errorf("an oversized chunk gives the error %v", err)
			}
		} else if err != nil || len(got) != 1 || !bytes.Equal(got[0].Body.(msg.Chunk).Data, data) {
			t.Errorf("%d bytes arrive as %d packets, %v", size, len(got), err)
		}
	}
}

func TestTextIsCutAndLosesItsZeros(t *testing.T) {
	c, s := connect(t)
	c.Send(command(world.Say{Text: "a\x00" + strings.Repeat("é", 2000)}))
	got, _, _ := deliver(c, s)
	if want := command(world.Say{Text: "a" + strings.Repeat("é", 126)}); len(got) != 1 || got[0] != want {
		t.Errorf("got %v", got)
	}
}

// FuzzCalls makes well-formed calls with any values in them.
func FuzzCalls(f *testing.F) {
	for method := range uint8(len(serverMethods)) {
		f.Add(method, uint32(0xFFFFFFFF), "\x07classic")
	}
	f.Fuzz(func(t *testing.T, method uint8, n uint32, text string) {
		c, s := connect(t)
		try := func(from *end, to msg.Wire, u *irmo.Universe) {
			index := method % uint8(len(u.Methods))
			var args values
			for range u.Methods[index].Args {
				args.add(irmo.Value{Int: n, Text: text})
			}
			from.call(index, &args)
			datagrams, _ := from.Transmit(epoch)
			for _, d := range datagrams {
				if got, err := to.Receive(epoch, d); len(got) > 1 && index != serverMoves || err != nil && len(got) > 0 {
					t.Errorf("one call gives %v, %v", got, err)
				}
			}
		}
		try(&c.end, s, config.Client)
		try(&s.end, c, config.Server)
	})
}
