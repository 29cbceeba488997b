package world

import (
	"reflect"
	"strings"
	"testing"
)

func pointerTo[T any](v T) T {
	p := reflect.New(reflect.TypeOf(v))
	p.Elem().Set(reflect.ValueOf(v))
	return p.Interface().(T)
}

func TestNormalizeCommand(t *testing.T) {
	type wrapped struct{ Command }
	place := Place{At: Pt(1, 2), Block: Wall}
	for _, want := range []Command{Move{East}, place, Shoot{South}, Respawn{}, Say{"hi"}, Dress{Name: "ann"}} {
		for _, c := range []Command{want, pointerTo(want), wrapped{want}, &wrapped{pointerTo(want)}} {
			if got, err := NormalizeCommand(c); got != want || err != nil {
				t.Errorf("%#v became %#v, %v", c, got, err)
			}
		}
	}
	if got, err := NormalizeCommand(Placed{Place: place}); got != place {
		t.Errorf("a Placed became %#v, %v", got, err)
	}
	for _, c := range []Command{nil, (*Place)(nil), (*Respawn)(nil), wrapped{}, struct{ *Move }{}} {
		if got, err := NormalizeCommand(c); got != nil || err == nil || !strings.Contains(err.Error(), "command is nil") {
			t.Errorf("%#v became %#v, %v", c, got, err)
		}
	}
}

func TestNormalizeEvent(t *testing.T) {
	type wrapped struct{ Event }
	for _, want := range []Event{Chat{Text: "hi"}, Joined{}, Left{}, Placed{By: 1}, Sound{Note: 1}, Hurt{1}, Refused{}, MapChanged{}, Missed{1}} {
		for _, e := range []Event{want, pointerTo(want), wrapped{want}} {
			if got, err := NormalizeEvent(e); !reflect.DeepEqual(got, want) || err != nil {
				t.Errorf("%#v became %#v, %v", e, got, err)
			}
		}
	}
	if got, err := NormalizeEvent(&Refused{&Move{East}, "no"}); got != (Refused{Move{East}, "no"}) {
		t.Errorf("a refusal became %#v, %v", got, err)
	}
	for _, e := range []Event{nil, (*Chat)(nil), wrapped{}, Refused{Command: (*Move)(nil)}} {
		if got, err := NormalizeEvent(e); got != nil || err == nil {
			t.Errorf("%#v became %#v, %v", e, got, err)
		}
	}
}
