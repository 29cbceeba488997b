package snapshot

import (
	"encoding/binary"

	"github.com/px64/px64/world"
)

const (
	// MaxDatagram is the most bytes that either end sends at once.
	MaxDatagram = 1200

	version      = 1
	packetHeader = 3
	// maxPacket is what is left of a datagram after a compound's header and the secret.
	maxPacket  = MaxDatagram - (packetHeader + 1) - (packetHeader + 8)
	maxPackets = 255

	// noTick stands where there is no snapshot to name.
	noTick world.Tick = -1
)

var le = binary.LittleEndian

// The packet types. The specification has the first seven.
const (
	compoundType = iota + 1
	confirmType
	objectStateType
	extraStateType
	actionType
	analogType
	chatType
	joinType
	challengeType
	secretType
	ackType
	numberedType
	heardType
	byeType
	soundType
)

// IsFeedDatagram reports whether a datagram is the feed's, and not the delta link's.
func IsFeedDatagram(datagram []byte) bool {
	return len(datagram) > 0 && compoundType <= datagram[0] && datagram[0] <= soundType
}

// A packet is a pointer to one of the types below.
type packet interface {
	// fields gives the codec the packet's type and its fields, in their order on the wire.
	fields(c *codec)
}

var newPacket = [...]func() packet{
	confirmType:     func() packet { return new(confirm) },
	objectStateType: func() packet { return new(objectState) },
	extraStateType:  func() packet { return new(extraState) },
	actionType:      func() packet { return new(action) },
	analogType:      func() packet { return new(analog) },
	chatType:        func() packet { return new(chat) },
	joinType:        func() packet { return new(join) },
	challengeType:   func() packet { return new(challenge) },
	secretType:      func() packet { return new(secret) },
	ackType:         func() packet { return new(ack) },
	numberedType:    func() packet { return new(numbered) },
	heardType:       func() packet { return new(heard) },
	byeType:         func() packet { return new(bye) },
	soundType:       func() packet { return new(sound) },
}

// A confirm says how many changes make a snapshot, and what they are changes to.
type confirm struct {
	tick     world.Tick
	realtime float64 // seconds since the server began
	changes  uint32
	base     world.Tick
}

func (p *confirm) fields(c *codec) { c.packet(confirmType, &p.tick, &p.realtime, &p.changes, &p.base) }

// The flags of an objectState.
const (
	hasTranslation = 1 << (iota + 1)
	hasRotation
	hasScale
	hasVisibility
	hasFrame
)

type objectState struct {
	tick        world.Tick
	object      uint32
	flags       uint32
	translation [3]float32 // from the corner of the camera's chunk
	rotation    [4]float32
	scale       [3]float32
	visible     bool
	frame       float32
}

func (p *objectState) fields(c *codec) {
	c.packet(objectStateType, &p.tick, &p.object, &p.flags)
	c.optional(p.flags&hasTranslation != 0, &p.translation)
	c.optional(p.flags&hasRotation != 0, &p.rotation)
	c.optional(p.flags&hasScale != 0, &p.scale)
	c.optional(p.flags&hasVisibility != 0, &p.visible)
	c.optional(p.flags&hasFrame != 0, &p.frame)
}

type extraState struct {
	tick         world.Tick
	object       uint32
	first, count uint16
	data         []byte
}

const extraStateHeader = packetHeader + 8 + 4 + 2 + 2

func (p *extraState) fields(c *codec) {
	c.packet(extraStateType, &p.tick, &p.object, &p.first, &p.count, &p.data)
}

// An Action is something that a spectator does with the camera.
type Action uint32

// The actions.
const (
	FollowNext Action = iota + 1
	FreeCamera
	FollowPrevious
)

type action struct {
	code    Action
	pressed bool
}

func (p *action) fields(c *codec) { c.packet(actionType, &p.code, &p.pressed) }

const (
	panCode = 1 // the one analog action, in cells
	hasY    = 1
)

type analog struct {
	code  uint32
	flags uint8
	x, y  float32
}

func (p *analog) fields(c *codec) {
	c.packet(analogType, &p.code, &p.flags, &p.x)
	c.optional(p.flags&hasY != 0, &p.y)
}

// A chat from the server starts with the speaker's name and a tab.
type chat struct{ text []byte }

func (p *chat) fields(c *codec) { c.packet(chatType, &p.text) }

// A join is sent outside a compound, first with no cookie and then with the
// challenge's. It is longer than the challenge, so a forged one amplifies nothing.
type join struct {
	version uint8
	secret  uint64
	cookie  cookie
	proof   proof
	name    []byte
}

func (p *join) fields(c *codec) {
	c.packet(joinType, &p.version, &p.secret, &p.cookie, &p.proof, &p.name)
}

type challenge struct {
	cookie        cookie
	needsPassword bool
}

func (p *challenge) fields(c *codec) { c.packet(challengeType, &p.cookie, &p.needsPassword) }

// A secret opens every datagram but a join. Whoever cannot see the traffic cannot
// guess it, and so cannot forge a datagram from either end.
type secret struct{ value uint64 }

func (p *secret) fields(c *codec) { c.packet(secretType, &p.value) }

// An ack names the newest complete snapshot, and how many cells the spectator shows.
type ack struct {
	tick          world.Tick
	width, height uint16
}

func (p *ack) fields(c *codec) { c.packet(ackType, &p.tick, &p.width, &p.height) }

// A numbered gives the number of the next action or chat in its datagram.
type numbered struct{ first uint32 }

func (p *numbered) fields(c *codec) { c.packet(numberedType, &p.first) }

// A heard says how many of the other end's actions and chats have arrived.
type heard struct{ count uint32 }

func (p *heard) fields(c *codec) { c.packet(heardType, &p.count) }

type bye struct {
	wrongPassword bool
	reason        []byte
}

func (p *bye) fields(c *codec) { c.packet(byeType, &p.wrongPassword, &p.reason) }

type sound struct {
	x, y  int32
	block world.Block
	note  uint8
	on    bool
}

func (p *sound) fields(c *codec) { c.packet(soundType, &p.x, &p.y, &p.block, &p.note, &p.on) }
