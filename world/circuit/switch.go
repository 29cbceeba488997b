package circuit

import "github.com/px64/px64/world"

// IsSwitch reports whether c is a Plate, or a Wall that shows a Plate's character,
// as a switch that is on does.
func IsSwitch(c world.Cell) bool {
	return c.Block == world.Plate || c.Block == world.Wall && c.Face.Char == world.Plate.DefaultLook().Char
}

// Flip returns the Wall that a Plate turns into, or the Plate that a Wall turns into.
// The Wall looks like a Plate that is pressed. ok is false for any other block.
func Flip(c world.Cell) (flipped world.Cell, ok bool) {
	look := world.Plate.DefaultLook()
	if IsSwitch(c) {
		look.Color = c.Face.Color<<4 | c.Face.Color>>4
	}
	switch c.Block {
	case world.Plate:
		return c.With(world.Wall, look), true
	case world.Wall:
		return c.With(world.Plate, look), true
	}
	return c, false
}
