package assets_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/challenge"
	"github.com/px64/px64/world/sim"
)

func TestEachChallengeIsSolvedAtParAndFailsOtherwise(t *testing.T) {
	files := must(challenge.ReadDir(assets.Challenges(), "challenges"))
	if len(files) != 20 {
		t.Errorf("there are %d challenges", len(files))
	}
	for _, file := range files {
		t.Run(file.Name, func(t *testing.T) {
			if file.Err != nil || file.Challenge.Hint == "" || file.Challenge.Solution() == nil {
				t.Fatalf("it needs a hint and a solution: %v", file.Err)
			}
			if testing.Short() && file.Challenge.Size().X > 20 {
				t.Skip("it is large")
			}
			forBothRules(t, func(t *testing.T, rules world.Rules) { testChallenge(t, file.Challenge, rules) })
		})
	}
}

func testChallenge(t *testing.T, c *challenge.Challenge, rules world.Rules) {
	plot, w := challenge.Plot{Challenge: c, Origin: world.Pt(-5, -3)}, must(sim.New(rules))
	failsACase := func(what string) {
		_, err := plot.Check(t.Context(), w)
		if failure, _ := errors.AsType[*challenge.Failure](err); failure == nil || failure.Inputs == nil {
			t.Errorf("%s gave %v", what, err)
		}
	}
	check(w.Build(plot.Places()...))
	failsACase("an empty plot")

	check(w.Paste(c.Solution(), plot.Origin))
	if solved, err := plot.Check(t.Context(), w); err != nil || !solved.Score.Meets(c.Par) {
		t.Fatalf("the solution gave %v, %v, and par is %v", solved.Score, err, c.Par)
	}

	// Without its Wall a NAND is an OR, and without a Crossuh or a gate a wire is cut.
	for _, block := range []world.Block{world.Wall, world.PNAND, world.Crossuh} {
		removed := slices.DeleteFunc(c.Solution().Places(plot.Origin), func(p world.Place) bool { return p.Block != block })
		for _, place := range removed {
			check(w.Place(place.At, world.Floor))
		}
		if len(removed) > 0 {
			failsACase("the solution with no " + block.Title())
		}
		check(w.Build(removed...))
	}

	for at := range plot.Area().Points() {
		if cell, _ := w.Cell(at); cell.Block == world.Floor || c.Solution().Cell(at.Sub(plot.Origin)).Block != world.Floor {
			check(w.Place(at, world.Wirium))
		}
	}
	if c.Name != "door" && c.Name != "split" && c.Name != "or" {
		failsACase("a plot full of wire")
	}
}
