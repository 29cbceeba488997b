package assets

import (
	"embed"
	"io/fs"

	"github.com/px64/px64/world"
)

//go:embed challenges
var challengeFiles embed.FS

// Challenges returns a folder of the built-in challenges, for package challenge to read.
// Their names sort in the order in which they teach.
func Challenges() fs.FS {
	folder, _ := fs.Sub(challengeFiles, "challenges") // it fails only for a malformed name
	return folder
}

// ChallengeTile returns the floor in the starter world that opens the list of challenges when it is stepped on.
func ChallengeTile() world.Place {
	return world.Place{At: world.Pt(0, -2), Look: world.Look{Char: '?', Color: 0xE0}}
}
