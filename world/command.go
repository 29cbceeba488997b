package world

import "fmt"

// A Command is something that a player does: [Move], [Place], [Shoot],
// [Respawn], [Say] or [Dress], and for operators [Pause], [Step] or [Speed].
type Command interface{ command() Command }

// NormalizeCommand returns c as one of those types. Go also accepts as a
// Command a pointer to one of them, or a struct that embeds one, and a type switch
// would match neither. So a function that takes a Command from another program
// calls this first. It is an error if c is nil or leads to a nil pointer.
func NormalizeCommand(c Command) (Command, error) {
	switch c.(type) {
	case Place, Move: // these come by the thousand, and a copy of a Place would allocate
		return c, nil
	}
	return normalize("command", c, Command.command)
}

// normalize calls the method that returns its receiver's value. Go follows pointers
// and embedded fields to reach that method, and panics only if one of them is nil.
func normalize[T any](kind string, v T, value func(T) T) (normal T, err error) {
	defer func() {
		if recover() != nil {
			err = fmt.Errorf("the %s is nil, or leads to a nil pointer (%T)", kind, v)
		}
	}()
	return value(v), nil
}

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

func (c Move) command() Command    { return c }
func (c Place) command() Command   { return c }
func (c Shoot) command() Command   { return c }
func (c Respawn) command() Command { return c }
func (c Say) command() Command     { return c }
func (c Dress) command() Command   { return c }
