package classicwire

import "github.com/px64/px64/world"

// protocolVersion is the protocol of 64pixels 0.2.2, the last release.
const protocolVersion = 269

// fromClient is every packet that a client sends.
var fromClient = packetTable{}.with(
	factory(login{}), factory(wantChunk{}), factory(slide{}), factory(respawn{}), factory(here{}), factory(leave{}),
	factory(step{dir: world.West}), factory(step{dir: world.East}), factory(step{dir: world.North}), factory(step{dir: world.South}),
	factory(place{}), factory(say{}), factory(answer{}), factory(shoot{}), factory(push{}), factory(ping{}), factory(pong{}),
)

// maxName is the longest name that a server lets in.
const maxName = 20

type login struct {
	name    string
	version int
	look    world.Look
}

func (*login) id() byte { return 0x0F }
func (p *login) fields(c *coder) {
	// The two fixed bytes are where older releases had their version.
	c.string(&p.name).bytes([]byte{0x00, 0x7F}).i32(&p.version).look(&p.look)
}

type wantChunk struct{ pos world.ChunkPos }

func (*wantChunk) id() byte          { return 0x10 }
func (p *wantChunk) fields(c *coder) { c.chunkPos(&p.pos) }

// maxSlide is the furthest that a slide may go on either axis.
const maxSlide = 4

// slide moves the player by a few cells.
type slide struct{ by world.Point }

func (*slide) id() byte          { return 0x23 }
func (p *slide) fields(c *coder) { c.offset(&p.by) }

type respawn struct{ noFields }

func (*respawn) id() byte { return 0x25 }

// here tells the server where the client has its player.
type here struct{ at world.Point }

func (*here) id() byte          { return 0x28 }
func (p *here) fields(c *coder) { c.point(&p.at) }

type leave struct{ noFields }

func (*leave) id() byte { return 0x2A }

// step is neither checked against walls nor echoed.
type step struct {
	noFields
	dir world.Dir
}

func (p *step) id() byte { return 0x2C + byte(p.dir) }

type place struct{ world.Place }

func (*place) id() byte          { return 0x30 }
func (p *place) fields(c *coder) { c.place(&p.Place) }

type say struct{ text string }

func (*say) id() byte          { return 0x40 }
func (p *say) fields(c *coder) { c.string(&p.text) }

// answer replies to a [challenge].
type answer struct{ data passwordData }

func (*answer) id() byte          { return 0x51 }
func (p *answer) fields(c *coder) { c.bytes(p.data[:]) }

// shoot puts a bullet in the cell next to the player.
type shoot struct {
	at     world.Point
	bullet uint8 // as in a cell: 1 plus the direction
}

func (*shoot) id() byte          { return 0x70 }
func (p *shoot) fields(c *coder) { c.point(&p.at).u8(&p.bullet) }

// push walks into pushium. Success comes back as [pushed], and failure is silent.
type push struct{ by world.Point }

func (*push) id() byte          { return 0xE0 }
func (p *push) fields(c *coder) { c.offset(&p.by) }
