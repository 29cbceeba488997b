package app

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

func TestOtherLayoutsCommandByPlaceAndChatByLetter(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	const te, ve = "\x1b[1077::116;;1077u", "\x1b[1074::100;;1074u" // the Russian letters on T and D
	g.Type(ve, "в", "\x1b[68;32;1074;1;0;1_\x1b[68;32;1074;0;0;1_")
	g.sees(" 3, 0 ")
	g.Type(te, ve, "\x1b[53;3;91u", "\x1b[57406;129;55u", "\x1b[233::50;;233u", "\r")
	g.sees("<ann> в[7é")
	g.Type("\x1b[233::50;;233u") // AZERTY's 2
	g.sees("Wirium")
	g.Type("\x1b[1089::99;5u")
	must(t, <-g.ended)
}

func TestTheKeypadWalksInEveryMode(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	g.Type("\x1b[H", "\x1bOw", "\x1b[57406;129;55u", "\x1b[57423u", "\x1b[103;71;55;1;32;1_\x1b[103;71;55;0;32;1_")
	g.sees(" -5, -5 ")
	g.Type("\x1bOv", "\x1bOs", "\x1b[5~", "\x1b[F")
	g.sees(" -3, -4 ")
}

func TestWalkingBringsTheCursorBackFromTheMouse(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	g.Type(mouse(dragged|3, 5, 5), "s ")
	g.shows(0, 1, "█")
}

func TestEveryKindOfTeleportCanBeUndone(t *testing.T) {
	t.Parallel()
	const spawn, back = "\x07", "\x0f"
	host, address := livetest.Serve(t, server.Config{})
	host.Command("setwarp tower 30 -10")
	g := begin(t, options(t, Destination{Address: address}))
	g.Type("d", back)
	g.sees(" 1, 0 ", "no teleport to undo")

	g.Type(spawn)
	g.sees(" 0, 0 ", "Press ctrl+o to go back")
	g.Type("/tp 500 7\r")
	g.sees(" 500, 7 ")
	g.Type("/warp tower\r")
	g.sees(" 30, -10 ")
	host.Command("fetch ann 33 -10")
	g.sees(" 33, -10 ")
	for _, origin := range []string{"30, -10", "500, 7", "0, 0", "1, 0"} {
		g.Type(back)
		g.sees("You are back at "+origin, " "+origin+" ")
	}
}

func TestAServerThatRefusesTheWayBackIsReported(t *testing.T) {
	t.Parallel()
	a, err := New(t.Context(), options(t, Destination{Dir: t.TempDir()}))
	must(t, err)
	defer func() { must(t, a.Close()) }()
	a.teleports.origins = []world.Point{world.Pt(math.MinInt, 2)} // which /tp refuses
	must(t, a.teleports.undo())
	if screen := drawFrame(t, a, world.Pt(120, 24), time.Now().Add(returnTimeout+time.Second)); len(a.teleports.origins) != 1 || !a.teleports.deadline.IsZero() {
		t.Errorf("the way back was lost, or is still awaited:\n%s", screen)
	}
	if screen := drawFrame(t, a, world.Pt(120, 24), time.Now()); !strings.Contains(screen, "did not let you teleport back") {
		t.Errorf("the screen shows:\n%s", screen)
	}
}

func TestTheClassicLinkHasNoWayBack(t *testing.T) {
	t.Parallel()
	_, address := livetest.Serve(t, server.Config{Rules: new(world.Classic)})
	g := begin(t, options(t, Destination{Address: "classic://" + address}))
	g.Type("dd")
	g.sees(" 2, 0 ")
	g.Type("\x07")
	g.sees("Teleported")
	g.Type("`")
	g.sees("cannot teleport you back; /walk 2 0")
}

func TestRewindsAreInTheDetails(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	if strings.Contains(g.String(), "rewind") {
		t.Errorf("the status line counts rewinds:\n%s", g)
	}
	g.Type("\x1bOR")
	g.sees("Details", "rewinds", "round trip")
}
