package world

// An ID names an object for as long as it is in the world.
type ID uint16

// The IDs with a fixed meaning.
const (
	// Self is how a client knows its own player.
	Self ID = 0xFFFF
	// System is the sender of the server's own messages. No object has it.
	System ID = 0xFFFE
)

// A Kind is an object's type.
type Kind uint8

// The kinds of object.
const (
	KindPlayer     Kind = 1
	KindDeadPlayer Kind = 2
	KindScripted   Kind = 3
	KindBullet     Kind = 4
)

func (k Kind) String() string {
	switch k {
	case KindPlayer:
		return "player"
	case KindDeadPlayer:
		return "deadplayer"
	case KindScripted:
		return "scripted"
	case KindBullet:
		return "bullet"
	}
	return "object"
}

// DefaultLook returns the look of an object that is known by kind and team alone.
func (k Kind) DefaultLook(team uint8) Look {
	switch k {
	case KindBullet:
		return Look{248, 0x0F}
	case KindDeadPlayer:
		return Look{1, 0x08}
	}
	background := Color(team%7+1) << 4 // no team is blue
	if k == KindPlayer {
		return Look{2, background | 0x0F}
	}
	return Look{4, background | 0x0E}
}

// Flags say what an object is and may do.
type Flags uint16

// The flags of an object.
const (
	Visible        Flags = 1 << iota // is drawn
	Listed                           // is in the player list
	Solid                            // blocks other objects and to pushium
	NamedInChat                      // has its name put before what it says
	Admin                            // may use the operators' commands
	NoClip                           // walks through anything, and so pushes nothing
	CanPush                          // pushes one pushium
	CanChainPush                     // pushes a row of them
	TriggersPlates                   // counts as standing on a plate

	// PlayerFlags is what a player spawns with.
	PlayerFlags = Visible | Listed | NamedInChat | CanPush | CanChainPush | TriggersPlates
)

// Has reports whether all the flags in want are set.
func (f Flags) Has(want Flags) bool { return f&want == want }

// FullHealth is the health that a player starts with.
const FullHealth = 5

// An Object is a player, or anything else that moves about on top of the grid.
type Object struct {
	ID     ID
	Kind   Kind
	Team   uint8 // 0 for none
	Flags  Flags
	Look   Look
	Health uint8
	At     Point
	Name   string
}
