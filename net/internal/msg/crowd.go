package msg

import "github.com/px64/px64/world"

// FullDatagram is about how many bytes fill a datagram. So many wait for nothing more.
const FullDatagram = 1100

// NearWait returns how many ticks the acts of a player, and of those near it, wait for
// others to share a datagram with, in a world with so many players. Both ends keep to it.
func NearWait(players int) world.Tick { return world.Tick(min(players/128, 2)) }

// FarWait is [NearWait] for the rest of what a server sends.
func FarWait(players int) world.Tick { return world.Tick(min(players/64, 5)) }
