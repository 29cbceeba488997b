package server_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

func TestAPasswordThatEndsInASpaceLogsInWithOrWithoutIt(t *testing.T) {
	_, addr := livetest.Serve(t, server.Config{Password: "sesame ", Rules: new(world.Classic)})
	for password, want := range map[string]error{"sesame ": nil, "sesame": nil, "sesam": client.ErrWrongPassword} {
		for _, link := range []string{"", "delta://", "overhaul://", "classic://"} {
			s, err := client.Dial(livetest.Patient(t), link+addr, client.Config{Password: password})
			if err == nil {
				s.Close()
			}
			if !errors.Is(err, want) {
				t.Errorf("%q on the link %q: got %v, want %v", password, link, err, want)
			}
		}
		s, err := client.Watch(livetest.Patient(t), addr, client.Config{Password: password})
		if err == nil {
			s.Close()
		}
		if !errors.Is(err, want) {
			t.Errorf("watching with %q: got %v, want %v", password, err, want)
		}
	}
}

func TestAWorldWhoseSpawnCannotBeReadIsRefusedWithThePath(t *testing.T) {
	dir := t.TempDir()
	chunk := filepath.Join(dir, "0", "chunk0.cnk")
	must(t, os.MkdirAll(chunk, 0o777))
	if _, err := server.Open(server.Config{Dir: dir}); err == nil || !strings.Contains(err.Error(), chunk+" is a folder") {
		t.Fatalf("got %v", err)
	}
	livetest.Open(t, server.Config{Dir: dir, Spawn: new(world.Pt(500, 0))})
}
