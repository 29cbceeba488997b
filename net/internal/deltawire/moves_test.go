package deltawire

import (
	"bytes"
	"reflect"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/px64/px64/internal/seeded"
	"github.com/px64/px64/net/internal/irmo"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

func moved(stamp uint8, id world.ID, d world.Dir) msg.Packet {
	return msg.Packet{Stamp: stamp, Input: engine.Act{Actor: id, Command: world.Move{Dir: d}}}
}

// sendAfterLogin returns what a client that made an offer gets of some packets.
func sendAfterLogin(t testing.TB, offer string, packets []msg.Packet) (got []msg.Packet, runs []byte, err error) {
	c, s := connect(t)
	c.Send(msg.Packet{Body: msg.Login{Auth: offer, Version: msg.Version2}})
	deliver(c, s)
	for _, p := range packets {
		s.Send(p)
	}
	return deliver(s, c)
}

func TestMovesVector(t *testing.T) {
	packets := []msg.Packet{
		moved(7, 0x0102, world.East), {Stamp: 7, Body: msg.Ack{Seq: 0x0304}}, moved(8, 0x3BFF, world.South), moved(8, 0x3C00, world.North),
	}
	for offer, want := range map[string]string{
		"px64 moves": "80 18 07 000c 0409 f50304 f408 efff f23c00",
		"":           "83 0c07010201 06070304 0c083bff03 0c083c0002", // as the first release needs
	} {
		got, runs, err := sendAfterLogin(t, offer, packets)
		if !bytes.Equal(runs, unhex(want)) || err != nil || !reflect.DeepEqual(got, packets) {
			t.Errorf("after the offer %q: sent % x, which arrives as %v, %v", offer, runs, got, err)
		}
	}
}

func TestMovesKeepTheirOrderAmongOtherPackets(t *testing.T) {
	seeded.Check(t, 30, func(r *rapid.T) {
		var packets []msg.Packet
		for _, n := range rapid.SliceOfN(rapid.Uint32(), 150, 400).Draw(r, "packets") {
			switch stamp := uint8(n >> 16); n % 199 {
			case 7:
				packets = append(packets, msg.Packet{Stamp: stamp, Body: msg.Time{}})
			case 8, 9, 10:
				packets = append(packets, msg.Packet{Stamp: stamp, Body: msg.Ack{Seq: uint16(n)}})
			default:
				packets = append(packets, moved(stamp, world.ID(n), world.Dir(n%4)))
			}
		}
		if got, _, err := sendAfterLogin(t, "px64 moves", packets); err != nil || !reflect.DeepEqual(got, packets) {
			r.Fatalf("got %v, %v", got, err)
		}
	})
}

func TestAClientInACrowdSendsFewerDatagrams(t *testing.T) {
	for others, want := range map[int]int{100: 30, 127: 15, 400: 10} {
		c, s := connect(t)
		for id := range world.ID(others) {
			s.Send(msg.Packet{Body: msg.RosterUpdate{ID: id + 1}})
		}
		deliver(s, c)
		datagrams, steps := 0, 0
		for tick := range time.Duration(world.TicksPerSecond + 1) {
			now := epoch.Add(time.Second + tick*msg.TickTime)
			c.Send(msg.Packet{Command: world.Move{}})
			sent, _ := c.Transmit(now)
			for _, d := range sent {
				got, _ := s.Receive(now, d)
				datagrams, steps = datagrams+1, steps+len(got)
			}
			acks, _ := s.Transmit(now.Add(1))
			for _, d := range acks {
				c.Receive(now.Add(1), d)
			}
		}
		if datagrams != want+1 || steps != world.TicksPerSecond+1 {
			t.Errorf("among %d others, %d steps arrived in %d datagrams", others, steps, datagrams)
		}
	}
}

// Whatever entries can be read are read the same once they have been written again.
func FuzzMoves(f *testing.F) {
	for _, seed := range []string{"0409 f50304 f408 efff f23c00", "04", "f6", "f503"} {
		f.Add(unhex(seed))
	}
	read := func(stamp uint8, data []byte) ([]msg.Packet, error) {
		r := reader{stamp: stamp, values: []irmo.Value{irmo.Text(string(data))}}
		r.moves()
		return r.packets, r.err
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		packets, err := read(0, data)
		if err != nil || len(packets) == 0 || len(packets) >= maxMoves {
			return
		}
		var s Server
		for _, p := range packets {
			s.addMoves(p)
		}
		if again, err := read(packets[0].Stamp, appendMoves(nil, s.moves)); err != nil || !reflect.DeepEqual(again, packets) {
			t.Errorf("%v came back as %v, %v", packets, again, err)
		}
	})
}
