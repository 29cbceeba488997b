package bot

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/goleak"

	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A game is a server on a virtual clock.
type game struct {
	*testing.T
	ctx    context.Context // ends only if the test is stuck
	dir    string
	server *server.Server
}

func play(t *testing.T, test func(*game)) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
		defer cancel()
		g := &game{T: t, ctx: ctx, dir: t.TempDir()}
		g.open()
		t.Cleanup(func() {
			must(t, g.server.Close())
			time.Sleep(time.Minute) // for the timers of closing sessions
		})
		test(g)
	})
}

func (g *game) must(err error) {
	g.Helper()
	must(g.T, err)
}

func (g *game) open() {
	var err error
	g.server, err = server.Open(server.Config{Dir: g.dir})
	g.must(err)
}

func (g *game) join(name string) *Bot {
	return g.joinWith(Config{}, func(ctx context.Context) (*client.Session, error) {
		return client.Join(ctx, g.server.Pipe(), client.Config{Name: name})
	})
}

func (g *game) joinWith(config Config, dial dialFunc) *Bot {
	b, err := start(g.ctx, client.Address{Host: "here"}, config, dial)
	g.must(err)
	g.Cleanup(b.Close)
	return b
}

// fill builds an area of one block, and gives everyone time to receive it.
func (g *game) fill(b *Bot, area world.Rect, block world.Block) {
	g.Helper()
	for p := range area.Points() {
		g.must(b.Place(g.ctx, p, block))
	}
	g.must(b.Sync(g.ctx))
	g.must(b.WaitTicks(g.ctx, 2))
}

// enclose builds a wall around an area.
func (g *game) enclose(b *Bot, inside world.Rect) {
	g.fill(b, inside.Grow(1), world.Wall)
	g.fill(b, inside, world.Floor)
}

// inBackground starts f, and returns a channel for its result.
func inBackground(f func() error) <-chan error {
	result := make(chan error, 1)
	go func() { result <- f() }()
	return result
}

func (g *game) joinReconnecting() *Bot {
	return g.joinWith(Config{Reconnect: true}, func(ctx context.Context) (*client.Session, error) {
		return client.Join(ctx, g.server.Pipe(), client.Config{})
	})
}
