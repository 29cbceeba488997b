package server_test

import (
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

func copyOfOriginalServer(t *testing.T) string {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("../../world/store/testdata/original-server")); err != nil {
		t.Fatal(err)
	}
	return dir
}

func awaitPlace(t *testing.T, s *client.Session, at world.Point) {
	t.Helper()
	err := s.Wait(livetest.Patient(t), func(v world.View) bool {
		self, _ := v.Object(world.Self)
		return self.At == at && v.Chunk(at.Chunk()) != nil
	})
	if err != nil {
		t.Fatalf("waiting to be at %v: %v", at, err)
	}
}

func TestEveryLinkVisitsAnOriginalServersWorlds(t *testing.T) {
	_, addr := livetest.Serve(t, server.Config{Dir: copyOfOriginalServer(t)})
	if _, err := client.Dial(livetest.Patient(t), addr, client.Config{}); !errors.Is(err, client.ErrPasswordNeeded) {
		t.Errorf("with no password, joining gave %v", err)
	}
	for _, scheme := range []string{"", "delta://", "overhaul://", "classic://"} {
		s := livetest.Dial(t, scheme+addr, client.Config{Password: "sesame"})
		awaitPlace(t, s, world.Pt(10, 3))
		if err := s.Do(world.Say{Text: "/load arena"}); err != nil {
			t.Fatal(err)
		}
		livetest.AwaitEvent(t, s, func(world.MapChanged) bool { return true })
		awaitPlace(t, s, world.Pt(2, 0))
	}
}

func TestStopSavesEveryWorldAndThePlayersPlaces(t *testing.T) {
	dir, ctx := t.TempDir(), livetest.Patient(t)
	join := func(s *server.Server) *client.Session {
		session, err := client.Join(ctx, s.Pipe(), client.Config{Resume: true})
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(session.Close)
		return session
	}
	s := livetest.Open(t, server.Config{Dir: dir})
	owner := join(s)
	for _, line := range []string{"/addworld Pit classic", "/world pit", "/tp 5 6"} {
		if answer, err := owner.Command(ctx, line); err != nil || answer.Failed {
			t.Fatalf("%s gave %+v, %v", line, answer, err)
		}
	}
	cannon := world.Place{At: world.Pt(7, 7), Block: world.Cannona, Look: world.Cannona.DefaultLook()}
	if err := errors.Join(owner.Apply(ctx, cannon), owner.Do(world.Say{Text: "/stop"})); err != nil {
		t.Fatal(err)
	}
	if <-s.Done(); s.Close() != nil {
		t.Fatal(s.Close())
	}
	owner = join(livetest.Open(t, server.Config{Dir: dir}))
	awaitPlace(t, owner, world.Pt(5, 6))
	owner.Read(func(v world.View) {
		if cell, _ := v.Cell(cannon.At); cell.Block != world.Cannona {
			t.Errorf("the Cannona is now %v", cell.Block)
		}
	})
}

func TestStatusTellsLittleOfAServerWithAPassword(t *testing.T) {
	for password, wantNames := range map[string][]string{"": {"ann"}, "secret": nil} {
		s, addr := livetest.Serve(t, server.Config{Name: "Town\x1b[2J", Version: "v9", Password: password})
		s.Command("addworld $vault")
		livetest.Dial(t, addr, client.Config{Name: "ann", Password: password})
		info, err := client.Query(livetest.Patient(t), addr)
		if err != nil || !info.Described || info.Name != "Town[2J" || info.Version != "v9" || info.Players != 1 ||
			!slices.Equal(info.Names, wantNames) || len(info.Worlds) != len(wantNames) {
			t.Errorf("with the password %q, got %+v, %v", password, info, err)
		}
		if who := strings.Join(s.Command("who"), ""); who != "Here (1): ann" {
			t.Errorf("after the query: %s", who)
		}
	}
}

func TestASpectatorChangesWorld(t *testing.T) {
	s, addr := livetest.Serve(t, server.Config{Dir: copyOfOriginalServer(t)})
	s.Command("addworld flat overhaul")
	s.Command("in flat setspawn 300 0")
	ctx := livetest.Patient(t)
	eve, err := client.Watch(ctx, addr, client.Config{Password: "sesame"})
	if err != nil {
		t.Fatal(err)
	}
	defer eve.Close()
	await := func(rules world.Rules, camera world.Point) {
		t.Helper()
		for f := eve.Frame(); f.Rules() != rules || f.Camera != camera || f.Chunk(camera.Chunk()) == nil; f = eve.Frame() {
			select {
			case <-eve.Changed():
			case <-ctx.Done():
				t.Fatalf("the camera is at %v under the %v rules, and the error is %v", f.Camera, f.Rules(), eve.Err())
			}
		}
	}
	if err := eve.Say("/world flat"); err != nil {
		t.Fatal(err)
	}
	await(world.Overhaul, world.Pt(300, 0))
	s.Command("delworld flat")
	await(world.Classic, world.Pt(10, 3))
}
