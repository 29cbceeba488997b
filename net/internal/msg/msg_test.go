package msg

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"hash/crc32"
	"strings"
	"testing"

	"github.com/px64/px64/world"
)

func TestPasswordVectors(t *testing.T) {
	var challenge Challenge
	for i := range challenge {
		challenge[i] = byte(i)
	}
	for password, want := range map[string]string{
		"a":          "faf160483d12b659e5e1116f4a61dcf6c515a5028080189b8d050e8151861067",
		"watermelon": "4252379d970fe581b1e83d6fabb4f85260a6156d9196fc29709fbe4d12947567",
	} {
		answer := challenge.Answer(password)
		if got := hex.EncodeToString(answer[:]); got != want {
			t.Errorf("%q gives %s, want %s", password, got, want)
		}
	}
}

func TestCapabilitiesOfALogin(t *testing.T) {
	for login, want := range map[Login]Capabilities{
		{Version: 1, Auth: "px64 pace"}:        0,
		{Version: 2}:                           Version2Capabilities,
		{Version: 2, Auth: "pace"}:             Version2Capabilities,
		{Version: 2, Auth: "px64"}:             Version2Capabilities | Extensions,
		{Version: 2, Auth: "px64 future pace"}: Version2Capabilities | Extensions | Pace,
	} {
		if got := login.Capabilities(); got != want {
			t.Errorf("%+v has %b, want %b", login, got, want)
		}
	}
}

func TestTheTableOfCapabilitiesFitsTheWire(t *testing.T) {
	if offer := AllCapabilities.Offer(); len(offer) > MaxText {
		t.Errorf("the offer %q is too long for a login", offer)
	}
	all := baseMessages()
	for _, row := range negotiated {
		all = append(all, row.messages...)
	}
	seen := map[string]bool{}
	for _, e := range all {
		if seen[e.name] {
			t.Errorf("two messages are named %q", e.name)
		}
		seen[e.name] = true
	}
}

func TestDecodingExtensions(t *testing.T) {
	const pause = "\x05pause\x01"
	for _, c := range []struct {
		can        Capabilities
		from       Sender
		data, want string // want is part of the error, or "" for none
	}{
		{AllCapabilities, FromClient, pause + "a later field", ""},
		{Extensions, FromClient, pause, `"pause" was not agreed`},
		{AllCapabilities, FromServer, pause, `"pause" was not agreed`},
		{AllCapabilities, FromClient, "\x05pause", "ends too soon"},
		{AllCapabilities, FromClient, pause + strings.Repeat("x", MaxExtension), "the limit is 1024"},
	} {
		p, err := c.can.Decode(c.from, 7, []byte(c.data))
		if c.want == "" && p != (Packet{Stamp: 7, Command: world.Pause{Paused: true}}) || !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%.20q gave %+v and %v, want %q", c.data, p, err, c.want)
		}
	}
}

func TestSumCoversPlaceAndContents(t *testing.T) {
	chunk := new(world.Chunk)
	chunk.Set(world.Pt(3, 5), world.Cell{Block: world.Wirium, Param: 9, Face: world.Look{Char: 197, Color: 6}})
	want := crc32.ChecksumIEEE([]byte{3, 5, 2, 9, 0, 197, 0, 6, 0, 0, 0, 0})
	if got := Sum(chunk); got != want {
		t.Errorf("got %08x, want %08x", got, want)
	}
}

// FuzzExtension checks that a message that can be read is the same after it has been written again.
func FuzzExtension(f *testing.F) {
	all := baseMessages()
	for _, row := range negotiated {
		all = append(all, row.messages...)
	}
	for _, m := range all {
		f.Add(m.from == FromServer, []byte(append(*new(Fields).Text(m.name), make([]byte, 48)...)))
	}
	f.Fuzz(func(t *testing.T, fromServer bool, data []byte) {
		from := FromClient
		if fromServer {
			from = FromServer
		}
		p, err := AllCapabilities.Decode(from, 0, data)
		if err != nil || p.Empty() {
			return
		}
		written := AllCapabilities.Encode(p)
		again, err := AllCapabilities.Decode(from, 0, written)
		if err != nil || !bytes.Equal(AllCapabilities.Encode(again), written) {
			t.Fatalf("%+v is written as %x, and read again as %+v, %v", p, written, again, err)
		}
	})
}
