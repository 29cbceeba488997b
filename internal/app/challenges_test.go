package app

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

// solveTheDoor follows the first challenge's goal, from its dialog.
func (g *game) solveTheDoor() {
	g.t.Helper()
	g.sees("Press [H]")
	g.Type("\r")
	g.sees("A[○]→", "──○ Q")
	g.Type("!")
	g.sees("Not yet", "With A=1: Q should be on, but it is off.")
	g.Type("\r", "H LL !")
	g.sees("Solved", "7 blocks", "meets par")
}

func TestFromTheStarterWorldToASolvedPartThatIsKept(t *testing.T) {
	t.Parallel()
	o := options(t, Destination{})
	g := begin(t, o)
	g.sees("? help")
	g.Type("/walk 0 -2\r")
	g.sees("20 ALU")
	g.Type("\r")
	g.solveTheDoor()
	g.Type("\r")
	g.sees("Make A open both doors", "a challenge's world")
	g.Type("\x03")
	must(t, <-g.ended)

	g = begin(t, o)
	g.Type("qc\r")
	g.sees("at par  7 blocks")
	g.Type(escape, "Bm")
	g.sees("Your solution to the challenge door")
	g.Type(escape, "Q\x1b[A\r")
	g.sees("Press [H]")
	g.Type("\r")
	g.sees("→───────────────")
	g.Type("LLx!") // erase the door
	g.sees("Door that belongs to the plot")
	g.Type("m\r", "!")
	g.sees("Solved")
}

func TestAChallengeOpensByTheTitleThatTheListShows(t *testing.T) {
	t.Parallel()
	g := begin(t, options(t, Destination{}))
	g.sees("? help")
	g.Type("/challenge 21\r")
	g.sees("/challenge alone lists them")
	g.Type("/challenge open THIS door\r")
	g.sees("Press [H]")
}

func TestAGuestSolvesAChallengeOnTheServer(t *testing.T) {
	t.Parallel()
	g := begin(t, guestOptions(livetest.Open(t, server.Config{}), "ann"))
	g.Type("Q")
	g.sees("no files, so your scores")
	g.Type("\r")
	g.solveTheDoor()
	g.Type(escape, escape, "Bm")
	g.sees("my door", "Your solution")
}

func TestAChallengeOverTheClassicLink(t *testing.T) {
	t.Parallel()
	_, address := livetest.Serve(t, server.Config{Rules: new(world.Classic)})
	g := begin(t, options(t, Destination{Address: "classic://" + address}))
	g.Type("Q\r")
	g.solveTheDoor()
}

func TestAPlayersOwnChallenge(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	file := filepath.Join(g.home.Challenges(), "a.txt")
	must(t, os.MkdirAll(filepath.Dir(file), 0o777))
	must(t, os.WriteFile(file, []byte("title Mine\nsize nine\n"), 0o666))
	g.Type("Q\x1b[F")
	g.sees("own-a", "has an error")
	g.Type("\r")
	g.sees("Cannot read", `"size"`)
	must(t, os.WriteFile(file, []byte("title Mine\ngoal Stay shut.\nsize 1 1\noutput Q 0\nstep = 0\n"), 0o666))
	g.Type("\r", "Q\x1b[F\r")
	g.sees("Stay shut.")
	g.Type("\r")
	g.sees("○ Q")
	g.Type("!")
	g.sees("Solved", "0 blocks")
}
