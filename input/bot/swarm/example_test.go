package swarm_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"time"

	"github.com/px64/px64/input/bot/swarm"
	"github.com/px64/px64/net/server"
)

func Example() {
	dir, err := os.MkdirTemp("", "world")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	s, err := server.Open(server.Config{Dir: dir})
	if err != nil {
		log.Fatal(err)
	}
	defer s.Close()
	addr, err := s.Listen("127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}

	report, err := swarm.Run(context.Background(), swarm.Config{Address: addr.String(), Bots: 3, Duration: time.Second / 4, Radius: 10})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Joined, "joined and", report.Failed, "failed") // printing the report gives every figure
	// Output: 3 joined and 0 failed
}
