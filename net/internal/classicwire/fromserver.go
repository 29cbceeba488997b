package classicwire

import "github.com/px64/px64/world"

// fromServer is every packet that a server sends.
var fromServer = packetTable{}.with(
	factory(padding{}), factory(welcome{}), factory(chunkStart{}), factory(chunkData{}), factory(chunkEnd{}),
	factory(spawned{}), factory(slid{}), factory(despawned{}), factory(teleported{}), factory(renamed{}), factory(operator{}),
	factory(switched{on: false}), factory(switched{on: true}),
	factory(stepped{dir: world.West}), factory(stepped{dir: world.East}), factory(stepped{dir: world.North}), factory(stepped{dir: world.South}),
	factory(placed{}), factory(pushed{}), factory(changed{}), factory(cleared{}), factory(chat{}), factory(challenge{}), factory(note{}),
	factory(bullet{}), factory(newMap{}), factory(sight{limited: false}), factory(sight{limited: true}), factory(health{}), factory(pvp{}),
	factory(shifted{back: false}), factory(shifted{back: true}), factory(ping{}), factory(pong{}), factory(kick{}),
)

// selfID is the player id that a server uses for the client's own player. A
// client has an ordinary id too, but is never told which.
const selfID = 255

// operatorRank is the value that marks an operator.
const operatorRank = 42

type padding struct{ noFields }

func (*padding) id() byte { return 0x00 }

type welcome struct {
	at   world.Point
	name string
	rank uint16
}

func (*welcome) id() byte          { return 0x01 }
func (p *welcome) fields(c *coder) { c.point(&p.at).string(&p.name).u16(&p.rank) }

// kindChunk is the only kind of transfer that there is.
const kindChunk = 1

// chunkStart, chunkData and chunkEnd carry a gzipped chunk file. Other packets
// may come between them.
type chunkStart struct {
	kind uint8
	pos  world.ChunkPos
	size int
}

func (*chunkStart) id() byte          { return 0x11 }
func (p *chunkStart) fields(c *coder) { c.u8(&p.kind).chunkPos(&p.pos).i32(&p.size) }

type chunkData struct{ data []byte }

func (*chunkData) id() byte          { return 0x12 }
func (p *chunkData) fields(c *coder) { c.sized(2, &p.data) }

type chunkEnd struct{ noFields }

func (*chunkEnd) id() byte { return 0x13 }

type spawned struct {
	player uint8
	name   string
	at     world.Point
	look   world.Look
}

func (*spawned) id() byte          { return 0x20 }
func (p *spawned) fields(c *coder) { c.u8(&p.player).string(&p.name).point(&p.at).look(&p.look) }

type slid struct {
	player uint8
	by     world.Point
}

func (*slid) id() byte          { return 0x21 }
func (p *slid) fields(c *coder) { c.u8(&p.player).offset(&p.by) }

type despawned struct{ player uint8 }

func (*despawned) id() byte          { return 0x22 }
func (p *despawned) fields(c *coder) { c.u8(&p.player) }

type teleported struct {
	player uint8
	to     world.Point
}

func (*teleported) id() byte          { return 0x24 }
func (p *teleported) fields(c *coder) { c.u8(&p.player).point(&p.to) }

type renamed struct {
	player uint8
	name   string
}

func (*renamed) id() byte          { return 0x26 }
func (p *renamed) fields(c *coder) { c.u8(&p.player).string(&p.name) }

// operator grants the operators' commands with any rank but 0. The original
// server puts 42 in the second byte, and the original client reads only the first.
type operator struct{ rank uint16 }

func (*operator) id() byte          { return 0x28 }
func (p *operator) fields(c *coder) { c.u16(&p.rank) }

// switched presses or releases a plate, or opens or shuts a door.
type switched struct {
	at world.Point
	on bool
}

func (p *switched) id() byte        { return 0x2A + bit(p.on) }
func (p *switched) fields(c *coder) { c.point(&p.at) }

type stepped struct {
	player uint8
	dir    world.Dir
}

func (p *stepped) id() byte        { return 0x2C + byte(p.dir) }
func (p *stepped) fields(c *coder) { c.u8(&p.player) }

// placed is a player's placement. To that player it is an echo, or else a
// refusal that shows the block that stays.
type placed struct {
	player uint8
	world.Place
}

func (*placed) id() byte          { return 0x31 }
func (p *placed) fields(c *coder) { c.u8(&p.player).place(&p.Place) }

// pushed takes a player to a cell, and the pushium that was there one step on.
type pushed struct {
	player uint8
	to, by world.Point
	look   world.Look
}

func (*pushed) id() byte          { return 0x32 }
func (p *pushed) fields(c *coder) { c.u8(&p.player).point(&p.to).offset(&p.by).look(&p.look) }

// changed is a placement by the block rules, which leaves pushium where it is.
type changed struct{ world.Place }

func (*changed) id() byte          { return 0x33 }
func (p *changed) fields(c *coder) { c.place(&p.Place) }

// cleared takes a block away and shows the floor beneath.
type cleared struct{ at world.Point }

func (*cleared) id() byte          { return 0x34 }
func (p *cleared) fields(c *coder) { c.point(&p.at) }

// chat is a line, or a piece of one, with the sender's name already in it.
type chat struct {
	player uint8
	text   string
}

func (*chat) id() byte          { return 0x41 }
func (p *chat) fields(c *coder) { c.u8(&p.player).string(&p.text) }

// challenge asks for the password.
type challenge struct{ data passwordData }

func (*challenge) id() byte          { return 0x50 }
func (p *challenge) fields(c *coder) { c.bytes(p.data[:]) }

// note is a Meloder sounding.
type note struct {
	away  world.Point // the listener's position minus the Meloder's
	pitch uint8
}

func (*note) id() byte          { return 0x60 }
func (p *note) fields(c *coder) { c.offset(&p.away).u8(&p.pitch) }

type bullet struct {
	at     world.Point
	bullet uint8 // as in a cell: 1 plus the direction, or 0
}

func (*bullet) id() byte          { return 0x70 }
func (p *bullet) fields(c *coder) { c.point(&p.at).u8(&p.bullet) }

// newMap makes every chunk stale. The new map's players have been spawned already.
type newMap struct{ at world.Point }

func (*newMap) id() byte          { return 0x80 }
func (p *newMap) fields(c *coder) { c.point(&p.at) }

// sight says whether to show only what the player can see.
type sight struct {
	noFields
	limited bool
}

func (p *sight) id() byte { return 0x81 + bit(p.limited) }

type health struct{ left uint8 }

func (*health) id() byte          { return 0x91 }
func (p *health) fields(c *coder) { c.u8(&p.left) }

type pvp struct{ on uint8 }

func (*pvp) id() byte          { return 0x92 }
func (p *pvp) fields(c *coder) { c.u8(&p.on) }

// shifted moves a row of w*h cells, which starts at from and runs along a
// direction, by one cell: onward, or back.
type shifted struct {
	from, along world.Point
	w, h        int
	back        bool
}

func (p *shifted) id() byte        { return 0xE1 + bit(p.back) }
func (p *shifted) fields(c *coder) { c.point(&p.from).i16(&p.w).i16(&p.h).offset(&p.along) }

type kick struct{ reason string }

func (*kick) id() byte          { return 0xF5 }
func (p *kick) fields(c *coder) { c.string(&p.reason) }

func bit(b bool) uint8 {
	if b {
		return 1
	}
	return 0
}
