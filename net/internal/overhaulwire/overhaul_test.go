package overhaulwire

import (
	"bytes"
	"encoding/hex"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// A vector is a message and its bytes. Every stamp is 09.
type vector struct {
	packet msg.Packet
	hex    string
}

var (
	at       = world.Pt(-2, 3)
	atHex    = "fffffffe 00000003"
	face     = world.Look{Char: 2, Color: 0x1F}
	wall     = world.Place{At: at, Block: world.Wall, Look: face}
	ann      = world.Object{ID: 7, Kind: 1, Flags: world.PlayerFlags, Name: "ann", At: at, Look: face, Health: 5}
	login1   = vector{msg.Packet{Body: msg.Login{Name: "ann", Auth: "x", Version: 1, Look: face}}, "64 03616e6e 0178 00000001 021f"}
	login2   = vector{msg.Packet{Body: msg.Login{Name: "ann", Version: 2, Look: face}}, "64 03616e6e 00 00000002 021f"}
	zeros31  = strings.Repeat("00", 31)
	requests = []vector{
		{msg.Packet{Body: msg.Want(at)}, "09 10" + atHex},
		{msg.Packet{Command: world.Respawn{}}, "09 22"},
		{msg.Packet{Body: msg.Resync(at)}, "09 24" + atHex},
		{msg.Packet{Command: world.Dress{Name: "é", Look: face}}, "09 25 021f 02c3a9"},
		{msg.Packet{Command: world.Move{Dir: world.West}}, "09 28"},
		{msg.Packet{Command: world.Move{Dir: world.South}}, "09 2b"},
		{msg.Packet{Command: wall}, "09 30" + atHex + "01 021f"},
		{msg.Packet{Command: world.Say{Text: "hi"}}, "09 40 026869"},
		{msg.Packet{Body: msg.Answer{0xAB}}, "09 51 ab" + zeros31},
		{msg.Packet{Body: msg.Ping{}}, "09 f0"},
		{msg.Packet{Body: msg.Pong{}}, "09 f1"},
	}
	requests2 = []vector{
		{msg.Packet{Body: msg.Drop(at)}, "09 14" + atHex},
		{msg.Packet{Command: world.Shoot{Dir: world.North}}, "09 72"},
		{msg.Packet{Body: msg.Sync{}}, "09 f6"},
	}
	replies = []vector{
		{msg.Packet{Body: msg.Chunk{Pos: world.ChunkPos(at), Data: []byte{1, 2}}}, "09 11 00000002  09 12 0001 0102  09 13" + atHex},
		{msg.Packet{Input: engine.PutObject{Object: ann}}, "09 20 0007 01 00 01cb 03616e6e" + atHex},
		{msg.Packet{Input: engine.RemoveObject{ID: 7}}, "09 21 0007"},
		{msg.Packet{Input: engine.MoveObject{ID: world.Self, To: at}}, "09 23 ffff" + atHex},
		{msg.Packet{Input: engine.SetParam{At: at, Param: 14}}, "09 26" + atHex + "0e"},
		{msg.Packet{Input: engine.Act{Actor: 7, Command: world.Move{Dir: world.East}}}, "09 2d 0007"},
		{msg.Packet{Input: engine.Act{Actor: 7, Command: wall}}, "09 31 0007" + atHex + "01 021f"},
		{msg.Packet{Input: engine.SetBlock(wall)}, "09 31 fffe" + atHex + "01 021f"},
		{msg.Packet{Body: msg.Chat{From: world.System, Text: "hi"}}, "09 41 fffe 026869"},
		{msg.Packet{Body: msg.Challenge{0xAB}}, "09 50 ab" + zeros31},
		{msg.Packet{Body: msg.Ping{}}, "09 f0"},
		{msg.Packet{Body: msg.Pong{}}, "09 f1"},
		{msg.Packet{Body: msg.Time{}}, "09 f3"},
		{msg.Packet{Body: msg.Kick{Reason: "no"}}, "09 f5 026e6f"},
	}
	replies2 = []vector{
		{msg.Packet{Input: engine.UnloadChunk{Pos: world.ChunkPos(at)}}, "09 15" + atHex},
		{msg.Packet{Body: msg.Checksum{Pos: world.ChunkPos(at), Sum: 0x01020304}}, "09 16" + atHex + "01020304"},
		{msg.Packet{Input: engine.SetCell{At: at, Cell: world.Cell{Block: 2, Param: 9, Face: face}}}, "09 32" + atHex + "02 09 00 02 00 1f 00 00 00 00"},
		{msg.Packet{Body: msg.Ack{Seq: 258}}, "09 33 0102"},
		{msg.Packet{Body: msg.Refuse{Seq: 258, Reason: "no"}}, "09 34 0102 026e6f"},
		{
			msg.Packet{Input: engine.SetSettings{Settings: engine.Settings{Rules: world.Classic, Spawn: at, PvP: true, Period: 3, Burst: 1, Wait: 2, Phase: 1}}},
			"09 60 07636c6173736963" + atHex + "01 03 01 00 02 01",
		},
		{msg.Packet{Input: engine.Act{Actor: 7, Command: world.Shoot{Dir: world.East}}}, "09 75 0007"},
		{msg.Packet{Body: msg.Synced{}}, "09 f7"},
	}
	fullSpawn = vector{msg.Packet{Input: engine.PutObject{Object: ann}}, "09 27 0007 01 00 01cb 03616e6e" + atHex + "021f 05"}
)

func unhex(s string) []byte {
	data, err := hex.DecodeString(strings.ReplaceAll(s, " ", ""))
	if err != nil {
		panic(err)
	}
	return data
}

func written(w msg.Wire, p msg.Packet) []byte {
	p.Stamp = 9
	w.Send(p)
	writes, _ := w.Transmit(time.Time{})
	return bytes.Join(writes, nil)
}

// feed gives a wire data in pieces of a size, and returns all that it makes of them.
func feed(w msg.Wire, data []byte, size int) (all []msg.Packet, err error) {
	for piece := range slices.Chunk(data, size) {
		packets, err := w.Receive(time.Time{}, piece)
		if all = append(all, packets...); err != nil {
			return all, err
		}
	}
	return all, nil
}

func checkVectors(t *testing.T, from, to msg.Wire, vectors ...vector) {
	t.Helper()
	for _, v := range vectors {
		if got := written(from, v.packet); !bytes.Equal(got, unhex(v.hex)) {
			t.Errorf("%+v is written as %x, want %s", v.packet, got, v.hex)
		}
		got, err := feed(to, unhex(v.hex), 1)
		if _, login := v.packet.Body.(msg.Login); !login {
			v.packet.Stamp = 9
		}
		if err != nil || len(got) != 1 || !reflect.DeepEqual(got[0], v.packet) {
			t.Errorf("%s is read as %+v, %v; want %+v", v.hex, got, err, v.packet)
		}
	}
}

func TestVersion1(t *testing.T) {
	client, server := new(Client), new(Server)
	checkVectors(t, client, server, login1)
	checkVectors(t, client, server, requests...)
	checkVectors(t, server, client, replies...)
	for _, v := range replies2 {
		if got := written(server, v.packet); len(got) > 0 {
			t.Errorf("a version 1 client was sent %x", got)
		}
	}
	if _, err := feed(server, unhex(requests2[0].hex), 1); err == nil || !strings.Contains(err.Error(), "0x14") {
		t.Errorf("a version 2 packet from a version 1 client gave %v", err)
	}
}

func TestVersion2(t *testing.T) {
	client, server := new(Client), new(Server)
	checkVectors(t, client, server, login2)
	checkVectors(t, client, server, slices.Concat(requests, requests2)...)
	checkVectors(t, server, client, append(replies2, fullSpawn)...)
}

func TestExtensionsNeedAnOffer(t *testing.T) {
	offer := vector{msg.Packet{Body: msg.Login{Auth: "px64 pace", Version: 2}}, "64 00 09 707836342070616365 00000002 0000"}
	back := vector{msg.Packet{Command: world.Step{Count: -2}}, "09 e0 0009 0473746570 fffffffe"}
	agreed := vector{msg.Packet{Body: msg.Agreed(msg.Extensions | msg.Pace)}, "09 e0 0011 06616772656564 09707836342070616365"}
	client, server := new(Client), new(Server)
	checkVectors(t, client, server, offer, back)
	checkVectors(t, server, client, agreed)

	server = new(Server)
	checkVectors(t, client, server, login2)
	if got := written(server, agreed.packet); len(got) > 0 {
		t.Errorf("a client that made no offer was sent %x", got)
	}
	if _, err := feed(server, unhex(back.hex), 1); err == nil || !strings.Contains(err.Error(), "0xE0") {
		t.Errorf("an extension from a client that made no offer gave %v", err)
	}
}

func TestALargeChunkGoesInPieces(t *testing.T) {
	chunk := msg.Chunk{Data: bytes.Repeat([]byte{1, 2, 3}, 50000)}
	got, err := feed(new(Client), written(new(Server), msg.Packet{Body: chunk}), 1000)
	if err != nil || len(got) != 1 || !reflect.DeepEqual(got[0].Body, chunk) {
		t.Errorf("got %d packets and %v", len(got), err)
	}
}

func TestBadPacketsAreNamed(t *testing.T) {
	for data, want := range map[string]string{
		"09 99":                             "0x99",
		"09 11 7fffffff":                    "the limit is",
		"09 12 0000 01":                     "more chunk data",
		"09 11 00000002 09 13" + atHex:      "0 of 2 bytes",
		"09 60 0178" + atHex + zeros31[:12]: `"x"`,
	} {
		if _, err := feed(new(Client), unhex(data), 1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want an error with %s", data, err, want)
		}
	}
}

// However a stream is cut, both ends make the same of it.
func FuzzStream(f *testing.F) {
	for _, v := range slices.Concat(requests, requests2) {
		f.Add(unhex(login2.hex+v.hex), uint8(0))
	}
	for _, v := range slices.Concat(replies, replies2) {
		f.Add(unhex(v.hex), uint8(2))
	}
	f.Fuzz(func(t *testing.T, data []byte, size uint8) {
		for _, ends := range [][2]msg.Wire{{new(Client), new(Client)}, {new(Server), new(Server)}} {
			whole, errWhole := feed(ends[0], data, len(data)+1)
			cut, errCut := feed(ends[1], data, int(size)+1)
			if !reflect.DeepEqual(whole, cut) || (errWhole == nil) != (errCut == nil) {
				t.Fatalf("whole: %v, %v; cut: %v, %v", whole, errWhole, cut, errCut)
			}
		}
	})
}
