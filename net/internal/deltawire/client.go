package deltawire

import (
	"time"

	"github.com/px64/px64/net/internal/irmo"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

// The methods that a client calls.
const (
	clientPing = iota
	clientPong
	clientLogin
	clientAnswer
	clientWant
	clientDrop
	clientResync
	clientSync
	clientMove
	clientShoot
	clientPlace
	clientRespawn
	clientSay
	clientDress
	clientExtension
)

var clientMethods = [...]method{
	clientPing: {"ping", normal, "", func(*reader) msg.Packet { return body(msg.Ping{}) }},
	clientPong: {"pong", normal, "", func(*reader) msg.Packet { return body(msg.Pong{}) }},
	clientLogin: {"login", urgent, "name:string auth:string version:32" + lookArgs, func(r *reader) msg.Packet {
		login := msg.Login{Name: r.text(), Auth: r.text(), Version: r.i32(), Look: r.look()}
		r.can = login.Capabilities()
		return body(login)
	}},
	clientAnswer:  {"answer", urgent, "data:bytes", func(r *reader) msg.Packet { return body(msg.Answer(r.exactly(32))) }},
	clientWant:    {"want", urgent, pointArgs, func(r *reader) msg.Packet { return body(msg.Want(r.chunk())) }},
	clientDrop:    {"drop", normal, pointArgs, func(r *reader) msg.Packet { return body(msg.Drop(r.chunk())) }},
	clientResync:  {"resync", urgent, pointArgs, func(r *reader) msg.Packet { return body(msg.Resync(r.point())) }},
	clientSync:    {"sync", urgent, "", func(*reader) msg.Packet { return body(msg.Sync{}) }},
	clientMove:    {"move", urgent, "dir:8", func(r *reader) msg.Packet { return command(world.Move{Dir: r.dir()}) }},
	clientShoot:   {"shoot", urgent, "dir:8", func(r *reader) msg.Packet { return command(world.Shoot{Dir: r.dir()}) }},
	clientPlace:   {"place", urgent, placeArgs, func(r *reader) msg.Packet { return command(r.place()) }},
	clientRespawn: {"respawn", urgent, "", func(*reader) msg.Packet { return command(world.Respawn{}) }},
	clientSay:     {"say", urgent, "text:string", func(r *reader) msg.Packet { return command(world.Say{Text: r.text()}) }},
	clientDress: {"dress", urgent, "name:string" + lookArgs, func(r *reader) msg.Packet {
		return command(world.Dress{Name: r.text(), Look: r.look()})
	}},
	clientExtension: {"extension", urgent, "data:bytes", func(r *reader) msg.Packet { return r.extension(msg.FromClient) }},
}

// A Client is the client's end of a link. It is a [msg.Wire].
type Client struct {
	end
	sentAt time.Time // when it last sent a datagram
	prompt bool      // a message is waiting that must not be delayed
}

// NewClient returns an end that starts the handshake when it first transmits.
func NewClient() *Client {
	return &Client{end: end{conn: irmo.Dial(config), in: reader{can: msg.AllCapabilities}}}
}

// DiscardMoves has the end skip the runs of other objects' moves, for a client that has no use for them.
func (c *Client) DiscardMoves() { c.in.discardMoves = true }

// Answered reports whether a server has accepted the connection, which shows that
// datagrams get through both ways.
func (c *Client) Answered() bool { return c.conn.Answered() }

// Receive implements [msg.Wire].
func (c *Client) Receive(now time.Time, datagram []byte) ([]msg.Packet, error) {
	c.prompt = c.prompt || len(datagram) >= msg.FullDatagram // more may be waiting for the acknowledgement
	return c.receive(now, datagram, serverMethods[:])
}

// Transmit implements [msg.Wire]. In a crowd, which the roster shows, commands and
// acknowledgements wait to share a datagram, since the server pays for each.
func (c *Client) Transmit(now time.Time) ([][]byte, error) {
	others := c.conn.RemoteObjects()
	if !c.prompt && c.Backlog() < msg.FullDatagram && now.Sub(c.sentAt) < clientWait(others) {
		return nil, nil
	}
	c.conn.SetAckWait(time.Duration(msg.NearWait(others+1)) * msg.TickTime)
	datagrams, err := c.end.Transmit(now)
	if c.prompt = false; len(datagrams) > 0 {
		c.sentAt = now
	}
	return datagrams, err
}

// clientWait returns the least time between a client's datagrams, among so many other players.
func clientWait(others int) time.Duration {
	if ticks := msg.NearWait(others + 1); ticks > 0 {
		return time.Duration(ticks)*msg.TickTime + msg.TickTime/2
	}
	return 0
}

// Close implements [msg.Wire].
func (c *Client) Close() {
	c.prompt = true
	c.end.Close()
}

// Send implements [msg.Wire].
func (c *Client) Send(p msg.Packet) {
	if _, ping := p.Body.(msg.Ping); ping { // it measures the round trip
		c.prompt = true
	}
	switch args := c.begin(p.Stamp); m := p.Body.(type) {
	case msg.Ping:
		c.call(clientPing, args)
	case msg.Pong:
		c.call(clientPong, args)
	case msg.Login:
		c.call(clientLogin, args.text(m.Name).text(m.Auth).int(m.Version).look(m.Look))
	case msg.Answer:
		c.call(clientAnswer, args.bytes(m[:]))
	case msg.Want:
		c.call(clientWant, args.chunk(world.ChunkPos(m)))
	case msg.Drop:
		c.call(clientDrop, args.chunk(world.ChunkPos(m)))
	case msg.Resync:
		c.call(clientResync, args.point(world.Point(m)))
	case msg.Sync:
		c.call(clientSync, args)
	case nil:
		c.sendCommand(args, p)
	default:
		c.callExtension(clientExtension, p)
	}
}

func (c *Client) sendCommand(args *values, p msg.Packet) {
	switch m := p.Command.(type) {
	case world.Move:
		c.call(clientMove, args.dir(m.Dir))
	case world.Shoot:
		c.call(clientShoot, args.dir(m.Dir))
	case world.Place:
		c.call(clientPlace, args.place(m))
	case world.Respawn:
		c.call(clientRespawn, args)
	case world.Say:
		c.call(clientSay, args.text(m.Text))
	case world.Dress:
		c.call(clientDress, args.text(m.Name).look(m.Look))
	default:
		c.callExtension(clientExtension, p)
	}
}
