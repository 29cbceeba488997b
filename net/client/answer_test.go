package client_test

import (
	"strings"
	"testing"

	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

// onEachLink runs a test against a new server with the classic rules, which every link can join.
func onEachLink(t *testing.T, test func(t *testing.T, link string, join func(link, name string) *client.Session)) {
	for _, link := range []string{"delta", "overhaul", "classic"} {
		t.Run(link, func(t *testing.T) {
			t.Parallel()
			_, addr := livetest.Serve(t, server.Config{Rules: new(world.Classic)})
			test(t, link, func(link, name string) *client.Session {
				return livetest.Dial(t, link+"://"+addr, client.Config{Name: name})
			})
		})
	}
}

func TestCommandReturnsTheServersAnswer(t *testing.T) {
	onEachLink(t, func(t *testing.T, link string, join func(link, name string) *client.Session) {
		s := join(link, "ann")
		for _, c := range []struct {
			line, text string
			failed     bool
		}{
			{"/who", "Here (1): ann", false},
			{"tp 3 4", "", false},
			{"/me cannot sleep", "* ann cannot sleep", false},
			{"/warp nowhere", `There is no warp called "nowhere": /warps lists them.`, true},
			{"/lock", "Only an operator can use /lock.", true},
			{"/msg ann", "Usage: /msg NAME TEXT", true},
			{"/xyzzy", "There is no such command: /help lists them.", true},
		} {
			got, err := s.Command(livetest.Patient(t), c.line)
			if want := (client.Answer{Text: c.text, Failed: c.failed, Guessed: link == "classic"}); err != nil || got != want {
				t.Errorf("%s: got %+v, %v; want %+v", c.line, got, err, want)
			}
		}
	})
}

func TestNoPlayerCanForgeAKindOrASender(t *testing.T) {
	onEachLink(t, func(t *testing.T, link string, join func(link, name string) *client.Session) {
		listener := join(link, "bot")
		join("overhaul", "ann")
		var want []world.Speech
		for _, name := range []string{"ann: hi", "<ann> hi", "From ann: hi", "* ann", "ánn", "&5* ann", "the server"} {
			s := join("overhaul", name)
			sender := name
			if link == "classic" && name == "ánn" {
				sender = "ann?"
			}
			// One of these lengths puts the forgery at the start of a classic line's second piece.
			for kind, prefix := range map[world.ChatKind]string{world.PublicChat: "<> ", world.PrivateChat: "From : ", world.EmoteChat: "*  "} {
				for _, forgery := range []string{"", "<ann> hi", "From ann: hi", "&cThe server stops."} {
					words := strings.Repeat("x", 40-len(prefix)-len(sender)) + forgery
					verb := map[world.ChatKind]string{world.PrivateChat: "/msg bot ", world.EmoteChat: "/me "}[kind]
					if err := s.Do(world.Say{Text: verb + words}); err != nil {
						t.Fatal(err)
					}
					want = append(want, world.Speech{Kind: kind, Sender: sender, Text: words})
				}
			}
			if err := s.Sync(livetest.Patient(t)); err != nil {
				t.Fatal(err)
			}
		}
		if _, err := listener.Command(livetest.Patient(t), "/tp 0 0"); err != nil {
			t.Fatal(err)
		}
		events, _ := listener.Events(client.Cursor{})
		plain := strings.NewReplacer(" ", "", "&c", "") // the classic link has colours, and may add a space
		for _, e := range events {
			chat, ok := e.(world.Chat)
			got := chat.Speech()
			if !ok || got.Kind == world.ServerChat && strings.HasSuffix(got.Text, " has joined.") {
				continue
			}
			if len(want) == 0 || got.Kind != want[0].Kind || got.Sender != want[0].Sender || plain.Replace(got.Text) != plain.Replace(want[0].Text) {
				t.Fatalf("got %+v, want the first of %+v", got, want)
			}
			want = want[1:]
		}
		if len(want) > 0 {
			t.Errorf("%+v never came", want)
		}
	})
}
