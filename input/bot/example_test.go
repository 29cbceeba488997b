package bot_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/px64/px64/input/bot"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// emptyWorld starts a server for an example to join.
func emptyWorld() (address string, stop func()) {
	dir, err := os.MkdirTemp("", "world")
	check(err)
	s, err := server.Open(server.Config{Dir: dir})
	check(err)
	addr, err := s.Listen("127.0.0.1:0")
	check(err)
	return addr.String(), func() {
		check(s.Close())
		check(os.RemoveAll(dir))
	}
}

func Example() {
	address, stop := emptyWorld()
	defer stop()

	ctx := context.Background()
	b, err := bot.Connect(ctx, address, bot.Config{Name: "porter"})
	check(err)
	defer b.Close()

	door := world.Pt(3, 0)
	check(b.Place(ctx, door, world.Door))
	check(b.Place(ctx, door.Step(world.West), world.Plate))

	plate, err := b.Nearest(ctx, 10, func(c world.Cell) bool { return c.Block == world.Plate })
	check(err)
	check(b.GoTo(ctx, plate))
	check(b.WaitUntil(ctx, func(v world.View) bool {
		cell, _ := v.Cell(door)
		return cell.Open()
	}))
	fmt.Println("the door is open, with the bot at", b.Self().At)
	// Output: the door is open, with the bot at (2, 0)
}

func ExampleBot_WhatIf() {
	address, stop := emptyWorld()
	defer stop()
	b, err := bot.Connect(context.Background(), address, bot.Config{})
	check(err)
	defer b.Close()

	trial := b.WhatIf()
	check(trial.Do(world.Place{At: world.Pt(1, 0), Block: world.Plate}))
	check(trial.Do(world.Place{At: world.Pt(2, 0), Block: world.Door}))
	check(trial.Do(world.Move{Dir: world.East}))
	trial.Advance(5)

	imagined, _ := trial.Cell(world.Pt(2, 0))
	actual, _ := b.View().Cell(world.Pt(2, 0))
	fmt.Println(imagined.Block, imagined.Open(), actual.Block)
	// Output: door true floor
}

func ExampleBot_Events() {
	address, stop := emptyWorld()
	defer stop()
	ctx := context.Background()
	b, err := bot.Connect(ctx, address, bot.Config{})
	check(err)
	defer b.Close()
	ann, err := bot.Connect(ctx, address, bot.Config{Name: "ann"})
	check(err)
	defer ann.Close()
	check(ann.Say(ctx, "hello"))

	for event := range b.Events(ctx) {
		if chat, ok := event.(world.Chat); ok && chat.From != world.System {
			fmt.Println(chat.Name, "says", chat.Text)
			break
		}
	}
	// Output: ann says hello
}

func ExampleBot_ServeJSON() {
	address, stop := emptyWorld()
	defer stop()
	ctx := context.Background()
	b, err := bot.Connect(ctx, address, bot.Config{})
	check(err)
	defer b.Close()

	check(b.ServeJSON(ctx, strings.NewReader(`{"no":1,"op":"move","dir":"east"}`), os.Stdout))
	// Output: {"refno":1,"op":"ok","id":"self","x":1,"y":0}
}
