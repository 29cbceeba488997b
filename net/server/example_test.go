package server_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/server"
)

// A server opens a new world on a free port, and a player joins it.
func Example() {
	dir, err := os.MkdirTemp("", "world")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	s, err := server.Open(server.Config{Dir: dir, MaxPlayers: 8})
	if err != nil {
		log.Fatal(err)
	}
	defer s.Close()
	addr, err := s.Listen("127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}

	ann, err := client.Dial(context.Background(), addr.String(), client.Config{Name: "ann"})
	if err != nil {
		log.Fatal(err)
	}
	defer ann.Close()
	fmt.Println(s.Command("who")[0])
	// Output: Here (1): ann
}
