package client_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

func spectate(t *testing.T, addr string, config client.Config) *client.Spectator {
	t.Helper()
	s, err := client.Watch(livetest.Patient(t), addr, config)
	must(t, err)
	t.Cleanup(s.Close)
	return s
}

func watchUntil(t *testing.T, s *client.Spectator, what string, met func() bool) {
	t.Helper()
	for ctx := livetest.Patient(t); !met(); {
		select {
		case <-s.Changed():
		case <-ctx.Done():
			t.Fatalf("the spectator never saw %s; its error is %v", what, s.Err())
		}
	}
}

func awaitSpectatorEvent(t *testing.T, s *client.Spectator, want string) {
	t.Helper()
	watchUntil(t, s, want, func() bool {
		events, _ := s.Events(client.Cursor{})
		return slices.ContainsFunc(events, func(e world.Event) bool { return strings.Contains(fmt.Sprintf("%+v", e), want) })
	})
}

func TestSpectatorSeesHearsAndSpeaks(t *testing.T) {
	t.Parallel()
	host, addr := livetest.Serve(t, server.Config{MaxPlayers: 1})
	eve := spectate(t, addr, client.Config{Name: "eve"})
	ann := livetest.Dial(t, addr, client.Config{Name: "ann"}) // the spectator does not count as a player
	for _, command := range []world.Command{
		world.Place{At: world.Pt(1, 0), Block: world.Plate}, world.Move{Dir: world.East},
		world.Say{Text: "/msg ann a secret"}, world.Say{Text: "hello"},
	} {
		must(t, ann.Apply(livetest.Patient(t), command))
	}
	watchUntil(t, eve, "ann on a charged plate", func() bool {
		f := eve.Frame()
		cell, _ := f.Cell(f.Camera)
		followed, _ := f.Object(f.Following)
		return followed.Name == "ann" && f.Players == 1 && cell.Block == world.Plate && f.Rules().Charge(cell) > 0
	})
	awaitSpectatorEvent(t, eve, "Block:plate")
	awaitSpectatorEvent(t, eve, "Name:ann Text:hello")

	if eve.Say(strings.Repeat("x", 901)) == nil {
		t.Error("a message that would be cut short was accepted")
	}
	must(t, errors.Join(eve.Say("/id secret"), eve.Say("/who"), eve.Say("hi")))
	awaitSpectatorEvent(t, eve, "ann, eve (watching)")
	awaitSpectatorEvent(t, eve, "<eve, watching> hi")
	livetest.AwaitEvent(t, ann, func(c world.Chat) bool { return c.Text == "<eve, watching> hi" })
	if events, _ := eve.Events(client.Cursor{}); strings.Contains(fmt.Sprint(events), "secret") {
		t.Errorf("something private was sent to spectators: %v", events)
	}

	host.Command("ban eve")
	watchUntil(t, eve, "the ban", func() bool { return eve.Err() != nil })
	_, again := client.Watch(livetest.Patient(t), addr, client.Config{Name: "eve"})
	for _, err := range []error{eve.Err(), again} {
		if kick, ok := errors.AsType[*client.KickError](err); !ok || !strings.Contains(kick.Reason, "banned") {
			t.Errorf("got %v, want a ban", err)
		}
	}
}

func TestSpectatorSeesChunksThatDoNotRun(t *testing.T) {
	t.Parallel()
	// A charged wire with no source would fade as soon as its chunk ran.
	far, wire, chunk := world.Pt(1000, -1000), world.Cell{Block: world.Wirium, Param: 9}, new(world.Chunk)
	chunk.Set(far, wire)
	dir := t.TempDir()
	must(t, store.Write(dir, store.Settings{}, map[world.ChunkPos]*world.Chunk{far.Chunk(): chunk}))
	host, addr := livetest.Serve(t, server.Config{Dir: dir})
	eve := spectate(t, addr, client.Config{})
	eve.Pan(far)
	watchUntil(t, eve, "the far chunk", func() bool { return eve.Frame().Chunk(far.Chunk()) != nil })
	then := eve.Frame().Tick()
	watchUntil(t, eve, "time pass", func() bool { return eve.Frame().Tick() > then+5 })
	if cell, _ := eve.Frame().Cell(far); cell != wire {
		t.Errorf("the cell is %+v, want %+v", cell, wire)
	}

	must(t, host.Close())
	watchUntil(t, eve, "the server stop", func() bool { return eve.Err() != nil })
	if !strings.Contains(eve.Err().Error(), "stopping") {
		t.Errorf("got %v", eve.Err())
	}
}

func TestSpectatorsAreRefused(t *testing.T) {
	t.Parallel()
	refused := func(addr, password, want string) error {
		t.Helper()
		_, err := client.Watch(livetest.Patient(t), addr, client.Config{Password: password})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Fatalf("got %v, want %q", err, want)
		}
		return err
	}
	_, addr := livetest.Serve(t, server.Config{NoSpectators: true})
	refused(addr, "", "takes no spectators")
	refused("classic://"+addr, "", "a classic server has no spectators")

	_, addr = livetest.Serve(t, server.Config{MaxPerAddress: 1})
	spectate(t, addr, client.Config{})
	refused(addr, "", "Too many connections")

	_, addr = livetest.Serve(t, server.Config{Password: "right"})
	spectate(t, addr, client.Config{Password: "right"})
	if err := refused(addr, "", "password"); !errors.Is(err, client.ErrPasswordNeeded) {
		t.Errorf("with no password: %v", err)
	}
	guesses := 0
	for ; errors.Is(refused(addr, "guess", "password"), client.ErrWrongPassword); guesses++ {
		if guesses > 100 {
			t.Fatal("there is no limit on guesses")
		}
	}
	if refused(addr, "right", "Too many wrong passwords"); guesses == 0 {
		t.Error("a wrong password is not ErrWrongPassword")
	}
}

func TestSpectatorsAreLimited(t *testing.T) {
	if testing.Short() {
		t.Skip("33 handshakes at once are too slow under the race detector")
	}
	t.Parallel()
	_, addr := livetest.Serve(t, server.Config{})
	const limit = 32
	results := make(chan error)
	for range limit + 1 {
		go func() {
			s, err := client.Watch(livetest.Patient(t), addr, client.Config{})
			if err == nil {
				t.Cleanup(s.Close)
			}
			results <- err
		}()
	}
	var refusals []error
	for range limit + 1 {
		if err := <-results; err != nil {
			refusals = append(refusals, err)
		}
	}
	if len(refusals) != 1 || !strings.Contains(refusals[0].Error(), "the limit is 32") {
		t.Errorf("the refusals were %v", refusals)
	}
}
