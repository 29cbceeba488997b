// Greeter is a bot that welcomes each player who joins and follows the newest.
// Say "come" to have it follow you, and "stay" to stop it.
//
//	go run ./examples/greeter localhost
package main

import (
	"context"
	"log"
	"os"
	"os/signal"
	"strings"

	"github.com/px64/px64/input/bot"
	"github.com/px64/px64/world"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: greeter ADDR")
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if err := greet(ctx, os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func greet(ctx context.Context, address string) error {
	b, err := bot.Connect(ctx, address, bot.Config{Name: "greeter", Password: os.Getenv("PX64_PASSWORD"), Reconnect: true})
	if err != nil {
		return err
	}
	defer b.Close()

	stay := func() {}
	follow := func(id world.ID) {
		stay()
		var following context.Context
		following, stay = context.WithCancel(ctx)
		go b.Follow(following, id, 2) // until they leave, or stay is called
	}
	for event := range b.Events(ctx) {
		switch e := event.(type) {
		case world.Joined:
			if e.Object.Kind != world.KindPlayer {
				continue
			}
			if err := b.Say(ctx, "Welcome, "+e.Object.Name+`! Say "stay" or "come".`); err != nil {
				log.Print(err)
			}
			follow(e.Object.ID)
		case world.Chat:
			switch strings.ToLower(strings.TrimSpace(e.Text)) {
			case "come":
				follow(e.From)
			case "stay":
				stay()
			}
		}
	}
	return b.Err()
}
