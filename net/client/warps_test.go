package client_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

func TestAClientKnowsTheWarps(t *testing.T) {
	for _, scheme := range []string{"", "overhaul://", "delta://"} {
		host, address := livetest.Serve(t, server.Config{})
		var others []world.Warp
		for i := range 100 {
			others = append(others, world.Warp{Name: fmt.Sprintf("w%03d", i), At: world.Pt(i, -i)})
			host.Command(fmt.Sprintf("setwarp w%03d %d %d", i, i, -i))
		}
		host.Command("setwarp tower 1 2")
		session, ctx := livetest.Dial(t, scheme+address, client.Config{}), livetest.Patient(t)
		await := func(first ...world.Warp) {
			t.Helper()
			for changed := session.Changed(); !slices.Equal(session.Status().Warps, append(first, others...)); changed = session.Changed() {
				select {
				case <-changed:
				case <-ctx.Done():
					t.Fatalf("%q: the warps are %v, want %v first", scheme, session.Status().Warps, first)
				}
			}
		}
		await(world.Warp{Name: "tower", At: world.Pt(1, 2)})
		host.Command("setwarp Tower -3 4")
		await(world.Warp{Name: "Tower", At: world.Pt(-3, 4)})
		host.Command("delwarp TOWER")
		await()
	}
}
