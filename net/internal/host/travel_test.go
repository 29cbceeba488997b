package host_test

import (
	"testing"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/world"
)

func TestTeleportingCanBeLimitedToOperators(t *testing.T) {
	r := newRig(t, host.Config{})
	wantText(t, r.Command("tplock on")[0], "Only operators can use /tp.")
	r = r.restart()
	ann, bob := r.joinAsOwner("ann"), r.join("bob", elsewhere)
	wantText(t, ann.say("/tp 5 5"), "")
	for _, line := range []string{"/tp 5 5", "/tp ann"} {
		wantText(t, bob.say(line), "Only an operator can use /tp")
	}
	if ann.object().At != world.Pt(5, 5) || bob.object().At != world.Pt(0, 0) {
		t.Errorf("ann is at %v and bob at %v", ann.object().At, bob.object().At)
	}
	ann.say("/tplock off")
	if bob.say("/tp ann"); bob.object().At != world.Pt(5, 5) {
		t.Errorf("with the lock off, bob is at %v", bob.object().At)
	}
}
