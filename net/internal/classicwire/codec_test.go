package classicwire

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/px64/px64/world"
)

// captured returns what one end wrote in a recording of the original server.
func captured(t testing.TB, name, from string) (stream []byte) {
	t.Helper()
	data, err := os.ReadFile("testdata/" + name + ".jsonl")
	if err != nil {
		t.Fatal(err)
	}
	for line := range bytes.Lines(data) {
		var read struct{ From, Hex string }
		if err := json.Unmarshal(line, &read); err != nil {
			t.Fatal(err)
		}
		if read.From == from {
			stream = append(stream, unhex(t, read.Hex)...)
		}
	}
	return stream
}

func unhex(t testing.TB, s string) []byte {
	t.Helper()
	data, err := hex.DecodeString(strings.ReplaceAll(s, " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// drain returns the whole packets that d holds.
func drain(d *decoder) (packets []packet, err error) {
	for {
		p, err := d.next()
		if p == nil {
			return packets, err
		}
		packets = append(packets, p)
	}
}

func decodeAll(t testing.TB, from *packetTable, stream []byte) []packet {
	t.Helper()
	d := decoder{table: from, rest: stream}
	packets, err := drain(&d)
	if err != nil || len(d.rest) > 0 {
		t.Fatalf("after %d packets: %v, with %d bytes left", len(packets), err, len(d.rest))
	}
	return packets
}

func TestPacketsOnTheWire(t *testing.T) {
	at, look, west := world.Pt(1, -2), world.Look{Char: 'A', Color: 0x1E}, world.West.Offset()
	const xy = " 00000001 fffffffe "
	wall := world.Place{At: at, Block: world.Wall, Look: look}
	key := "07" + strings.Repeat("00", 31)
	for from, cases := range map[*packetTable]map[string]packet{
		fromClient: {
			"0f 02 6162 007f 0000010d 411e": &login{"ab", 269, look},
			"10" + xy:                       &wantChunk{world.ChunkPos(at)},
			"23 01fe":                       &slide{at},
			"25":                            &respawn{},
			"28" + xy:                       &here{at},
			"2a":                            &leave{},
			"2e":                            &step{dir: world.North},
			"30" + xy + "01 411e":           &place{wall},
			"40 02 6869":                    &say{"hi"},
			"51" + key:                      &answer{passwordData{7}},
			"70" + xy + "04":                &shoot{at, 4},
			"e0 ff00":                       &push{west},
			"f0":                            &ping{},
			"f1":                            &pong{},
		},
		fromServer: {
			"00":                         &padding{},
			"01" + xy + "02 6162 002a":   &welcome{at, "ab", 42},
			"11 01" + xy + "00000100":    &chunkStart{1, world.ChunkPos(at), 256},
			"12 0002 0708":               &chunkData{[]byte{7, 8}},
			"13":                         &chunkEnd{},
			"20 03 01 62" + xy + "411e":  &spawned{3, "b", at, look},
			"21 03 01fe":                 &slid{3, at},
			"22 03":                      &despawned{3},
			"24 ff" + xy:                 &teleported{selfID, at},
			"26 03 01 63":                &renamed{3, "c"},
			"28 002a":                    &operator{42},
			"2a" + xy:                    &switched{at, false},
			"2b" + xy:                    &switched{at, true},
			"2f 03":                      &stepped{3, world.South},
			"31 03" + xy + "01 411e":     &placed{3, wall},
			"32 03" + xy + "ff00 411e":   &pushed{3, at, west, look},
			"33" + xy + "01 411e":        &changed{wall},
			"34" + xy:                    &cleared{at},
			"41 03 02 6869":              &chat{3, "hi"},
			"50" + key:                   &challenge{passwordData{7}},
			"60 01fe 72":                 &note{at, 114},
			"70" + xy + "02":             &bullet{at, 2},
			"80" + xy:                    &newMap{at},
			"81":                         &sight{},
			"82":                         &sight{limited: true},
			"91 04":                      &health{4},
			"92 01":                      &pvp{1},
			"e1" + xy + "0003 0001 ff00": &shifted{at, west, 3, 1, false},
			"e2" + xy + "0003 0001 ff00": &shifted{at, west, 3, 1, true},
			"f5 02 6e6f":                 &kick{"no"},
		},
	} {
		for wire, want := range cases {
			data := unhex(t, wire)
			if got := encode(nil, want); !bytes.Equal(got, data) {
				t.Errorf("%#v is written as %x, want %x", want, got, data)
			}
			if got := decodeAll(t, from, data); !reflect.DeepEqual(got, []packet{want}) {
				t.Errorf("%x is read as %#v, want %#v", data, got, want)
			}
			if p, err := (&decoder{from, data[:len(data)-1]}).next(); p != nil || err != nil {
				t.Errorf("%x without its last byte is read as %#v, %v", data, p, err)
			}
		}
	}
}

func TestCapturesSurviveARoundTrip(t *testing.T) {
	for _, name := range []string{"tour", "password"} {
		for end, from := range map[string]*packetTable{"client": fromClient, "server": fromServer} {
			stream := captured(t, name, end)
			if got := encode(nil, decodeAll(t, from, stream)...); len(got) == 0 || !bytes.Equal(got, stream) {
				t.Errorf("what the %s wrote in %s is written back differently", end, name)
			}
		}
	}
}

func TestBothPasswordAnswers(t *testing.T) {
	asked := decodeAll(t, fromServer, captured(t, "password", "server"))[1].(*challenge).data
	given := decodeAll(t, fromClient, captured(t, "password", "client"))[1].(*answer).data
	if asked.solve("secret") != given {
		t.Errorf("the answer is %x, want the recorded %x", asked.solve("secret"), given)
	}
	original := asked.solveAsOriginal("secret")
	if want := byte(0x91-'s') ^ 's'; original[0] != want {
		t.Errorf("the original client's answer starts with %#x, want %#x", original[0], want)
	}
	for _, reply := range []passwordData{given, original} {
		if !asked.solvedBy(reply, "secret") || asked.solvedBy(reply, "secreT") {
			t.Errorf("%x must answer the right password alone", reply)
		}
	}
}

// FuzzDecoder checks that where a stream is cut makes no difference to its packets.
func FuzzDecoder(f *testing.F) {
	f.Add(captured(f, "tour", "server")[:900], uint(17), true)
	f.Add(captured(f, "password", "client"), uint(5), false)
	f.Fuzz(func(t *testing.T, stream []byte, cut uint, server bool) {
		from := map[bool]*packetTable{true: fromServer, false: fromClient}[server]
		want, _ := drain(&decoder{from, stream})
		cut %= uint(len(stream) + 1)
		d := decoder{table: from}
		d.feed(stream[:cut])
		got, _ := drain(&d)
		d.feed(stream[cut:])
		more, _ := drain(&d)
		if got = append(got, more...); !bytes.Equal(encode(nil, got...), encode(nil, want...)) {
			t.Fatalf("cut at %d, the stream gives %d packets, and whole it gives %d", cut, len(got), len(want))
		}
	})
}
