package host

import (
	"time"

	"github.com/px64/px64/world"
)

const second world.Tick = world.TicksPerSecond

// The limits on who may join. docs/hosting.md states every limit in this file.
const (
	// DefaultMaxPlayers is the limit unless [Config] has another.
	DefaultMaxPlayers = 1000
	// DefaultMaxPerAddress is the limit unless [Config] has another. It does not
	// hold for the loopback address, which is where tunnels and load tests come from.
	DefaultMaxPerAddress = 64

	// spareJoins is how many more joins than connections an address may have in a minute.
	spareJoins = 30
	// rejoinTime is how long a player has to answer when their key joins again under their name.
	rejoinTime = second

	loginTime       = 30 * second
	maxLoginPackets = 4096
	maxName         = 32 // bytes
)

// The limits on a player.
const (
	pingEvery = 2 * second
	pongTime  = 4 * second
	// crowdPongTime replaces that for a client that a crowded server throttles.
	crowdPongTime = 30 * second

	// A player's packets are taken at a share of totalAllowance in each tick, but no
	// more than maxAllowance and no fewer than minAllowance: each may have to be
	// passed on to everyone else.
	totalAllowance = 16384
	maxAllowance   = 256
	minAllowance   = 32
	// unpredictedCost is how many more packets a command counts as if no client can predict it.
	unpredictedCost = 16

	maxInbox      = 32768 // packets in an inbox
	maxQueuedChat = 1000  // commands in a chatQueue
	maxSyncs      = 4096
	maxRequested  = 1024    // chunks asked for and not yet sent
	maxBacklog    = 4 << 20 // bytes that the client has yet to take
)

// defaultMaxChunks is the budget of loaded chunks, unless world.toml has another.
const defaultMaxChunks = 16384

// The limits on what is saved with the world.
const (
	maxWarps       = 1000
	maxAreaMembers = 100
	maxProtected   = 1000
	maxWorlds      = 1000
	maxPositions   = 4096 // of players who have left
	maxDungeonSide = 1024
	maxDeathCounts = 1000

	maxRegistered  = 4096 // names
	maxNamesPerKey = 16
	// nameLifetime is how long a name must be unused before it makes way in a full register.
	nameLifetime = 90 * 24 * time.Hour
	maxKept      = 1000 // machines
)

var (
	chatRate          = rate{burst: 100, every: second / 10}
	wrongPasswordRate = rate{burst: 10, every: 6 * second} // from one address
)

// A rate allows a burst of something, and then one more every so many ticks.
type rate struct{ burst, every world.Tick }

// A bucket is one user's state under a rate: the tick from which a whole
// burst is allowed again. The zero bucket is full.
type bucket world.Tick

// allows reports whether b has room for one more.
func (r rate) allows(b bucket, now world.Tick) bool {
	return world.Tick(b)-now <= (r.burst-1)*r.every
}

// take counts one more, if b has room for it.
func (r rate) take(b *bucket, now world.Tick) bool {
	if !r.allows(*b, now) {
		return false
	}
	*b = max(*b, bucket(now)) + bucket(r.every)
	return true
}
