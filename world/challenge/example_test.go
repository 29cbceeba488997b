package challenge_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/challenge"
	"github.com/px64/px64/world/sim"
)

const doorFile = `title Open this door
goal Make Q follow A.
size 3 1
input A 0
output Q 0
logic Q = A
solution
  |---
`

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func Example() {
	c, err := challenge.Parse("door.txt", strings.NewReader(doorFile))
	check(err)
	w, err := sim.New(world.Classic)
	check(err)
	plot := challenge.Plot{Challenge: c, Origin: world.Pt(10, 10)}
	check(w.Build(plot.Places()...))

	_, err = plot.Check(context.Background(), w)
	fmt.Println(err)

	check(w.Paste(c.Solution(), plot.Origin))
	solved, err := plot.Check(context.Background(), w)
	fmt.Println(solved.Score, err)
	// Output:
	// with A=1: Q should be on, but it is off
	// 3 blocks, 6 steps <nil>
}
