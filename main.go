// Px64 is a terminal client, server and bot for 64pixels, a multiplayer sandbox
// of CP437 blocks and logic circuits. Run it with no arguments to play.
package main

import (
	"os"

	"github.com/px64/px64/internal/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:])) }
