package classicwire

import (
	"bytes"
	"errors"
	"fmt"
	"net/netip"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/nettest"
	"github.com/px64/px64/net/internal/overhaulwire"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

// A disk is a store whose writes can be held up.
type disk struct {
	nettest.Memory
	stalled bool
}

func (d *disk) Durable() uint64 {
	if d.stalled {
		return 0
	}
	return d.Memory.Durable()
}

// A gatewayRig is a client, played packet by packet, on a host with a virtual clock.
type gatewayRig struct {
	*nettest.Game
	t       testing.TB
	disk    *disk
	gateway *Gateway
	shared  *Gateways
	peer    *host.Peer
	got     []packet
	err     error
}

var spawn = world.Pt(10, 10)

func newGatewayRig(t testing.TB, rules world.Rules, password string, built ...world.Place) *gatewayRig {
	d := new(disk)
	d.Saved.Rules, d.Saved.Spawn = rules, spawn
	for _, p := range built {
		d.Set(p.At, world.Cell{}.With(p.Block, p.Look))
	}
	v := &gatewayRig{Game: nettest.NewGame(1, host.Config{Store: d, Password: password, OperatorPassword: "boss"}), t: t, disk: d}
	v.shared = &Gateways{Password: password}
	return v.reconnect()
}

// reconnect returns a new client of the same host.
func (v *gatewayRig) reconnect() *gatewayRig {
	next := &gatewayRig{Game: v.Game, t: v.t, disk: v.disk, shared: v.shared}
	next.gateway = v.shared.Connect(host.Origin{Addr: netip.MustParseAddrPort("192.0.2.1:1")}, v.Now, func(g *Gateway, origin host.Origin) *host.Peer {
		next.peer = v.Host.Connect(g, origin)
		return next.peer
	})
	return next
}

// enter logs in to a new classic world, and fetches the chunk of the spawn.
func enter(t testing.TB, built ...world.Place) *gatewayRig {
	v := newGatewayRig(t, world.Classic, "", built...)
	v.send(&wantChunk{}, hello)
	return v
}

var hello = &login{"java", protocolVersion, world.Look{Char: 2, Color: 0x1F}}

// send writes packets, lets a few ticks pass, and keeps what came back.
func (v *gatewayRig) send(packets ...packet) {
	v.got = nil
	_, _ = v.gateway.Receive(v.Now, encode(nil, packets...))
	v.run(8)
}

func (v *gatewayRig) run(ticks int) {
	for range ticks {
		v.transmit()
		v.Run(1)
	}
}

func (v *gatewayRig) transmit() {
	var writes [][]byte
	if writes, v.err = v.gateway.Transmit(v.Now); v.err != nil {
		v.peer.Disconnect(v.err.Error())
	}
	v.got = append(v.got, decodeAll(v.t, fromServer, bytes.Join(writes, nil))...)
}

func packetsOf[P packet](v *gatewayRig) (matching []P) {
	for _, p := range v.got {
		if p, ok := p.(P); ok {
			matching = append(matching, p)
		}
	}
	return matching
}

// expect checks that packets came, in this order, among any others.
func (v *gatewayRig) expect(packets ...packet) {
	v.t.Helper()
	rest := v.got
	for _, want := range packets {
		i := slices.IndexFunc(rest, func(p packet) bool { return reflect.DeepEqual(p, want) })
		if i < 0 {
			v.t.Fatalf("no %#v in its place among %x", want, encode(nil, v.got...))
		}
		rest = rest[i+1:]
	}
}

func (v *gatewayRig) expectKick(reason string) {
	v.t.Helper()
	if kicks := packetsOf[*kick](v); len(kicks) != 1 || !strings.Contains(kicks[0].reason, reason) || v.err == nil {
		v.t.Fatalf("got %q and the error %v, want a kick that says %q", encode(nil, v.got...), v.err, reason)
	}
}

func (v *gatewayRig) chatText() (text string) {
	for _, piece := range packetsOf[*chat](v) {
		text += piece.text
	}
	return text
}

func TestAClassicClientMayAskForAChunkFirst(t *testing.T) {
	v := enter(t, put(3, 3, world.Wall))
	v.expect(&welcome{spawn, "java", 0}, &chunkEnd{})
	chunk, err := world.ReadChunk(bytes.NewReader(packetsOf[*chunkData](v)[0].data))
	if err != nil || chunk.Cell(world.Pt(3, 3)).Block != world.Wall {
		t.Errorf("the chunk lacks its wall: %v", err)
	}
}

func TestClassicClientsThatAreKicked(t *testing.T) {
	for reason, c := range map[string]struct {
		rules  world.Rules
		stream []byte
	}{
		"overhaul rules":   {world.Overhaul, encode(nil, hello)},
		"not 268":          {world.Classic, encode(nil, &login{version: 268})},
		"id 0x99":          {world.Classic, append(encode(nil, hello), 0x99)},
		"Invalid movement": {world.Classic, encode(nil, hello, &slide{world.Pt(5, 0)})},
		"Too many packets": {world.Classic, append(encode(nil, hello), bytes.Repeat(encode(nil, &ping{}), maxInbox)...)},
	} {
		v := newGatewayRig(t, c.rules, "")
		_, _ = v.gateway.Receive(v.Now, c.stream)
		v.run(8)
		v.expectKick(reason)
	}

	v := enter(t)
	v.run(36 * world.TicksPerSecond)
	v.expectKick("stopped answering")

	v = newGatewayRig(t, world.Classic, "")
	v.run(32 * world.TicksPerSecond)
	v.expectKick("login")
}

// Each ping is answered, so with no limit a client that never reads would fill the server's memory.
func TestAFloodOfPingsEndsInAKick(t *testing.T) {
	flood := slices.Repeat([]packet{&ping{}}, 2*packetsPerTick)
	for reason, v := range map[string]*gatewayRig{"before the login": newGatewayRig(t, world.Classic, ""), "at once": enter(t)} {
		for i := 0; i < 20 && v.err == nil; i++ {
			_, _ = v.gateway.Receive(v.Now, encode(nil, flood...))
			v.run(1)
		}
		v.expectKick(reason)
	}
}

func TestABanHoldsForAClassicClient(t *testing.T) {
	v := enter(t)
	owner := v.Join(nettest.Overhaul2, replica.Config{Name: "ann"}, 0)
	v.run(8)
	if err := errors.Join(owner.Do(world.Say{Text: "/id boss"}), owner.Do(world.Say{Text: "/ban java"})); err != nil {
		t.Fatal(err)
	}
	v.run(8)
	v.expectKick("banned")
	v = v.reconnect()
	v.send(hello)
	v.expectKick("banned")
}

func TestNothingOfTheWorldComesBeforeThePassword(t *testing.T) {
	for name, c := range map[string]struct {
		solve    func(passwordData, string) passwordData
		password string
	}{
		"as the original server wants": {passwordData.solve, "secret"},
		"as the original client does":  {passwordData.solveAsOriginal, "secret"},
		"wrongly":                      {passwordData.solve, "secreT"},
	} {
		t.Run(name, func(t *testing.T) {
			v := newGatewayRig(t, world.Classic, "secret")
			v.Join(nettest.Overhaul2, replica.Config{Name: "ann", Password: "secret"}, 0)
			v.send(&wantChunk{}, hello, &place{put(1, 1, world.Wall)}, &say{"/who"}, &ping{})
			asked := packetsOf[*challenge](v)[0]
			if want := []packet{&welcome{name: "java"}, asked, &pong{}}; !reflect.DeepEqual(v.got, want) {
				t.Fatalf("before the password, got %x", encode(nil, v.got...))
			}
			v.send(&answer{c.solve(asked.data, c.password)}, &ping{})
			if c.password != "secret" {
				if v.expectKick("password"); len(v.got) != 1 {
					t.Errorf("after the wrong password, got %x", encode(nil, v.got...))
				}
				return
			}
			v.expect(&teleported{selfID, spawn}, &spawned{player: 0, name: "ann", at: spawn}, &chunkEnd{}, &pong{})
			if cell, _ := v.Host.World().Cell(world.Pt(1, 1)); cell.Block != world.Floor {
				t.Error("a placement from before the password was kept for later")
			}
		})
	}
}

func TestAPongMeansSaved(t *testing.T) {
	v := enter(t)
	v.disk.stalled = true
	far := put(1000, -1000, world.Wall)
	v.send(&ping{}, &place{far}, &ping{})
	if v.run(30); len(packetsOf[*pong](v)) != 1 {
		t.Fatalf("%d pongs while the disk is stalled, want only the one from before the placement", len(packetsOf[*pong](v)))
	}
	v.disk.stalled = false
	v.send()
	v.expect(&pong{})
	if chunk, _ := v.disk.Load(far.At.Chunk()); chunk.Cell(far.At).Block != world.Wall {
		t.Error("the wall is not in the store")
	}
}

func TestOnlyAPingThatPacesABurstIsAnsweredBeforeTheSave(t *testing.T) {
	v := enter(t)
	v.disk.stalled = true
	var burst []packet
	for x := range maxBurst - 1 {
		burst = append(burst, &place{put(x, 1, world.Wall)})
	}
	if v.send(append(burst, &ping{}, &ping{})...); len(packetsOf[*pong](v)) != 1 {
		t.Errorf("got %d pongs, want the first only", len(packetsOf[*pong](v)))
	}
}

func TestAClassicClientIsCorrected(t *testing.T) {
	crate := put(10, 11, world.Pushium)
	v := enter(t, put(11, 10, world.Wall), crate)
	v.send(&step{dir: world.East})
	v.expect(&teleported{selfID, spawn}, &ping{})
	// It took these steps before it saw the correction.
	v.send(&step{dir: world.North}, &here{world.Pt(11, 9)}, &pong{}, &pong{}, &push{world.South.Offset()}, &slide{world.Pt(-2, 1)})
	v.expect(&pushed{selfID, crate.At, world.South.Offset(), crate.Look})
	if self, _ := v.Host.World().Object(v.peer.ID()); self.At != world.Pt(8, 12) || len(packetsOf[*teleported](v)) > 0 {
		t.Errorf("the client is at %v, after the corrections %v", self.At, packetsOf[*teleported](v))
	}

	v.send(&place{put(11, 10, world.PusherHead)})
	v.expect(&placed{selfID, put(11, 10, world.Wall)})

	owner := v.Join(nettest.Overhaul2, replica.Config{Name: "ann"}, 0)
	v.run(8)
	if err := errors.Join(owner.Do(world.Say{Text: "/id boss"}), owner.Do(world.Say{Text: "/lock"})); err != nil {
		t.Fatal(err)
	}
	v.run(8)
	v.send(&place{put(11, 10, world.Stop)}, &place{put(12, 10, world.Stop)})
	v.expect(&placed{selfID, put(11, 10, world.Stop)}, &changed{put(11, 10, world.Wall)})
	if n := strings.Count(v.chatText(), "locked"); n != 1 {
		t.Errorf("the chat is %q, want the reason once", v.chatText())
	}
	v.send(&say{"/id boss"})
	v.expect(&operator{0x2A00})
}

func TestAClassicClientSeesAndHearsTheWorld(t *testing.T) {
	v := enter(t, put(11, 10, world.Plate), put(12, 10, world.Door), put(11, 11, world.Meloder))
	zoe := v.Join(nettest.Overhaul2, replica.Config{Name: "Zoë 世界 with a very long name"}, 0)
	v.send()
	v.expect(&spawned{player: 0, name: "Zoe ?? with a very l", at: spawn})
	wall := put(5, 5, world.Wall)
	if err := errors.Join(zoe.Do(east), zoe.Do(wall), zoe.Do(put(-5, 5, world.Wall)), zoe.Do(world.Say{Text: "héllo, 世界, and some more words"})); err != nil {
		t.Fatal(err)
	}
	v.send()
	v.run(8)
	v.expect(&stepped{0, world.East}, &switched{world.Pt(11, 10), true}, &switched{world.Pt(12, 10), true})
	v.expect(&note{world.Pt(-1, -1), world.Meloder.DefaultLook().Char})
	v.expect(&chat{0, "<Zoe ?? with a very l> hello, ??, and so"}, &chat{0, "me more words"})
	if built := packetsOf[*placed](v); len(built) != 1 || *built[0] != (placed{0, wall}) {
		t.Errorf("the placements are %v, want only the one in the chunk that the client has", built)
	}
}

func TestAChunkThatTheHostDropsIsSentAgain(t *testing.T) {
	v := enter(t)
	var requests []packet
	for x := range msg.MaxHeld {
		requests = append(requests, &wantChunk{world.ChunkPos{X: 10 + x}})
	}
	v.send(requests...)
	v.run(2 * msg.MaxHeld)
	if !slices.ContainsFunc(packetsOf[*chunkStart](v), func(p *chunkStart) bool { return p.pos == spawn.Chunk() }) {
		t.Errorf("the client's own chunk is not among the %d that it was sent", len(packetsOf[*chunkStart](v)))
	}
}

func TestClassicClientsShareTheHostsChunks(t *testing.T) {
	first := enter(t, put(11, 10, world.Plate), put(12, 10, world.Door))
	second := first.reconnect()
	second.send(&wantChunk{}, hello)
	first.send(&step{dir: world.East})
	second.got = nil
	second.transmit()
	second.expect(&switched{world.Pt(12, 10), true})
	for _, v := range []*gatewayRig{first, second} {
		if v.gateway.client.chunks[world.ChunkPos{}].sent != v.Host.World().Chunk(world.ChunkPos{}) {
			t.Error("a gateway has a chunk of its own")
		}
	}
}

func TestAClassicClientHearsWhoComesAndGoes(t *testing.T) {
	v := enter(t)
	ann := v.Join(nettest.Overhaul2, replica.Config{Name: "ann"}, 0)
	v.send()
	joined := v.chatText()
	ann.Peer.Kick("Bye.")
	if v.send(); !strings.Contains(joined, "ann has joined") || !strings.Contains(v.chatText(), "ann has left") {
		t.Errorf("the chat is %q, and then %q", joined, v.chatText())
	}
}

// The host takes only so many packets in a tick, so its world lags the client's.
func TestAClassicClientIsNotCorrectedWhileItsCommandsWait(t *testing.T) {
	v := enter(t)
	for i := range 300 { // they share the allowance
		v.Host.Connect(new(overhaulwire.Server), host.Origin{Owner: true}).Receive(msg.Packet{Body: msg.Login{Name: fmt.Sprint(i), Version: msg.Version2}})
	}
	v.run(8)
	var packets []packet
	for p := range world.Area(20, 20, 20, 10).Points() {
		packets = append(packets, &place{put(p.X, p.Y, world.Wall)}, &step{dir: world.Dir(p.X / 10 % 2)})
	}
	v.send(packets...)
	v.run(8)
	if placed, undone, moved := packetsOf[*placed](v), packetsOf[*changed](v), packetsOf[*teleported](v); len(placed) != 200 || len(undone)+len(moved) > 0 {
		t.Errorf("%d placements were echoed, %d cells changed, and the player was moved %d times", len(placed), len(undone), len(moved))
	}
}

func TestAPushThatFailsIsNotAnswered(t *testing.T) {
	v := enter(t, put(11, 10, world.Pushium), put(12, 10, world.Wall))
	if v.send(&push{world.East.Offset()}, &ping{}); len(packetsOf[*pushed](v))+len(packetsOf[*teleported](v)) > 0 {
		t.Errorf("got %x", encode(nil, v.got...))
	}
	v.expect(&pong{})
}

func TestAClassicClientIsShownTheNearestOfACrowd(t *testing.T) {
	g := &Gateway{client: newRemoteClient()}
	view, c := newWorldState(), NewClient(replica.Config{})
	for i := range 300 {
		view.Cast[world.ID(i)] = newPlayer(world.ID(i), fmt.Sprint(i), world.Pt(10*i, 0), world.Look{})
	}
	g.client.send(&welcome{})
	for centre, first := range map[int]int{0: 0, 3000: 45} {
		(&gatewayOutput{client: &g.client}).sendOthers(view, world.Pt(centre, 0))
		if err := receiveInPieces(c, g.client.out, 100); err != nil {
			t.Fatal(err)
		}
		g.client.out = nil
		for id := range world.ID(selfID) {
			// One at the very edge may stay, for having been shown already.
			if o, ok := c.View().Object(id); !ok || o.Name != fmt.Sprint(o.At.X/10) || o.At.X/10 < first-1 || o.At.X/10 > first+selfID {
				t.Fatalf("from %d, player %d is %+v", centre, id, o)
			}
		}
	}
}

// FuzzGateway checks that whatever a client sends, it is answered in whole packets.
func FuzzGateway(f *testing.F) {
	f.Add(captured(f, "tour", "client"))
	f.Add(encode(nil, &place{put(1<<31-1, 0, world.Pushium)}, &shoot{spawn, 9}, &push{world.East.Offset()}, &slide{world.Pt(4, -4)}, &leave{}))
	f.Fuzz(func(t *testing.T, stream []byte) {
		v := enter(t, put(11, 10, world.Pushium))
		_, _ = v.gateway.Receive(v.Now, stream)
		v.run(8)
		if v.err == nil && v.gateway.link.unacked < 0 {
			t.Fatalf("the host answered %d commands more than it was given", -v.gateway.link.unacked)
		}
	})
}
