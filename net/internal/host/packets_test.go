package host_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/nettest"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
	"github.com/px64/px64/world/store"
)

// A fuzzGame is a few clients that follow a script, with four bytes to each action: what
// to do, who does it, a stamp, and an argument.
type fuzzGame struct {
	*rig
	slots [4]*fuzzClient
	all   []*fuzzClient
	// longWaits is how many more ticks may pass in waits of over one.
	longWaits int
}

// A fuzzClient is one connection of a fuzzGame.
type fuzzClient struct {
	*client
	sequence uint16
	walls    map[uint16]world.Point // those that it has placed, by the command's number
}

var (
	// Each wall goes in a cell of its own, in one of these chunks.
	fuzzChunks = []world.ChunkPos{{}, {X: -1}, {X: 9}, {X: 10}, {X: 1<<25 - 1}, {Y: math.MinInt32}}
	fuzzLines  = []string{
		"hi", "/id op", "/kick p", "/kick p2", "/tp p2", "/tp 640 0", "/tp 2147483647 0", "/fetch p3", "/deop p", "/pause",
		"/back 3", "/step 20", "/speed 16", "/lock", "/unlock", "/setspawn", "/save",
	}
)

func (m *fuzzGame) move(n int, what, who, late, arg uint8) {
	slot := &m.slots[who%4]
	if *slot == nil || (*slot).closed {
		origin := from(here)
		origin.Roster = who&4 != 0
		*slot = &fuzzClient{client: m.connect(origin), walls: map[uint16]world.Point{}}
		m.all = append(m.all, *slot)
		version := msg.Version2
		if who&12 == 8 {
			version = msg.Version1
		}
		(*slot).send(msg.Login{Name: "p", Version: version})
	}
	c, pos := *slot, fuzzChunks[int(arg)%len(fuzzChunks)]
	if who&0x30 != 0 { // most stamps are ones that cause no kick
		late = late%(engine.MaxEarly+engine.MaxRewind+1) - engine.MaxEarly
	}
	send := func(p msg.Packet) {
		if p.Command != nil && engine.Predictable(p.Command) {
			c.sequence++
		}
		p.Stamp = uint8(m.Now()) - late
		c.Receive(p)
	}
	switch what % 16 {
	case 0, 1:
		m.run(1)
	case 2:
		ticks := min(int(arg)%(6*second), m.longWaits)
		m.longWaits -= ticks
		m.run(ticks)
	case 3, 4:
		send(msg.Packet{Body: msg.Want(pos)})
	case 5:
		send(msg.Packet{Body: msg.Drop(pos)})
	case 6, 7:
		if at := pos.Origin().Add(world.Pt(n%64, 32+n/64)); at.Valid() {
			c.walls[c.sequence] = at
			send(msg.Packet{Command: wall(at.X, at.Y)})
		}
	case 8:
		for range arg/4%8 + 1 {
			send(msg.Packet{Command: world.Move{Dir: world.Dir(arg % 4)}})
		}
	case 9:
		blocks := m.World().Rules().Blocks()
		block := blocks[int(arg)%len(blocks)]
		send(msg.Packet{Command: world.Place{At: world.Pt(n%5-2, n%3-1), Block: block, Look: block.DefaultLook()}})
	case 10, 11:
		send(msg.Packet{Command: world.Say{Text: fuzzLines[int(arg)%len(fuzzLines)]}})
	case 12:
		send(msg.Packet{Body: msg.Resync(c.object().At.Add(world.Pt(int(arg%8), 0)))})
	case 13:
		send([]msg.Packet{
			{Body: msg.Sync{}}, {Body: msg.Ping{}}, {Command: world.Respawn{}}, {Command: world.Dress{Name: "q"}},
			{Command: world.Shoot{}}, {Body: msg.Login{}},
			{Command: world.Pause{Paused: late%2 == 0}}, {Command: world.Step{Count: int(int8(late))}},
		}[arg%8])
	case 14:
		for range arg { // the next command has to wait its turn
			send(msg.Packet{Body: msg.Pong{}})
		}
	case 15:
		c.Disconnect("it hung up")
		*slot = nil
	}
}

func randomScript(seed uint8, actions int) []byte {
	script := make([]byte, 4*actions)
	rand.NewChaCha8([32]byte{seed}).Read(script)
	return script
}

func TestLongRandomScripts(t *testing.T) {
	for seed := range uint8(12) {
		checkScript(t, seed%4 == 0, randomScript(seed, 300), math.MaxInt)
	}
}

// The scripts are short, since the fuzzer runs one hundreds of times to minimise it
// whenever it reaches new code. They have time for one wait past the oldest tick.
func FuzzPackets(f *testing.F) {
	const maxActions = 24
	for seed := range uint8(12) {
		f.Add(seed%4 == 0, randomScript(seed, 1+int(seed)))
	}
	f.Fuzz(func(t *testing.T, classic bool, script []byte) {
		if len(script) <= 4*maxActions {
			checkScript(t, classic, script, 6*second)
		}
	})
}

// Whatever several clients send, with whatever stamps, the host keeps running, the
// world empties when they have left, and each wall that it acknowledged is saved.
func checkScript(t testing.TB, classic bool, script []byte, longWaits int) {
	memory := &nettest.Memory{Saved: store.Settings{PvP: true}}
	if classic {
		memory.Saved.Rules = world.Classic
	}
	m := &fuzzGame{rig: newRig(t, host.Config{Store: memory, OperatorPassword: "op"}), longWaits: longWaits}
	for n := 0; len(script) >= 4; n, script = n+1, script[4:] {
		m.move(n, script[0], script[1], script[2], script[3])
	}
	m.run(engine.MaxEarly + 2)
	m.Close("Over.")
	for o := range m.World().Objects() {
		t.Errorf("%s is still in the world", o.Name)
	}
	for _, c := range m.all {
		for _, ack := range received[msg.Ack](c.client) {
			at, placed := c.walls[ack.Seq]
			if chunk, _ := memory.Load(at.Chunk()); placed && !classic && chunk.Cell(at).Block != world.Wall {
				t.Errorf("the wall at %v was acknowledged and is not saved", at)
			}
		}
	}
}
