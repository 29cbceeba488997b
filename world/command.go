package world

// A Command is something that a player does: [Move], [Place], [Shoot],
// [Respawn], [Say] or [Dress].
type Command interface{ command() }

// Move takes one step, and pushes any pushium in the way.
type Move struct{ Dir Dir }

// Place builds a block, or pushium. Placing [Floor] with the zero look erases.
type Place struct {
	At    Point
	Block Block
	Look  Look
}

// Shoot fires a bullet. Only the classic rules have bullets.
type Shoot struct{ Dir Dir }

// Respawn goes back to the spawn point, with full health.
type Respawn struct{}

// Say sends a line of chat. One that starts with "/" is a command to the server.
type Say struct{ Text string }

// Dress changes the player's name and look.
type Dress struct {
	Name string
	Look Look
}

func (Move) command()    {}
func (Place) command()   {}
func (Shoot) command()   {}
func (Respawn) command() {}
func (Say) command()     {}
func (Dress) command()   {}
