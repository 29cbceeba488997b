package app

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/recording"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

func TestOwnCommandsShowBeforeTheServerAnswers(t *testing.T) {
	t.Parallel()
	_, address := livetest.Serve(t, server.Config{})
	var stalled sync.RWMutex
	g := begin(t, options(t, Destination{Address: stallable(t, address, &stalled)}))
	g.sees("? help")
	g.AwaitGone(t, "░")
	stalled.Lock()
	defer stalled.Unlock()
	g.Type("5 l2 l6 d") // a plate, a wire and a door, and a step onto the plate
	g.sees(" 1, 0 ")
	g.shows(0, 0, "☻─░")
}

func TestThePasswordIsAskedForAndNeverShown(t *testing.T) {
	t.Parallel()
	_, address := livetest.Serve(t, server.Config{Password: "secret"})
	g := begin(t, options(t, Destination{Address: address}))
	g.sees("asks for a password")
	g.Type("wrong")
	g.sees("*****")
	g.Type("\r")
	g.sees("did not accept")
	g.Type("\x1b[200~secret\x1b[201~\r")
	g.sees("Joined " + address)
	g.Type("qj\r")
	g.sees(address, "Another")

	g = begin(t, options(t, Destination{Address: address}))
	g.Type(escape)
	if err := <-g.ended; !errors.Is(err, client.ErrPasswordNeeded) {
		t.Errorf("giving no password ended the game with %v", err)
	}
}

func TestALostLinkSaysWhyAndOffersOtherWorlds(t *testing.T) {
	t.Parallel()
	s, address := livetest.Serve(t, server.Config{})
	g := begin(t, options(t, Destination{Address: "overhaul://" + address}))
	g.sees("? help")
	must(t, s.Close())
	g.sees("Disconnected", "stopping", "Reconnect")
	g.Type("y\r")
	g.sees("your world", "Arrows")
}

func TestAKickSaysWhyAndReconnectingWorks(t *testing.T) {
	t.Parallel()
	s, address := livetest.Serve(t, server.Config{})
	op := operator(t, s)
	g := begin(t, options(t, Destination{Address: address}))
	g.sees("2 here")
	must(t, op.Do(world.Say{Text: "/kick ann [red]loud"}))
	g.sees("Disconnected", "[red]loud")
	g.Type("\r")
	g.AwaitGone(t, "disconnected")
	if g.sees("2 here"); strings.Contains(g.String(), "op joined") {
		t.Error("announced a player who was there first")
	}
}

func TestLineOfSightAndHealth(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Classic)
	g.Type("l ll0 ", "/raycast\r", "/pvp\r")
	g.sees("♥♥♥♥♥")
	g.shows(2, 0, "█▒▒▒")
}

func TestOpeningYourWorldToOthers(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	g.Type("qo\r")
	g.sees("anyone on your network", "127.0.0.1:")
	guest, err := client.Dial(t.Context(), regexp.MustCompile(`127\.0\.0\.1:\d+`).FindString(g.String()), client.Config{Name: "bob"})
	must(t, err)
	defer guest.Close()
	must(t, guest.Do(world.Say{Text: "[::b]hi\x1b[2J"}))
	g.sees("2 here", "bob joined.", "<bob> [::b]hi[2J")
	g.Type("/ms\tb\t")
	g.sees("/msg bob")
}

func TestTheMenuOffersACopyOfTheOriginalWorld(t *testing.T) {
	t.Parallel()
	o := options(t, Destination{})
	chunk := new(world.Chunk)
	chunk.Set(world.Pt(2, 1), world.Cell{}.With(world.Wall, world.Look{Char: '&', Color: 7}))
	original := filepath.Join(o.Home.Original, "map")
	must(t, store.Write(original, store.Settings{}, map[world.ChunkPos]*world.Chunk{{}: chunk}))
	must(t, os.Remove(filepath.Join(original, "world.toml")))
	g := begin(t, o)
	g.Type("qw\r")
	g.shows(2, 1, "&")
}

func TestTheClassicRulesGetAWorldOfTheirOwn(t *testing.T) {
	t.Parallel()
	o := options(t, Destination{Rules: new(world.Classic)})
	g := begin(t, o)
	g.Type("b")
	if g.sees("Cannona"); store.Exists(o.Home.World()) {
		t.Error("it used the folder of the player's usual world")
	}
}

func TestNameAndLookAreKept(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	g.Type("qn\r\x15\r")
	g.sees("1 to 20")
	g.Type("zoë\r", "ql\r@\r\x1b[C\x1b[B\r", "\t")
	g.sees("@   zoë")
	settings, err := g.home.Read()
	if want := (world.Look{Char: '@', Color: world.NameColor("zoë") + 0x10}); err != nil || settings.Name != "zoë" || settings.Look != want {
		t.Errorf("the settings have %q and %v: %v", settings.Name, settings.Look, err)
	}
}

func TestTheRecordKey(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	g.Type("\x12")
	g.sees("• rec")
	g.Type("d\x12")
	g.sees("Saved ")
	files, _ := filepath.Glob(filepath.Join(g.home.Data, "*", "*"+recording.Extension))
	if info, err := os.Stat(strings.Join(files, "")); err != nil || info.Size() == 0 {
		t.Errorf("the recordings are %q: %v", files, err)
	}
}
