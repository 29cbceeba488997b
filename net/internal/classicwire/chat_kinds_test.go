package classicwire

import (
	"slices"
	"testing"
	"time"

	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

func TestKindsOfTheOriginalsChat(t *testing.T) {
	for piece, want := range map[chat]world.Speech{
		{1, "<bob> hi"}:               {Kind: world.PublicChat, Sender: "bob", Text: "hi"},
		{1, "&5* bob waves"}:          {Kind: world.EmoteChat, Sender: "bob", Text: "waves"},
		{7, "&5* cy waves"}:           {Kind: world.EmoteChat, Sender: "cy", Text: "waves"},
		{1, "&a[PM] >&fbob: psst: a"}: {Kind: world.PrivateChat, Sender: "bob", Text: "psst: a"},
		{0, "&a[PM] >&fbob: psst"}:    {Kind: world.PrivateChat, Sender: "bob", Text: "psst"},
		{1, "bob has joined."}:        {Kind: world.ServerChat, Text: "bob has joined."},
	} {
		b := newRig(t)
		b.server.send(&piece)
		b.read()
		if got := eventsOf[world.Chat](b.TakeEvents()); len(got) != 1 || got[0].Speech() != want {
			t.Errorf("%q gives %+v, want %+v", piece.text, got, want)
		}
	}
}

func TestARespawnIsNoHitAndMayBeRefused(t *testing.T) {
	for name, c := range map[string]struct {
		reply           []packet
		hurts, refusals int
	}{
		"ignored":          {nil, 0, 1},
		"taken":            {[]packet{&teleported{selfID, world.Point{}}, &health{5}}, 0, 0},
		"killed meanwhile": {[]packet{&chat{0, "&cann&c was killed!"}, &teleported{selfID, world.Point{}}, &health{5}}, 1, 0},
	} {
		client, now := NewClient(replica.Config{Name: "ann"}), time.Now()
		exchange := func(packets ...packet) {
			if _, err := client.Transmit(now); err != nil {
				t.Fatal(err)
			}
			pongs := slices.Repeat([]packet{&pong{}}, len(client.out.pings))
			if err := client.Receive(now, encode(nil, append(packets, pongs...)...)); err != nil {
				t.Fatal(err)
			}
		}
		exchange(&welcome{name: "ann"}, &pvp{1}, &health{1})
		client.TakeEvents()
		if err := client.Do(world.Respawn{}); err != nil {
			t.Fatal(err)
		}
		exchange(c.reply...)
		events := client.TakeEvents()
		if len(eventsOf[world.Hurt](events)) != c.hurts || len(eventsOf[world.Refused](events)) != c.refusals {
			t.Errorf("%s: got %+v", name, events)
		}
	}
}
