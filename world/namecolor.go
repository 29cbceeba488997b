package world

import "hash/crc32"

// NameColor returns the colours for a player who has chosen none. A name always gets
// the same, and each has a background that stands out from the floor.
func NameColor(name string) Color {
	colors := [...]Color{
		0x1F, 0x2F, 0x3F, 0x4F, 0x5F, 0x6F, 0x1E, 0x4E, 0x5E, 0x1A, 0x1B, 0x5B,
		0x90, 0xA0, 0xB0, 0xC0, 0xD0, 0xE0, 0xA1, 0xB1, 0xE1, 0xE4, 0xF4,
	}
	return colors[crc32.ChecksumIEEE([]byte(name))%uint32(len(colors))]
}
