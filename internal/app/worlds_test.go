package app

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/px64/px64/net/client"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/edit"
)

func TestAWorldIsReachedWithLoadAndListedInTheMenu(t *testing.T) {
	g := alone(t, world.Overhaul)
	g.sees("your world")
	g.Type("/addworld pit classic\r")
	g.sees("Added the world pit")
	g.Type("/load pit\r")
	g.sees("You are in the world pit.", "♥♥♥♥♥")
	g.Type("q")
	g.sees("Worlds")
	g.Type("w\r")
	g.sees("the main world", "you are here", "New world...")
}

func TestLoadChoosesBetweenAWorldAndABlueprint(t *testing.T) {
	folder := t.TempDir()
	for _, name := range []string{"arena.6cf", "gate.6cf"} {
		must(t, os.WriteFile(filepath.Join(folder, name), nil, 0o666))
	}
	w := worlds{conn: &connection{status: client.Status{Worlds: []string{"map", "arena"}}}}
	for name, want := range map[string]bool{"Arena": true, "$vault": true, "unknown": true, "": false, "gate": false, "arena.6cf": false, "./arena": false} {
		if got := w.isNoBlueprint(name, edit.Folder(folder)); got != want {
			t.Errorf("/load %s goes to the server: %v, want %v", name, got, want)
		}
	}
}
