package client_test

import (
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/px64/px64/internal/gametest"
	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/recording"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

// A viewSaver keeps each view that it passes on from a session.
type viewSaver struct {
	session *client.Session
	views   []*world.Snapshot
}

func (w *viewSaver) Follow(f func(world.View, []world.Event)) func() {
	return w.session.Follow(func(v world.View, events []world.Event) {
		w.views = append(w.views, world.Freeze(v))
		f(v, events)
	})
}

func TestARecordingIsWhatTheClientHeld(t *testing.T) {
	for _, scheme := range []string{"delta", "overhaul"} {
		t.Run(scheme, func(t *testing.T) {
			t.Parallel()
			_, addr := livetest.Serve(t, server.Config{Rules: new(world.Classic)})
			w := &viewSaver{session: livetest.Dial(t, scheme+"://"+addr, client.Config{Name: "ann"})}
			path := filepath.Join(t.TempDir(), "game.px64")
			recorder, err := recording.Start(w, path)
			must(t, err)

			players := []*client.Session{w.session, livetest.Dial(t, addr, client.Config{}), livetest.Dial(t, addr, client.Config{})}
			random := rand.New(rand.NewPCG(1, 1))
			for i := range 60 {
				p := players[i%len(players)]
				must(t, p.Apply(livetest.Patient(t), world.Place{At: world.Pt(random.IntN(8)-4, random.IntN(8)-4), Block: world.Wirium, Look: world.Look{Color: 2}}))
				must(t, p.Apply(livetest.Patient(t), world.Move{Dir: world.Dir(random.IntN(4))}))
				if i%10 == 9 {
					must(t, p.Sync(livetest.Patient(t)))
				}
			}
			must(t, players[1].Apply(livetest.Patient(t), world.Say{Text: "done"}))
			livetest.AwaitEvent(t, w.session, func(c world.Chat) bool { return c.Name != "" })
			must(t, recorder.Stop())

			player, err := recording.Open(path)
			must(t, err)
			defer player.Close()
			for _, i := range random.Perm(len(w.views)) {
				must(t, player.Seek(w.views[i].Time-w.views[0].Time))
				must(t, gametest.Differ(player.View(), w.views[i]))
			}
			must(t, player.Seek(player.Last()))
			if cast, chat := player.View().Cast, player.Chat(); len(cast) != 3 || len(chat) == 0 || chat[len(chat)-1].Text != "done" {
				t.Errorf("the recording ends with %v and the chat %v", cast, chat)
			}
		})
	}
}
