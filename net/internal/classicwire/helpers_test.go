package classicwire_test

import (
	"testing"

	"go.uber.org/goleak"

	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/world"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A player is a session that fails its test when something goes wrong.
type player struct {
	*client.Session
	t testing.TB
}

func join(t testing.TB, addr string, config client.Config) player {
	t.Helper()
	return player{livetest.Dial(t, addr, config), t}
}

// do gives commands, and waits until the server has them.
func (p player) do(commands ...world.Command) {
	p.t.Helper()
	ctx := livetest.Patient(p.t)
	for _, command := range commands {
		must(p.t, p.Apply(ctx, command))
	}
	must(p.t, p.Sync(ctx))
}

func (p player) self() (self world.Object) {
	p.Read(func(v world.View) { self, _ = v.Object(world.Self) })
	return self
}

func (p player) await(what string, ready func(world.View) bool) {
	p.t.Helper()
	if err := p.Wait(livetest.Patient(p.t), ready); err != nil {
		p.t.Fatalf("waiting for %s: %v", what, err)
	}
}

func (p player) awaitCell(at world.Point, what string, match func(world.Cell) bool) {
	p.t.Helper()
	p.await(what+" at "+at.String(), func(v world.View) bool {
		cell, held := v.Cell(at)
		return held && match(cell)
	})
}

func (p player) awaitPlayer(name string, at world.Point) {
	p.t.Helper()
	p.await(name+" at "+at.String(), func(v world.View) bool {
		for o := range v.Objects() {
			if o.Name == name && o.At == at {
				return true
			}
		}
		return false
	})
}

func block(at world.Point, b world.Block) world.Place {
	return world.Place{At: at, Block: b, Look: b.DefaultLook()}
}
