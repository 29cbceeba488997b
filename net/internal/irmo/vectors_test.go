package irmo

import (
	"bytes"
	"reflect"
	"strings"
	"testing"
)

// The bytes in this file follow from the format's description, not from this
// package. The hash and the checksums were computed with zlib's crc32.

func wantBytes(t *testing.T, what string, got []byte, want string) {
	t.Helper()
	if !bytes.Equal(got, unhex(want)) {
		t.Errorf("%s:\n got % x\nwant % x", what, got, unhex(want))
	}
}

func TestHandshakeVectors(t *testing.T) {
	c := Dial(Config{Client: &Universe{}, Server: testUniverse, VHost: "toys"})
	syn := only(t, c.Transmit(epoch))
	wantBytes(t, "SYN", syn, "0001 00000000 5698d4d6 746f797300")

	refusal, _ := NewAcceptor(epoch, config, [32]byte{}).Receive(epoch, clientAddr, syn)
	wantBytes(t, "refusal", refusal, "0005")

	c.Receive(epoch, unhex("0003 0102030405060708"))
	wantBytes(t, "echo", only(t, c.Transmit(epoch)), "0003 0102030405060708")
}

func TestPacketVectors(t *testing.T) {
	c, s := pair()
	now := epoch
	exchange := func(what string, from, to *Conn, want string) {
		t.Helper()
		now = now.Add(tick)
		wantBytes(t, what, only(t, from.Transmit(now)), want)
		to.Receive(now, unhex(want))
	}
	c.Call(count, Int(7))
	c.Close()
	exchange("atoms", c, s, "000a 0000 0000 80 00 00000007 9aa62418")
	exchange("ACK", s, c, "0002 0001 0000 c93478a1")
	exchange("FIN", c, s, "0004 0000 0001 b44eed28")
	exchange("FIN ACK", s, c, "0006 0001 0000 3cb4de61")
	exchange("last FIN ACK", c, s, "0006 0000 0001 ce8ebe48")
	if !c.Done() || !s.Done() {
		t.Errorf("done: the client %v, the server %v", c.Done(), s.Done())
	}

	c, _ = pair()
	c.inbox.next, c.window.base = 0x10002, 0x2ffff
	c.Call(count, Int(7))
	wantBytes(t, "after the wrap", only(t, c.Transmit(epoch)), "000a 0002 ffff 80 00 00000007 d57a7e87")
}

func TestAtomVectors(t *testing.T) {
	type values = []Value
	full := values{Int(0x11), Int(0x2233), Int(0x44556677), Text("hi")}
	changed := values{Int(0x11), Int(0xfffe), Int(0x44556677), Text("")}
	ends := values{0: Int(1), 9: Int(2)}

	steps := []struct {
		name string
		do   func(*Conn)
		runs string
		want []Atom
	}{
		{"NEW, and CHANGE of each type", func(c *Conn) { c.Put(0x0102, thing, full...) },
			"20 0102 00  40 00 0102 0f 11 2233 44556677 686900",
			[]Atom{{Kind: New, ID: 0x0102}, {Kind: Change, ID: 0x0102, Changed: 0x0f, Values: full}}},
		{"two changes merged", func(c *Conn) {
			c.Put(0x0102, thing, Int(0x11), Int(5), Int(0x44556677), Text(""))
			c.Put(0x0102, thing, changed...)
		}, "40 00 0102 0a fffe 00", []Atom{{Kind: Change, ID: 0x0102, Changed: 0x0a, Values: changed}}},
		{"a bitfield of two bytes", func(c *Conn) { c.Put(3, wide, ends...) },
			"20 0003 01  40 01 0003 0102 01 02",
			[]Atom{{Kind: New, Class: wide, ID: 3}, {Kind: Change, Class: wide, ID: 3, Changed: 0x201, Values: ends}}},
		{"DESTROY, which nullifies a queued change", func(c *Conn) {
			c.Put(0x0102, thing, full...)
			c.Destroy(0x0102)
			c.Destroy(3)
		}, "61 0102 0003", []Atom{{Kind: Destroy, ID: 0x0102}, {Kind: Destroy, ID: 3}}},
		{"METHOD with bytes", func(c *Conn) { c.Call(blob, Text("a\x00b")) },
			"80 01 0003 610062", []Atom{{Kind: Call, Method: blob, Values: values{Text("a\x00b")}}}},
	}
	c, s := pair()
	for _, step := range steps {
		step.do(c)
		datagram := only(t, c.Transmit(epoch))
		wantBytes(t, step.name, runsOf(datagram), step.runs)
		got := s.Receive(epoch, datagram)
		for i := range got {
			got[i].size = 0
		}
		if !reflect.DeepEqual(got, step.want) {
			t.Errorf("%s:\n got %v\nwant %v", step.name, got, step.want)
		}
		c.Receive(epoch, only(t, s.Transmit(epoch.Add(tick))))
	}
}

func runsOf(datagram []byte) []byte { return datagram[headerSize : len(datagram)-checksumSize] }

func TestRunsEndAt32(t *testing.T) {
	c, _ := pair()
	for range 33 {
		c.Call(blob, Text(""))
	}
	wantBytes(t, "33 calls", runsOf(only(t, c.Transmit(epoch))), "9f"+strings.Repeat("010000", 32)+"80 010000")
}

func TestChangeInTheWindowGoesOutAsNull(t *testing.T) {
	c, s := pair()
	c.Put(9, thing, Int(1), Int(0), Int(0), Text(""))
	wantBytes(t, "the lost datagram", runsOf(only(t, c.Transmit(epoch))), "20 0009 00  40 00 0009 01 01")
	c.Destroy(9)
	datagram := only(t, c.Transmit(epoch))
	wantBytes(t, "the next", runsOf(datagram), "20 0009 00  00  60 0009")
	if got := s.Receive(epoch, datagram); len(got) != 2 || s.inbox.next != 3 {
		t.Errorf("delivered %v and reached position %d, want two atoms and position 3", got, s.inbox.next)
	}
}
