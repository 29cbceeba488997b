package host_test

import (
	"testing"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/world"
)

func TestMembersBuildAndPushInTheirArea(t *testing.T) {
	r := newRig(t, host.Config{})
	r.console("protect -20 -20 20 20")
	r.console("protect 1 0 5 0")
	r.join("ann marie", elsewhere)
	wantText(t, r.console("addmember ann marie 3 0"), "ann marie at 192.0.2.1 may build in (1, 0) to (5, 0).")
	wantText(t, r.console("addmember bob 30 0"), "no protected area at (30, 0)")
	r.console("unprotect 4 0 4 0")

	r = r.restart()
	stranger := r.join("ann marie", faraway)
	wantText(t, stranger.build(5, 0), "protected")
	stranger.do(world.Dress{Name: "mal"})
	ann := r.join("ann marie", elsewhere)
	wantText(t, stranger.say("/members 5 0"), "Members of (1, 0) to (3, 0) and (5, 0) to (5, 0): ann marie")
	wantText(t, ann.build(5, 0), "")
	wantText(t, ann.build(6, 0), "protected")
	ann.placeRow(1, 0, "P")

	push := func(c *client, want string) {
		t.Helper()
		c.do(world.Move{Dir: world.East})
		r.run(2)
		r.wantRow(1, 0, want)
	}
	push(stranger, "P..")
	push(ann, ".P.")
	wantText(t, r.console(`delmember "Ann Marie" 1 0`), "no longer a member")
	push(ann, ".P.")
	wantText(t, ann.build(3, 0), "protected")
}
