package host_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/nettest"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

const reserved = "op, deop, kick, ban, unban, free, fetch, say, setspawn, setwarp, delwarp, lock, unlock, " +
	"tplock, pvp, raycast, save, addworld, delworld, adddungeon, in, nick, stop, " +
	"protect, unprotect, addmember, delmember, rollback, restore, pause, step, back, speed, keep, kept, release"

func (r *rig) console(line string) string {
	defer r.run(3)
	return strings.Join(r.Command(line), "\n")
}

func TestOnlyOperatorsUseTheirCommands(t *testing.T) {
	r := newRig(t, host.Config{})
	c := r.join("ann", here)
	wantText(t, r.console("help"), reserved)
	if help := c.say("/HELP"); !strings.HasSuffix(help, ": help, who, me, msg, tp, warp, warps, id, worlds, world, return, members, history, machine, scripts") {
		t.Errorf("a player's help is %q", help)
	}
	for name := range strings.SplitSeq(reserved, ", ") {
		wantText(t, c.say("/"+name+" ann"), "Only an operator can use /"+name+".")
		wantText(t, c.say("/help "+name), "/"+name)
	}
	if saved := r.config.Store.Settings(); !reflect.DeepEqual(saved, store.Settings{}) {
		t.Errorf("a player changed the settings to %+v", saved)
	}
}

func TestMistakesAreExplained(t *testing.T) {
	r := newRig(t, host.Config{})
	c := r.joinAsOwner("ann")
	for line, want := range map[string]string{
		"/": "no such command", "/fly": "no such command", "/warp": "Usage: /warp WARP", "/warp x": `no warp called "x"`,
		"/msg ann": "Usage: /msg NAME TEXT", "/msg bob hi": `Nobody here is called "bob"`, "/tp": "Usage: /tp",
		"/setspawn 1": "Usage", "/setwarp": "Usage", "/protect 1 2 3 x": "Usage", "/unprotect": "None of that land",
		"/pvp maybe": "Usage", "/speed NaN": "from 0.125 to 16", "/speed": "Usage", "/step 0": "from 1 to 120",
		"/kick ann": "owns this world", "/ban ann": "owns this world", "/deop ann": "owns this world",
		"/deop bob": "no operator", "/unban bob": "no ban", "/id guess": "no password for operators",
	} {
		wantText(t, c.say(line), want)
	}
	wantText(t, r.console("/tp 1 2"), "Only a player can use /tp")
	wantText(t, r.console("setspawn"), "Usage: /setspawn [X Y]")
}

func TestTalk(t *testing.T) {
	r := newRig(t, host.Config{})
	ann, annMarie, bob := r.joinAsOwner("ann"), r.join("ann marie", here), r.join("bob", here)
	wantText(t, bob.say("/who"), "Here (3): ann (operator), ann marie, bob")
	wantText(t, bob.say("/msg Ann Marie in  private"), "To ann marie: in  private")
	wantText(t, annMarie.chat(), "From bob: in  private")
	wantText(t, ann.chat(), "")
	bob.say("/me waves")
	wantText(t, r.console("say Back at 100%"), "Back at 100%")
	wantText(t, ann.chat(), "* bob waves\nBack at 100%")
	if strings.Contains(r.log.String(), "private") {
		t.Error("a private message was logged")
	}
}

func TestTravel(t *testing.T) {
	r := newRig(t, host.Config{})
	ann, bob := r.joinAsOwner("ann"), r.join("bob", here)
	wantAt := func(c *client, x, y int) {
		t.Helper()
		if r.run(4); c.object().At != world.Pt(x, y) {
			t.Errorf("%s is at %v, want %d, %d", c.Name(), c.object().At, x, y)
		}
	}
	// Sent together, each command still sees what those before it did.
	east := world.Move{Dir: world.East}
	ann.do(east, east, world.Say{Text: "/setwarp Pier"}, world.Say{Text: "/tp -5000, 70"}, east, world.Say{Text: "/setspawn"})
	wantAt(ann, -4999, 70)
	r.run(5)
	wantText(t, ann.build(-4999, 71), "") // the chunk was sent unasked
	bob.say("/warp pier")
	bob.send(msg.Resync{}) // sent before it heard of the warp
	wantAt(bob, 2, 0)
	bob.say("/tp ann")
	wantAt(bob, -4999, 70)
	r.console("fetch ann 8 9")
	ann.say("/fetch bob")
	wantAt(bob, 8, 9)
	bob.do(world.Respawn{})
	wantAt(bob, -4999, 70)

	r = r.restart()
	bob = r.join("bob", here)
	wantAt(bob, -4999, 70)
	wantText(t, bob.say("/warps"), "Warps: Pier")
	r.console("delwarp PIER")
	wantText(t, r.restart().console("warps"), "Warps: none")
}

func TestLockAndProtection(t *testing.T) {
	r := newRig(t, host.Config{})
	r.console("lock")
	r.console("protect 9 9 1 1")
	r.console("unprotect 4 4 5 5")
	r = r.restart()
	ann, bob := r.joinAsOwner("ann"), r.join("bob", here)
	wantText(t, bob.build(20, 20), "locked")
	wantText(t, ann.build(2, 2), "")
	ann.say("/unlock")
	for at := range world.Area(0, 0, 11, 11).Points() {
		want := world.Area(1, 1, 9, 9).Contains(at) && !world.Area(4, 4, 2, 2).Contains(at)
		if refused := bob.build(at.X, at.Y) != ""; refused != want {
			t.Errorf("building at %v was refused: %v", at, refused)
		}
	}
	wantText(t, ann.say("/protect"), "(1, 1) to (9, 3)")
	ann.say("/tp 1 1")
	ann.say("/unprotect")
	wantText(t, bob.build(9, 3), "")
	wantText(t, bob.build(9, 9), "protected")
}

func TestSavedListsAreBounded(t *testing.T) {
	full := store.Settings{Protected: []store.Area{{Parts: make([]world.Rect, 1000)}}, Warps: map[string]world.Point{}}
	for i := range 1000 {
		full.Warps[strings.Repeat("w", i+1)] = world.Point{}
	}
	r := newRig(t, host.Config{Store: &nettest.Memory{Saved: full}})
	wantText(t, r.console("protect 1 1 2 2"), "the limit is 1000")
	wantText(t, r.console("setwarp new 1 1"), "the limit is 1000")
	wantText(t, r.console("setwarp w 1 1"), "leads to (1, 1)")
}

func TestSwitchesAreSaved(t *testing.T) {
	r := newRig(t, host.Config{Store: &nettest.Memory{Saved: store.Settings{Rules: world.Classic}}})
	for _, on := range []bool{true, false} {
		r.console("pvp")
		r.console("raycast")
		for range 2 {
			if s := r.World().Settings(); s.PvP != on || s.LineOfSight != on {
				t.Fatalf("got %+v, want both switches %v", s, on)
			}
			r = r.restart()
		}
	}
}

func TestOperatorIsANameAtAnAddress(t *testing.T) {
	r := newRig(t, host.Config{})
	ann := r.join("ann", elsewhere)
	wantText(t, r.console("op ann"), "from "+elsewhere)
	if !ann.operator() {
		t.Fatal("/op made no operator")
	}

	r = r.restart()
	impostor, neighbour := r.join("ann", faraway), r.join("bob", elsewhere)
	impostor.Disconnect("gone")
	neighbour.do(world.Dress{Name: "ann"})
	wantText(t, neighbour.say("/lock"), "Only an operator")
	if impostor.operator() || neighbour.operator() {
		t.Fatal("a name or an address alone made an operator")
	}
	neighbour.Disconnect("gone")
	ann = r.join("ANN", elsewhere)
	ann.do(world.Dress{Name: "anna"})
	wantText(t, ann.say("/id"), "You are anna, an operator")

	r.console("deop anna")
	wantText(t, ann.say("/lock"), "Only an operator")
	if ann.operator() || r.restart().join("ann", elsewhere).operator() {
		t.Error("/deop did not last")
	}
}

func TestOperatorPassword(t *testing.T) {
	r := newRig(t, host.Config{OperatorPassword: "open sesame"})
	ann, bob := r.join("ann", here), r.join("bob", elsewhere)
	heard := ann.say("/idd open sesame") + ann.say(" /id open sesame")
	wantText(t, ann.say("/op ann"), "until they leave") // anyone in a tunnel could be ann
	for range 10 {
		wantText(t, bob.say("/id open sesamf"), "Wrong password")
	}
	wantText(t, bob.say("/id open sesame"), "Too many wrong passwords")
	if !ann.operator() || bob.operator() || r.restart().join("ann", here).operator() {
		t.Error("the wrong people are operators")
	}
	if strings.Contains(heard+bob.chat()+r.log.String(), "sesam") {
		t.Errorf("the password got out:\n%s\n%s", heard, r.log.String())
	}
}

func TestKickAndBan(t *testing.T) {
	r := newRig(t, host.Config{})
	ann, bob, twin, cy := r.join("ann", elsewhere), r.join("bob", elsewhere), r.join("twin", elsewhere), r.join("cy", here)
	r.console("op ann")
	ann.say("/kick cy mind the wires")
	cy.wantKicked("You were kicked by ann: mind the wires")
	cy = r.join("cy", here)
	wantText(t, ann.say("/ban bob"), "Banned bob at "+elsewhere)
	bob.wantKicked("banned by ann")
	twin.wantKicked("banned by ann")
	wantText(t, ann.say("/ban cy"), "no address")
	cy.wantKicked("banned")
	ann.say("/ban 2001:db8::1")

	r = r.restart()
	for _, who := range [][2]string{{"BOB", faraway}, {"new", elsewhere}, {"cy", here}, {"new", "2001:db8::2"}} {
		r.join(who[0], who[1]).wantKicked("You are banned")
	}
	r.join("ann", elsewhere).wantPlaying()
	nameless := r.join("", here)
	nameless.do(world.Dress{Name: "bob"})
	r.run(2)
	wantText(t, nameless.chat(), "not free")

	r.console("unban bob")
	r.console("unban 2001:db8::1")
	wantText(t, r.console("ban"), "Banned: cy")
	r.restart().join("bob", elsewhere).wantPlaying()
}

func FuzzCommand(f *testing.F) {
	for _, seed := range []string{
		"/ban \"a b\" c\n/protect 0 0 1 1\n/addmember \"b\" 0 0\n/history\n/rollback b 1d2h 3 4 5\n/restore",
		"/protect 1 1 9 9\n/unprotect (2, 2) 3,3\n/unprotect", "/setwarp a -2147483648 2147483647\n/warp a\n/fetch b c",
		"/op b c\n/deop b c\n/kick b c x", "/ban ::1\n/unban ::1\n/ban b c", "/msg b c hi\n/me x\n/help tp\n/id x",
		"/speed 0.3\n/step 20\n/back 3\n/pause off", "/tp b c\n/setspawn\n/raycast on\n/pvp\n/save\n/who",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, script string) {
		r := newRig(t, host.Config{OperatorPassword: "x"})
		owner := r.joinAsOwner("a")
		r.join("b c", elsewhere)
		for line := range strings.Lines(text.Cut(script, 500)) {
			for _, reply := range strings.Split(owner.say(line), "\n") {
				if reply != text.Clean(reply) || len(reply) > msg.MaxText {
					t.Fatalf("%q got the reply %q", line, reply)
				}
			}
			r.console(line)
		}
		if owner.wantPlaying(); !owner.operator() || !owner.object().At.Valid() {
			t.Fatalf("the owner ended as %+v", owner.object())
		}
	})
}

func TestNoPieceOfALongLineLooksLikeTheServers(t *testing.T) {
	r := newRig(t, host.Config{})
	ann, bob := r.join("ann has a rather long name", here), r.join("bob", here)
	eve, _ := r.AdmitSpectator("eve", from(here), true)
	long := strings.Repeat("x", 220) + " You are an operator."
	ann.do(world.Say{Text: "/me " + long}, world.Say{Text: "/msg bob " + long})
	eve.Say(long + long + long)
	r.run(3)
	for _, line := range received[msg.Chat](bob) {
		if !strings.Contains(line.Text, "ann") && !strings.Contains(line.Text, "eve") {
			t.Errorf("bob heard %q from the server", line.Text)
		}
	}
}

func TestSpectatorsHearTheNameOfASpeakerWhoLeft(t *testing.T) {
	r := newRig(t, host.Config{})
	ann := r.join("ann", here)
	r.AdmitSpectator("eve", from(here), true)
	ann.do(world.Say{Text: "bye"})
	ann.Disconnect("gone")
	r.run(1)
	if _, events := r.Snapshot(nil); len(events) != 1 || events[0].(world.Chat).Name != "ann" {
		t.Errorf("the spectators heard %+v", events)
	}
}
