package host_test

import (
	"bytes"
	"log/slog"
	"net/netip"
	"strings"
	"testing"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/nettest"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

const second = world.TicksPerSecond

// A rig is a host whose clients are scripted packet by packet.
type rig struct {
	*host.Host
	t       testing.TB
	config  host.Config
	log     bytes.Buffer
	clients []*client
}

func newRig(t testing.TB, config host.Config) *rig {
	r := &rig{t: t}
	if config.Store == nil {
		config.Store = new(nettest.Memory)
	}
	config.Log = slog.New(slog.NewTextHandler(&r.log, &slog.HandlerOptions{Level: slog.LevelDebug}))
	r.Host, r.config = host.New(config), config
	return r
}

// restart returns a new host of the same world.
func (r *rig) restart() *rig {
	r.Close("Restarting.")
	return newRig(r.t, r.config)
}

// run lets ticks pass, with every client answering its pings.
func (r *rig) run(ticks int) {
	for range ticks {
		r.Tick()
		for _, c := range r.clients {
			if c.pinged && !c.ignoresPings {
				c.pinged = false
				c.send(msg.Pong{})
			}
		}
	}
}

func (r *rig) cell(at world.Point) world.Cell {
	chunk, err := r.Chunk(at.Chunk())
	if err != nil {
		r.t.Fatal(err)
	}
	return chunk.Cell(at)
}

// A client is a link that keeps what it is sent.
type client struct {
	*host.Peer
	rig          *rig
	got          []msg.Packet
	pinged       bool
	ignoresPings bool // it answers no ping
	backlog      int
	closed       bool
}

func (c *client) Backlog() int { return c.backlog }
func (c *client) Close()       { c.closed = true }

func (c *client) Send(p msg.Packet) {
	if _, ping := p.Body.(msg.Ping); ping {
		c.pinged = true
	}
	c.got = append(c.got, p)
}

// The addresses are from the ranges kept for documentation. Nothing connects to them.
const (
	here      = "127.0.0.1"
	elsewhere = "192.0.2.1"
	faraway   = "198.51.100.1"
)

func (r *rig) connect(origin host.Origin) *client {
	c := &client{rig: r}
	c.Peer = r.Connect(c, origin)
	r.clients = append(r.clients, c)
	return c
}

func from(addr string) host.Origin {
	return host.Origin{Addr: netip.AddrPortFrom(netip.MustParseAddr(addr), 4000)}
}

func (r *rig) logIn(name string, origin host.Origin) *client {
	c := r.connect(origin)
	c.send(msg.Login{Name: name, Version: msg.Version2})
	return c
}

// join logs in, and lets the first chunks arrive.
func (r *rig) join(name, addr string) *client {
	defer r.run(3)
	return r.logIn(name, from(addr))
}

func (r *rig) joinAsOwner(name string) *client {
	defer r.run(3)
	return r.logIn(name, host.Origin{Owner: true})
}

func (c *client) send(body msg.Body) { c.Receive(msg.Packet{Stamp: uint8(c.rig.Now()), Body: body}) }

func (c *client) do(commands ...world.Command) {
	for _, command := range commands {
		c.Receive(msg.Packet{Stamp: uint8(c.rig.Now()), Command: command})
	}
}

// say sends a line, and returns the chat that comes of it.
func (c *client) say(line string) string {
	c.got = nil
	c.do(world.Say{Text: line})
	c.rig.run(3)
	return c.chat()
}

func (c *client) chat() string {
	var lines []string
	for _, line := range received[msg.Chat](c) {
		lines = append(lines, line.Text)
	}
	return strings.Join(lines, "\n")
}

// build places a wall, and returns the refusal if there is one.
func (c *client) build(x, y int) string {
	c.got = nil
	c.do(wall(x, y))
	c.rig.run(2)
	for _, refusal := range received[msg.Refuse](c) {
		return refusal.Reason
	}
	if c.rig.cell(world.Pt(x, y)).Block != world.Wall {
		c.rig.t.Errorf("the wall at %d, %d was neither built nor refused", x, y)
	}
	return ""
}

func (c *client) object() world.Object {
	o, _ := c.rig.World().Object(c.ID())
	return o
}

func (c *client) operator() bool { return c.object().Flags.Has(world.Admin) }

// wantKicked checks that the client was sent away, and told why.
func (c *client) wantKicked(reason string) {
	c.rig.t.Helper()
	kicks := received[msg.Kick](c)
	if len(kicks) != 1 || !strings.Contains(kicks[0].Reason, reason) || !c.closed || c.Playing() {
		c.rig.t.Fatalf("got the kicks %q, want one with %q and a closed link", kicks, reason)
	}
}

func (c *client) wantPlaying() {
	c.rig.t.Helper()
	if !c.Playing() {
		c.rig.t.Fatalf("the client is not in the world; its kicks are %q", received[msg.Kick](c))
	}
}

func received[B msg.Body](c *client) (all []B) {
	for _, p := range c.got {
		if b, ok := p.Body.(B); ok {
			all = append(all, b)
		}
	}
	return all
}

func receivedInputs[I engine.Input](c *client) (all []I) {
	for _, p := range c.got {
		if in, ok := p.Input.(I); ok {
			all = append(all, in)
		}
	}
	return all
}

func wall(x, y int) world.Place {
	return world.Place{At: world.Pt(x, y), Block: world.Wall, Look: world.Wall.DefaultLook()}
}

func wantText(t testing.TB, got, part string) {
	t.Helper()
	if !strings.Contains(got, part) || part == "" && got != "" {
		t.Errorf("got %q, want %q", got, part)
	}
}
