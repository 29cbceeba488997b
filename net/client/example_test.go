package client_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

// A player builds a wall and walks into it. For a server on the network, call
// client.Dial(ctx, "example.org", config) in place of client.Join.
func Example() {
	dir, err := os.MkdirTemp("", "world")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	host, err := server.Open(server.Config{Dir: dir})
	if err != nil {
		log.Fatal(err)
	}
	defer host.Close()

	ctx := context.Background()
	s, err := client.Join(ctx, host.Pipe(), client.Config{Name: "ann"})
	if err != nil {
		log.Fatal(err)
	}
	defer s.Close()

	fmt.Println(s.Apply(ctx, world.Place{At: world.Pt(2, 0), Block: world.Wall}))
	fmt.Println(s.Apply(ctx, world.Move{Dir: world.East}))
	fmt.Println(s.Apply(ctx, world.Move{Dir: world.East}))
	s.Read(func(v world.View) {
		self, _ := v.Object(world.Self)
		fmt.Println(self.Name, "is at", self.At)
	})
	// Output:
	// <nil>
	// <nil>
	// the way is blocked
	// ann is at (1, 0)
}
