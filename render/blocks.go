package render

import "github.com/px64/px64/world"

// blockLook returns the look of the block or the floor of c, which is at p.
func (r *tileReader) blockLook(p world.Point, c world.Cell) world.Look {
	look := c.Look()
	if r.byFunction {
		look = functionLook(c.Block)
	}
	if c.Open() {
		return openDoorLook(look, c.Floor)
	}
	// The classic rules bend and light the cells themselves. A wire's colour
	// insulates it there, and so is part of its function.
	if r.rules == world.Classic && c.Block == world.Wirium {
		return c.Face
	}
	if r.rules == world.Classic && !r.byFunction {
		return look
	}
	charged := r.rules.Charge(c) > 0
	switch c.Block {
	case world.Wirium:
		look = world.Look{Char: r.wireChar(p), Color: wireColor(look.Color, charged)}
	case world.Crossuh:
		look = world.Look{Char: world.Crossuh.DefaultLook().Char, Color: wireColor(look.Color, charged)}
	default:
		if d, faces := c.Facing(); faces {
			look.Char, _ = c.Block.Pointing(d)
		}
		if charged {
			look.Color = look.Color<<4 | look.Color>>4
		}
	}
	return look
}

// functionLook is the look that tells what a block is.
func functionLook(b world.Block) world.Look {
	look := b.DefaultLook()
	switch {
	case b == world.Wall:
		look.Color = 0x08
	case b == world.Roofy:
		look.Char = 176
	case b == world.Meloder:
		look.Char = 14
	case look.Blank():
		return world.Look{Char: '?', Color: 0x4F}
	}
	return look
}

// openDoorLook is a light shade of the door's colour, on the floor's background.
func openDoorLook(door, floor world.Look) world.Look {
	foreground := door.Color.Foreground()
	if foreground == floor.Color.Background() {
		foreground = door.Color.Background()
	}
	return world.Look{Char: 176, Color: floor.Color&0xF0 | world.Color(foreground)}
}

// wireColor returns c with its foreground bright if charged, and dark if not.
func wireColor(c world.Color, charged bool) world.Color {
	const bright = 8
	switch {
	case c&7 == 0 && charged: // black and dark grey: white, so that the charge shows
		return c | 15
	case c&7 == 0:
		return c
	case charged:
		return c | bright
	}
	return c &^ bright
}

// wireChars is the line for each set of joined sides, where bit d is direction d.
// A wire with one join is drawn straight, and one with none as a cross.
var wireChars = [16]uint8{197, 196, 196, 196, 179, 217, 192, 193, 179, 191, 218, 194, 179, 180, 195, 197}

// joinsWire holds the blocks that give or take charge under the overhaul rules.
var joinsWire = [256]bool{
	world.Wirium: true, world.PNAND: true, world.Crossuh: true, world.Plate: true, world.Door: true,
	world.Meloder: true, world.Pensor: true, world.Pumulty: true, world.Bodder: true,
}

func (r *tileReader) wireChar(p world.Point) uint8 {
	beside, at := [4]world.Block{}, p.InChunk()
	if last := world.ChunkSize - 1; at.X > 0 && at.X < last && at.Y > 0 && at.Y < last {
		row, above, below := r.chunk.Row(at.Y), r.chunk.Row(at.Y-1), r.chunk.Row(at.Y+1)
		beside = [...]world.Block{row[at.X-1].Block, row[at.X+1].Block, above[at.X].Block, below[at.X].Block}
	} else {
		for _, d := range world.Dirs() {
			if chunk := r.view.Chunk(p.Step(d).Chunk()); chunk != nil {
				beside[d] = chunk.Cell(p.Step(d)).Block
			}
		}
	}
	sides := 0
	for d, block := range beside {
		if joinsWire[block] {
			sides |= 1 << d
		}
	}
	return wireChars[sides]
}
