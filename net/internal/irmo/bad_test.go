package irmo

import (
	"bytes"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/px64/px64/internal/binread"
)

func TestBadDatagramsChangeNothing(t *testing.T) {
	c, _ := pair()
	outsider, _ := pair()
	outsider.secret[7]++
	_, sameSide := pair()
	const call = "80 00 00000007"
	atoms := func(ack, pos uint64, runs string) []byte {
		return forge(c, header{flagACK | flagAtoms, ack, pos}, unhex(runs))
	}
	garbage, outside := Drops{Garbage: 1}, Drops{OutOfWindow: 1}
	good := atoms(0, 0, call)

	for name, bad := range map[string]struct {
		datagram []byte
		want     Drops
	}{
		"empty":                {nil, garbage},
		"cut short":            {good[:len(good)-1], garbage},
		"FIN with no secret":   {unhex("0004"), garbage},
		"FIN from an outsider": {outsider.headerOnly(flagFIN), garbage},
		"FIN bounced back":     {sameSide.headerOnly(flagFIN), garbage},
		"an outsider's atoms":  {forge(outsider, header{flagAtoms, 0, 0}, unhex(call)), garbage},
		"unknown flag":         {c.headerOnly(flagACK | 16), garbage},
		"half an atom":         {atoms(0, 0, call+"80 00 0000"), garbage},
		"short run":            {atoms(0, 0, "81 00 00000007"), garbage},
		"unknown atom type":    {atoms(0, 0, call+"a0"), garbage},
		"unknown method":       {atoms(0, 0, call+"80 02"), garbage},
		"unknown class":        {atoms(0, 0, call+"20 0001 02"), garbage},
		"unknown variable":     {atoms(0, 0, "20 0001 00 40 00 0001 10"), garbage},
		"endless string":       {atoms(0, 0, "20 0001 00 40 00 0001 08 6869"), garbage},
		"too many atoms":       {atoms(0, 0, strings.Repeat("1f", 129)), garbage},
		"too long":             {atoms(0, 0, strings.Repeat("00", MaxDatagram)), garbage},
		"too far ahead":        {atoms(0, maxWindow, call), outside},
		"before the start":     {atoms(0, 1<<64-1, call+call), outside},
		"ack of the unsent":    {atoms(1, 0, call), outside},
		"late refusal":         {unhex("0005"), Drops{Replayed: 1}},
		"late SYN":             {config.syn(), Drops{Replayed: 1}},
	} {
		_, s := pair()
		got := s.Receive(epoch, bad.datagram)
		if len(got) > 0 || s.drops != bad.want || s.Err() != nil || len(s.Transmit(epoch)) > 0 {
			t.Errorf("%s: delivered %v, dropped %+v, error %v", name, got, s.drops, s.Err())
		}
		if got := s.Receive(epoch, good); len(got) != 1 {
			t.Errorf("%s: a good datagram then delivers %v", name, got)
		}
	}
}

func TestImpossibleAtomRejectsItsWholePacket(t *testing.T) {
	for runs, want := range map[string]string{
		"20 0001 00":      "made twice",
		"60 0002":         "no object 2",
		"61 0001 0001":    "no object 1",
		"40 01 0001 0000": "class 0, not 1",
	} {
		c, s := pair()
		got := s.Receive(epoch, forge(c, header{flags: flagAtoms}, unhex("20 0001 00"+runs)))
		if len(got) > 0 || len(s.inbox.objects) > 0 || s.Err() == nil || !strings.Contains(s.Err().Error(), want) {
			t.Errorf("%s: delivered %v with the error %v, want %q", runs, got, s.Err(), want)
		}
	}
}

func TestReplayDeliversNothingAndKeepsNothingAlive(t *testing.T) {
	c, s := pair()
	c.Call(count, Int(7))
	datagram := only(t, c.Transmit(epoch))
	for at := time.Duration(0); at < timeout; at += time.Second {
		s.Receive(epoch.Add(at), datagram)
	}
	if got := s.Receive(epoch.Add(timeout-1), datagram); len(got) > 0 || s.drops.Replayed != 10 {
		t.Errorf("delivered %v, dropped %+v", got, s.drops)
	}
	s.inbox.next = 1 << 16 // where the same 16 bits are due again
	if got := s.Receive(epoch.Add(timeout-1), datagram); len(got) > 0 {
		t.Errorf("after the wrap, delivered %v", got)
	}
	if s.Transmit(epoch.Add(timeout)); s.Err() != ErrTimeout {
		t.Errorf("got %v, want a time-out", s.Err())
	}
}

func TestReorderBufferIsBounded(t *testing.T) {
	c, s := pair()
	piece := append(unhex("80 01 0400"), make([]byte, 0x400)...)
	for pos := range uint64(1000) {
		s.Receive(epoch, forge(c, header{flagAtoms, 0, pos + 1}, piece))
	}
	held := len(s.inbox.early)
	if held*0x400 > maxEarly || held+s.drops.OutOfWindow != 1000 {
		t.Fatalf("held %d, dropped %+v", held, s.drops)
	}
	if got := s.Receive(epoch, forge(c, header{flags: flagAtoms}, piece)); len(got) != held+1 || s.inbox.earlyBytes != 0 {
		t.Errorf("filling the gap delivers %d of %d and leaves %d bytes", len(got), held+1, s.inbox.earlyBytes)
	}
}

func TestCookieWorksOnceFromOneAddressForAWhile(t *testing.T) {
	a := NewAcceptor(epoch, config, [32]byte{1})
	echo, _ := a.Receive(epoch, clientAddr, config.syn())
	if _, conn := a.Receive(epoch, netip.AddrPortFrom(clientAddr.Addr(), 5001), echo); conn != nil {
		t.Error("it works from another port")
	}
	for _, late := range []time.Duration{cookieLife, cookieUnit << 16} {
		if _, conn := a.Receive(epoch.Add(late), clientAddr, echo); conn != nil {
			t.Errorf("it works %v later", late)
		}
	}
	if len(a.used) > 0 {
		t.Error("the acceptor remembers a sender that has proved nothing")
	}
	if _, conn := a.Receive(epoch.Add(timeout), clientAddr, echo); conn == nil {
		t.Error("it does not work")
	}
	if _, conn := a.Receive(epoch.Add(timeout), clientAddr, echo); conn != nil {
		t.Error("it works twice")
	}
	if want := (Drops{Garbage: 2, Replayed: 2}); a.drops != want {
		t.Errorf("dropped %+v, want %+v", a.drops, want)
	}
}

func FuzzAcceptor(f *testing.F) {
	f.Add(config.syn())
	f.Add(unhex("0001 00000000 00000000 00"))
	f.Add(unhex("0003 0102030405060708"))
	f.Fuzz(func(t *testing.T, datagram []byte) {
		a := NewAcceptor(epoch, config, [32]byte{1})
		answer, conn := a.Receive(epoch, clientAddr, datagram)
		if len(answer) > len(datagram) || conn != nil || len(a.used) > 0 {
			t.Errorf("answered %x, admitted %v", answer, conn != nil)
		}
		if answer == nil && a.drops == (Drops{}) {
			t.Error("dropped and not counted")
		}
		Dial(config).Receive(epoch, datagram)
	})
}

// FuzzConn cuts its input into packets and gives each a right checksum, so that it is parsed.
func FuzzConn(f *testing.F) {
	const separator = "\xff\xfe"
	f.Add(unhex("0a 00 02 60 0102 fffe 0a 01 00 20 0102 00 40 00 0102 0f 11 2233 44556677 686900"))
	f.Add(unhex("08 00 00 03 81 01 0003 610062 00 00000007 fffe 04 00 00 fffe 06 00 00"))
	f.Fuzz(func(t *testing.T, input []byte) {
		c, s := pair()
		now := epoch
		for packet := range bytes.SplitSeq(input, []byte(separator)) {
			s.Call(count, Int(1))
			r := binread.BigEndian(packet)
			h := header{flags(r.U8()), r.Uint(1), r.Uint(1)}
			next, base, drops := s.inbox.next, s.window.base, s.drops
			got := append(s.Receive(now, packet), s.Receive(now, forge(c, h, r.Rest()))...)
			dropped := s.drops.Garbage+s.drops.OutOfWindow-drops.Garbage-drops.OutOfWindow == 2
			if dropped && (len(got) > 0 || s.inbox.next != next || s.window.base != base) {
				t.Fatal("a dropped datagram had an effect")
			}
			now = now.Add(tick)
			s.Transmit(now)
		}
	})
}

// A run of 32 null atoms is one byte, and nothing above this package hears of them.
func TestAFloodOfAtomsIsNotRead(t *testing.T) {
	for name, runs := range map[string]int{"replayed": maxWindow / maxRun, "too many": MaxAtom} {
		c, s := pair()
		flood := forge(c, header{flags: flagAtoms}, bytes.Repeat([]byte{maxRun - 1}, runs))
		for range 100 {
			s.Receive(epoch, flood)
		}
		if read := 100 - s.drops.OutOfWindow; read > 5 {
			t.Errorf("%s: read %d datagrams of %d atoms in no time", name, read, maxWindow)
		}
		call := forge(c, header{flags: flagAtoms, pos: s.inbox.next}, unhex("80 00 00000007"))
		if got := s.Receive(epoch.Add(time.Second), call); len(got) != 1 {
			t.Errorf("%s: a second later, a call delivers %v", name, got)
		}
	}
}
