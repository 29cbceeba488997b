package server_test

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

func TestABadConfigIsRefusedBeforeAnyFileIsMade(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "world")
	for _, c := range []struct {
		field  string
		config server.Config
	}{
		{"Dir", server.Config{}},
		{"Rules", server.Config{Dir: dir, Rules: new(world.Rules(7))}},
		{"Spawn", server.Config{Dir: dir, Spawn: new(world.Pt(0, math.MaxInt))}},
		{"MaxPlayers", server.Config{Dir: dir, MaxPlayers: -1}},
		{"MaxPerAddress", server.Config{Dir: dir, MaxPerAddress: -1}},
		{"OperatorPassword", server.Config{Dir: dir, OperatorPassword: " "}},
		{"OperatorPassword", server.Config{Dir: dir, OperatorPassword: "a\tb"}},
		{"OperatorPassword", server.Config{Dir: dir, OperatorPassword: strings.Repeat("x", 252)}},
	} {
		s, err := server.Open(c.config)
		if err == nil {
			s.Close()
		}
		if _, statErr := os.Stat(dir); err == nil || !strings.Contains(err.Error(), c.field) || statErr == nil {
			t.Errorf("a bad %s gave %v; folder made: %v", c.field, err, statErr == nil)
		}
		must(t, os.RemoveAll(dir))
	}
}

func TestTheLargestLimitsLetPlayersIn(t *testing.T) {
	_, addr := livetest.Serve(t, server.Config{MaxPlayers: math.MaxInt, MaxPerAddress: math.MaxInt/2 + 1})
	livetest.Dial(t, addr, client.Config{})
}
