package nettest

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// A plainClient is someone else's version 1 client, which simulates nothing.
type plainClient struct {
	host     *host.Host
	peer     *host.Peer
	received []msg.Packet
}

func (s *plainClient) Backlog() int { return 0 }
func (s *plainClient) Close()       {}
func (s *plainClient) Send(p msg.Packet) {
	switch p.Body.(type) {
	case msg.Time, msg.Ping:
	default:
		p.Stamp = 0
		s.received = append(s.received, p)
	}
}

func plainClients(m *Memory) (h *host.Host, a, b *plainClient) {
	h = host.New(host.Config{Store: m})
	a, b = &plainClient{host: h}, &plainClient{host: h}
	for name, s := range []*plainClient{a, b} {
		s.peer = h.Connect(s, host.Origin{})
		s.peer.Receive(msg.Packet{Body: msg.Login{Name: string(rune('a' + name)), Version: msg.Version1}})
	}
	tick(h, 2)
	a.received, b.received = nil, nil
	return h, a, b
}

func tick(h *host.Host, n int) {
	for range n {
		h.Tick()
	}
}

func (s *plainClient) send(late int, p msg.Packet) {
	p.Stamp = uint8(int(s.host.Now()) - late)
	s.peer.Receive(p)
}

func (s *plainClient) expect(t *testing.T, want ...msg.Packet) {
	t.Helper()
	if !reflect.DeepEqual(s.received, want) {
		t.Errorf("%s received %+v, want %+v", s.peer.Name(), s.received, want)
	}
	s.received = nil
}

func (s *plainClient) kickedFor(words string) bool {
	return slices.ContainsFunc(s.received, func(p msg.Packet) bool {
		kick, ok := p.Body.(msg.Kick)
		return ok && strings.Contains(kick.Reason, words)
	})
}

func TestCommandsGoToOthersOnly(t *testing.T) {
	h, a, b := plainClients(new(Memory))
	step, wall := world.Move{Dir: world.East}, build(2, 0, world.Wall)
	a.send(0, msg.Packet{Command: step})
	a.send(0, msg.Packet{Command: wall})
	tick(h, 1)
	a.expect(t)
	b.expect(t, msg.Packet{Input: engine.Act{Actor: 1, Command: step}}, msg.Packet{Input: engine.Act{Actor: 1, Command: wall}})

	a.send(0, msg.Packet{Command: step})
	tick(h, 1)
	b.expect(t, msg.Packet{Input: engine.Act{Actor: 1, Command: step}}, msg.Packet{Input: engine.MoveObject{ID: 1, To: world.Pt(1, 0)}})
}

func TestStamps(t *testing.T) {
	for late, kicked := range map[int]bool{0: false, 0x7F: false, 0x80: true, 0xBF: true, 0xC0: false, 0xFF: false} {
		_, a, _ := plainClients(new(Memory))
		if a.send(late, msg.Packet{Body: msg.Pong{}}); a.kickedFor("lag") != kicked {
			t.Errorf("a stamp %#x late: received %+v", late, a.received)
		}
	}
	h, a, b := plainClients(new(Memory))
	a.send(-10, msg.Packet{Command: world.Move{}})
	tick(h, 10)
	b.expect(t)
	tick(h, 1)
	b.expect(t, msg.Packet{Input: engine.Act{Actor: 1, Command: world.Move{}}})
}

func TestEarlyChatWaitsForItsTick(t *testing.T) {
	h, a, b := plainClients(new(Memory))
	a.send(-10, msg.Packet{Command: world.Say{Text: "hi"}})
	tick(h, 9)
	b.expect(t)
	tick(h, 1)
	b.expect(t, msg.Packet{Body: msg.Chat{From: 1, Text: "hi"}})
}

func TestAnUnansweredPingKicks(t *testing.T) {
	h, a, b := plainClients(new(Memory))
	for range 7 {
		tick(h, world.TicksPerSecond)
		b.send(0, msg.Packet{Body: msg.Pong{}})
	}
	if !a.kickedFor("ping") {
		t.Errorf("a received %+v", a.received)
	}
	b.expect(t, msg.Packet{Input: engine.RemoveObject{ID: 1}})
}

func TestResync(t *testing.T) {
	h, a, b := plainClients(new(Memory))
	for range 2 { // the second time, it is there already
		a.send(0, msg.Packet{Body: msg.Resync{X: 4, Y: -4}})
		tick(h, 1)
		b.expect(t, msg.Packet{Input: engine.MoveObject{ID: 1, To: world.Pt(4, -4)}})
	}
	a.send(0, msg.Packet{Body: msg.Resync{X: 9, Y: -4}})
	if tick(h, 1); !a.kickedFor("Out of step") {
		t.Errorf("a received %+v", a.received)
	}
}

func TestBorderCellsComeAsParameters(t *testing.T) {
	m := new(Memory)
	for x, b := range map[int]world.Block{127: world.Wirium, 128: world.PNAND, 129: world.Wall} {
		m.Set(world.Pt(x, 5), world.Cell{}.With(b, world.Look{Char: 27, Color: 6}))
	}
	h, a, _ := plainClients(m)
	tick(h, 1)
	charged := msg.Packet{Input: engine.SetParam{At: world.Pt(127, 5), Param: 14}}
	a.expect(t, charged)
	tick(h, 2) // the charge is steady, but a client that cannot see its source would let it drain
	a.expect(t, charged, charged)
}

func TestATakenNameComesBackAsItWas(t *testing.T) {
	h, a, b := plainClients(new(Memory))
	a.send(0, msg.Packet{Command: world.Dress{Name: "B"}})
	tick(h, 1)
	self, _ := h.World().Object(1)
	self.ID = world.Self
	if !slices.Contains(a.received, msg.Packet{Input: engine.PutObject{Object: self}}) || self.Name != "a" {
		t.Errorf("a received %+v", a.received)
	}
	b.expect(t)
}
