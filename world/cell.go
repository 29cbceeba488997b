package world

// A Color is a background and a foreground from the sixteen CGA colours:
// background*16 + foreground.
type Color uint8

// Foreground returns the colour of the character, 0 to 15.
func (c Color) Foreground() uint8 { return uint8(c & 15) }

// Background returns the colour behind the character, 0 to 15.
func (c Color) Background() uint8 { return uint8(c >> 4) }

// A Look is a CP437 character in a colour.
type Look struct {
	Char  uint8
	Color Color
}

// Blank reports whether l draws nothing but black.
func (l Look) Blank() bool {
	space := l.Char == 0 || l.Char == ' ' || l.Char == 255
	return l.Color == 0 || space && l.Color.Background() == 0
}

// A Cell is everything at one point of the grid. The zero Cell is empty floor.
type Cell struct {
	Block Block
	// Param is the block's state. The [Rules] say what it means.
	Param uint8
	// Face is the block's look. It does not show where Block is Floor.
	Face Look
	// Floor is the look of the ground, which is kept beneath a block.
	Floor Look
	// Pushium is the pushable block on top. Colour 0 means that there is none.
	Pushium Look
	// Bullet is 1 plus the direction of a bullet in flight, or 0 for none.
	Bullet uint8
	// BulletParam is kept for the original game. A server also uses it to mark a bullet
	// that may break nothing in the protected area that it is in.
	BulletParam uint8
}

// Look returns the look of the block, or of the floor where there is no block.
func (c Cell) Look() Look {
	if c.Block == Floor {
		return c.Floor
	}
	return c.Face
}

// WithLook returns c with the look that [Cell.Look] reports changed to l.
func (c Cell) WithLook(l Look) Cell {
	if c.Block == Floor {
		c.Floor = l
	} else {
		c.Face = l
	}
	return c
}

// With returns c after a player has placed b on it. A block starts with no
// charge and removes pushium; pushium leaves the block alone.
func (c Cell) With(b Block, l Look) Cell {
	if b == Pushium {
		c.Pushium = l
		return c
	}
	c.Block, c.Param, c.Face, c.Pushium = b, 0, Look{}, Look{}
	return c.WithLook(l)
}

// HasPushium reports whether pushium stands on the cell.
func (c Cell) HasPushium() bool { return c.Pushium.Color != 0 }

// Blank reports whether the cell is bare floor with nothing to see.
func (c Cell) Blank() bool {
	return c.Block == Floor && c.Floor.Blank() && !c.HasPushium() && c.Bullet == 0
}

// Open reports whether the cell is a door that stands open.
func (c Cell) Open() bool { return c.Block == Door && c.Param&paramOn != 0 }

// Walkable reports whether an object or pushium can enter the cell.
func (c Cell) Walkable() bool {
	return !c.HasPushium() && (!c.Block.Solid() || c.Open())
}

// Facing returns where a P-NAND, an Extend or a Dupe points. Other blocks face nowhere.
func (c Cell) Facing() (Dir, bool) { return c.Block.Facing(c.Face.Char) }

// paramOn is the parameter bit of an open door under both sets of rules.
const paramOn = 0x80
