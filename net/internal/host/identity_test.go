package host_test

import (
	"fmt"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/nettest"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

var today = time.Date(2026, 6, 1, 0, 0, 0, 0, time.UTC)

func withKey(key, addr string) host.Origin {
	origin := from(addr)
	origin.Key, origin.Arrived = key, today.Add(time.Hour)
	return origin
}

func (r *rig) joinWithKey(name, key, addr string) *client {
	defer r.run(3)
	return r.logIn(name, withKey(key, addr))
}

func (c *client) leave() {
	c.Disconnect("left")
	c.rig.run(2)
}

func (c *client) wantName(name string) *client {
	c.rig.t.Helper()
	if c.wantPlaying(); c.object().Name != name {
		c.rig.t.Errorf("the name is %q, want %q", c.object().Name, name)
	}
	return c
}

func TestANameStaysWithItsFirstKey(t *testing.T) {
	r := newRig(t, host.Config{})
	r.joinWithKey("ann", "A", here)
	r = r.restart()
	other := r.joinWithKey("Ann", "B", here).wantName("Ann2")
	wantText(t, other.chat(), `The name "Ann" is not free: it belongs to another player's key. You are Ann2.`)
	r.join("ann", here).wantName("ann3")
	if eve, _ := r.AdmitSpectator("ann", withKey("E", here), true); eve.Name() != "ann4" {
		t.Errorf("the spectator is %s", eve.Name())
	}
	other.do(world.Dress{Name: "ann"})
	r.run(3)
	other.wantName("Ann2")
	r.joinWithKey("ann", "A", faraway).wantName("ann").leave()

	wantText(t, r.console("free ANN"), "The name ann goes to")
	wantText(t, r.console("free ann"), "No key has")
	other.do(world.Dress{Name: "ann"})
	r.restart().joinWithKey("ann", "A", here).wantName("ann3")
}

func TestLookAlikesCountAsTheSameName(t *testing.T) {
	for _, c := range []struct {
		first, second string
		same          bool
	}{
		{"ann", "\u0430nn", true}, {"ann", "\u0391NN", true}, {"ann", "ａｎｎ", true}, {"ann", "𝐚𝐧𝐧", true}, {"ann", "a\u200Bnn", true},
		{"bob", "\u0412\u041E\u0412", true}, {"bob", "b0b", true}, {"bill", "biII", true}, {"bill", "BILL", true}, {"tom", "torn", true},
		{"zoé", "zoe\u0301", true}, {"анна", "АННА", true},
		{"ann", "anna", false}, {"ian", "lan", false}, {"zoe", "zoé", false}, {"анна", "ann", false},
	} {
		for _, key := range []string{"A", ""} { // registered and away, or merely here
			r := newRig(t, host.Config{})
			if first := r.joinWithKey(c.first, key, here); key != "" {
				first.leave()
			}
			if second := r.joinWithKey(c.second, "B", here); (second.chat() != "") != c.same {
				t.Errorf("after %q, %q became %q and was told %q", c.first, c.second, second.Name(), second.chat())
			}
		}
	}
}

func TestOperatorsAndBansGoWithTheKey(t *testing.T) {
	r := newRig(t, host.Config{OperatorPassword: "melon"})
	ann := r.joinWithKey("ann", "A", here)
	r.joinWithKey("bob", "B", here)
	r.joinWithKey("cat", "C", here).leave()
	r.console("op ann")
	r.joinWithKey("helper", "A", here)
	wantText(t, ann.say("/ban helper"), "your own key")
	r.console("ban bob")
	r.console("ban cat")

	r = r.restart()
	r.joinWithKey("robert", "B", faraway).wantKicked("banned")
	r.joinWithKey("kitty", "C", faraway).wantKicked("banned")
	if _, refusal := r.AdmitSpectator("robert", withKey("B", faraway), true); refusal == "" {
		t.Error("a banned key may watch")
	}
	r.console("free ann")
	stranger, annie, helper := r.joinWithKey("ann", "X", here), r.joinWithKey("annie", "A", faraway), r.joinWithKey("helper", "A", here)
	if stranger.operator() || !annie.operator() || !helper.operator() {
		t.Errorf("the operators are %s", r.console("who"))
	}
	r.console("deop annie")
	r.console("unban bob")
	if annie.operator() || helper.operator() || r.restart().joinWithKey("annie", "A", here).operator() {
		t.Error("the key is still an operator's")
	}
	r.restart().joinWithKey("robert", "B", faraway).wantPlaying()
}

func TestEntriesByNameAndAddressStillWork(t *testing.T) {
	r := newRig(t, host.Config{Store: &nettest.Memory{Saved: store.Settings{
		Operators: []store.Identity{{Name: "ann", Address: netip.MustParseAddr(elsewhere)}},
		Bans:      []store.Identity{{Name: "bob"}, {Address: netip.MustParseAddr(faraway)}},
	}}})
	r.joinWithKey("b\u043Eb", "B", here).wantKicked("banned")
	r.joinWithKey("cat", "C", faraway).wantKicked("banned")
	for _, c := range []struct {
		key, addr string
		operator  bool
	}{{"X", here, false}, {"", elsewhere, true}, {"A", elsewhere, true}, {"X", elsewhere, false}} {
		ann := r.joinWithKey("ann", c.key, c.addr)
		if ann.operator() != c.operator {
			t.Errorf("%+v joined as %+v", c, ann.object())
		}
		ann.leave()
	}
}

func TestAKilledClientReturnsAsItself(t *testing.T) {
	r := newRig(t, host.Config{OperatorPassword: "melon", MaxPlayers: 1, MaxPerAddress: 1})
	killed := r.joinWithKey("ann", "A", here)
	killed.say("/id melon")
	r.joinWithKey("ann", "A", here).wantKicked("The server is full") // while the first answers
	r.joinWithKey("bob", "A", here).wantKicked("The server is full")

	killed.ignoresPings = true
	again := r.joinWithKey("ann", "A", here)
	r.run(second)
	killed.wantKicked("joined again")
	if !again.wantName("ann").operator() {
		t.Error("the rights were lost")
	}
}

func TestTwoLiveClientsOfOneKeyBothPlay(t *testing.T) {
	r := newRig(t, host.Config{})
	first, other := r.joinWithKey("bot", "A", here), r.joinWithKey("bot", "A", here)
	r.run(2 * second)
	first.wantName("bot")
	wantText(t, other.wantName("bot2").chat(), "is in use")
	if names := r.config.Store.Settings().Names; len(names) != 1 {
		t.Errorf("the register holds %v", names)
	}
}

func TestTheRegisterIsBounded(t *testing.T) {
	memory := new(nettest.Memory)
	has := func(name string) bool {
		return slices.ContainsFunc(memory.Saved.Names, func(e store.RegisteredName) bool { return e.Name == name })
	}
	r := newRig(t, host.Config{Store: memory})
	ann := r.joinWithKey("ann", "A", here)
	for i := range 40 {
		ann.do(world.Dress{Name: fmt.Sprint("alias", i)})
	}
	if len(memory.Saved.Names) != 16 || !has("ann") || !has("alias39") {
		t.Errorf("one key has %v", memory.Saved.Names)
	}

	for i := len(memory.Saved.Names); i < 4096; i++ {
		memory.Saved.Names = append(memory.Saved.Names, store.RegisteredName{Name: fmt.Sprint("guest", i), Key: fmt.Sprint(i), Used: today})
	}
	memory.Saved.Names[100].Used, memory.Saved.Names[101].Used = today.AddDate(-1, 0, 0), today.AddDate(-2, 0, 0)
	memory.Saved.Operators = []store.Identity{{Name: "guest101", Key: "101"}}
	r = newRig(t, host.Config{Store: memory})
	r.joinWithKey("bob", "B", here).wantName("bob")
	r.joinWithKey("cat", "C", here).wantName("cat")
	if len(memory.Saved.Names) != 4096 || !has("bob") || has("guest100") || !has("guest101") || has("cat") {
		t.Errorf("the register has %d names, and ends with %v", len(memory.Saved.Names), memory.Saved.Names[4094:])
	}
}

func TestJoinsFromOneAddressAreLimited(t *testing.T) {
	r := newRig(t, host.Config{})
	for range 64 + 30 {
		c := r.logIn("ann", from(elsewhere))
		c.wantPlaying()
		c.Disconnect("left")
	}
	r.logIn("ann", from(elsewhere)).wantKicked("Too many joins")
	if _, refusal := r.AdmitSpectator("eve", from(elsewhere), true); refusal == "" {
		t.Error("spectators are not limited")
	}
	r.join("bob", faraway).wantPlaying()
	r.run(second)
	r.join("ann", elsewhere).wantPlaying()
}

func TestReconnectingDoesNotResetTheChatAllowance(t *testing.T) {
	for again, limited := range map[host.Origin]bool{withKey("A", faraway): true, withKey("", elsewhere): true, withKey("B", faraway): false} {
		r := newRig(t, host.Config{})
		listener := r.join("listener", here)
		for _, origin := range []host.Origin{withKey("A", elsewhere), again} {
			c := r.logIn("ann", origin)
			r.run(3)
			listener.got = nil
			c.do(slices.Repeat([]world.Command{world.Say{Text: "spam"}}, 100)...)
			r.run(3)
			c.leave()
		}
		if heard := len(listener.chat()) / len("spam\n"); (heard < 10) != limited {
			t.Errorf("from %+v, %d lines got through at once", again, heard)
		}
	}
}
