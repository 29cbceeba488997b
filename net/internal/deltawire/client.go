package deltawire

import (
	"time"

	"github.com/px64/px64/net/internal/irmo"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

// The methods that a client calls.
const (
	askPing = iota
	askPong
	askLogin
	askAnswer
	askWant
	askDrop
	askResync
	askSync
	askMove
	askShoot
	askPlace
	askRespawn
	askSay
	askDress
	askExtension
)

var requests = [...]method{
	askPing: {"ping", patient, "", func(*reader) msg.Packet { return body(msg.Ping{}) }},
	askPong: {"pong", patient, "", func(*reader) msg.Packet { return body(msg.Pong{}) }},
	askLogin: {"login", urgent, "name:string auth:string version:32" + lookArgs, func(r *reader) msg.Packet {
		login := msg.Login{Name: r.text(), Auth: r.text(), Version: r.i32(), Look: r.look()}
		r.can = login.Capabilities()
		return body(login)
	}},
	askAnswer:  {"answer", urgent, "data:bytes", func(r *reader) msg.Packet { return body(msg.Answer(r.exactly(32))) }},
	askWant:    {"want", urgent, pointArgs, func(r *reader) msg.Packet { return body(msg.Want(r.chunk())) }},
	askDrop:    {"drop", patient, pointArgs, func(r *reader) msg.Packet { return body(msg.Drop(r.chunk())) }},
	askResync:  {"resync", urgent, pointArgs, func(r *reader) msg.Packet { return body(msg.Resync(r.point())) }},
	askSync:    {"sync", urgent, "", func(*reader) msg.Packet { return body(msg.Sync{}) }},
	askMove:    {"move", urgent, "dir:8", func(r *reader) msg.Packet { return command(world.Move{Dir: r.dir()}) }},
	askShoot:   {"shoot", urgent, "dir:8", func(r *reader) msg.Packet { return command(world.Shoot{Dir: r.dir()}) }},
	askPlace:   {"place", urgent, placeArgs, func(r *reader) msg.Packet { return command(r.place()) }},
	askRespawn: {"respawn", urgent, "", func(*reader) msg.Packet { return command(world.Respawn{}) }},
	askSay:     {"say", urgent, "text:string", func(r *reader) msg.Packet { return command(world.Say{Text: r.text()}) }},
	askDress: {"dress", urgent, "name:string" + lookArgs, func(r *reader) msg.Packet {
		return command(world.Dress{Name: r.text(), Look: r.look()})
	}},
	askExtension: {"extension", urgent, "data:bytes", func(r *reader) msg.Packet { return r.extension(msg.FromClient) }},
}

// A Client is the client's end of a link. It is a [msg.Wire].
type Client struct{ end }

// NewClient returns an end that starts the handshake when it first transmits.
func NewClient() *Client {
	return &Client{end{conn: irmo.Dial(config), in: reader{can: msg.AllCapabilities}}}
}

// Answered reports whether a server has accepted the connection, which shows that
// datagrams get through both ways.
func (c *Client) Answered() bool { return c.conn.Answered() }

// Receive implements [msg.Wire].
func (c *Client) Receive(now time.Time, datagram []byte) ([]msg.Packet, error) {
	return c.receive(now, datagram, reports[:])
}

// Send implements [msg.Wire].
func (c *Client) Send(p msg.Packet) {
	switch args := c.begin(p.Stamp); m := p.Body.(type) {
	case msg.Ping:
		c.call(askPing, args)
	case msg.Pong:
		c.call(askPong, args)
	case msg.Login:
		c.call(askLogin, args.text(m.Name).text(m.Auth).int(m.Version).look(m.Look))
	case msg.Answer:
		c.call(askAnswer, args.bytes(m[:]))
	case msg.Want:
		c.call(askWant, args.chunk(world.ChunkPos(m)))
	case msg.Drop:
		c.call(askDrop, args.chunk(world.ChunkPos(m)))
	case msg.Resync:
		c.call(askResync, args.point(world.Point(m)))
	case msg.Sync:
		c.call(askSync, args)
	case nil:
		c.sendCommand(args, p)
	default:
		c.callExtension(askExtension, p)
	}
}

func (c *Client) sendCommand(args *values, p msg.Packet) {
	switch m := p.Command.(type) {
	case world.Move:
		c.call(askMove, args.dir(m.Dir))
	case world.Shoot:
		c.call(askShoot, args.dir(m.Dir))
	case world.Place:
		c.call(askPlace, args.place(m))
	case world.Respawn:
		c.call(askRespawn, args)
	case world.Say:
		c.call(askSay, args.text(m.Text))
	case world.Dress:
		c.call(askDress, args.text(m.Name).look(m.Look))
	default:
		c.callExtension(askExtension, p)
	}
}
