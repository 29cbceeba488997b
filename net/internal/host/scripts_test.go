package host_test

import (
	"testing"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/world"
)

func TestAScriptedObjectHasNoRightsAndTakesNoPlace(t *testing.T) {
	r := newRig(t, host.Config{OperatorPassword: "secret", MaxPlayers: 1})
	script := r.logIn("guide", host.Origin{Scripted: true})
	r.join("ann", elsewhere).wantPlaying()
	wantText(t, script.say("/id secret"), "cannot be an operator")
	wantText(t, r.console("op guide"), "cannot be an operator")
	wantText(t, r.console("who"), "guide (script)")
	r.console("lock")
	wantText(t, script.build(1, 1), "locked")
	script.do(world.Dress{Name: "admin"})
	r.run(3)
	if o := script.object(); o.Kind != world.KindScripted || o.Name != "guide" || script.operator() {
		t.Errorf("the script is %+v", o)
	}
}
