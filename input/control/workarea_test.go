package control

import (
	"testing"

	"github.com/px64/px64/world"
)

func TestTheCameraStaysOnAWorkArea(t *testing.T) {
	w, size := WorkArea{Area: world.Area(100, 100, 20, 60)}, world.Pt(40, 22)
	for _, test := range []struct {
		player, cursor, want world.Point
		ok                   bool
	}{
		{world.Pt(100, 159), world.Pt(101, 101), world.Pt(110, 110), true},
		{world.Pt(100, 159), world.Pt(119, 117), world.Pt(110, 110), true},
		{world.Pt(100, 159), world.Pt(119, 120), world.Pt(110, 113), true},
		{world.Pt(100, 159), world.Pt(100, 159), world.Pt(110, 149), true},
		{player: world.Pt(100, 159), cursor: world.Pt(80, 159)},
		{player: world.Pt(90, 159), cursor: world.Pt(100, 159)},
	} {
		if got, ok := w.Camera(test.player, test.cursor, size); ok != test.ok || ok && got != test.want {
			t.Errorf("%+v: got %v, %v", test, got, ok)
		}
	}
}
