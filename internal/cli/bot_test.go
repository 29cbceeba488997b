package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/internal/shareddata"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

// startServer is [livetest.Serve] for a test that needs only the address.
func startServer(t *testing.T, config server.Config) (address string) {
	t.Helper()
	_, address = livetest.Serve(t, config)
	return address
}

func runWithInput(t *testing.T, input string, args ...string) (status int, stdout, stderr string) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	var out, log bytes.Buffer
	status = run(ctx, args, strings.NewReader(input), &out, &log)
	return status, out.String(), log.String()
}

// jsonSummary and atlasGist convert replies to one form.
func jsonSummary(output string) (summary []string, err error) {
	for line := range strings.Lines(output) {
		var reply struct {
			Refno int
			Op    string
			X, Y  *int
			Self  *world.Point
			Cells []struct {
				X, Y, Char, Color, Param int
				Block                    string
			}
		}
		if err := json.Unmarshal([]byte(line), &reply); err != nil {
			return nil, err
		}
		if reply.Refno == 0 {
			continue
		}
		says := fmt.Sprint(reply.Refno, " ", reply.Op)
		if reply.X != nil {
			reply.Self = &world.Point{X: *reply.X, Y: *reply.Y}
		}
		if reply.Self != nil {
			says += fmt.Sprintf(" at %d,%d", reply.Self.X, reply.Self.Y)
		}
		for _, c := range reply.Cells {
			says += fmt.Sprintf(" %s %d,%d %v", c.Block, c.X, c.Y, []int{c.Char, c.Color, c.Param})
		}
		summary = append(summary, says)
	}
	return summary, nil
}

func atlasSummary(output string) (summary []string, err error) {
	type ent struct {
		ID       string   `xml:"id"`
		Type     string   `xml:"type"`
		Coords   string   `xml:"loc>coords"`
		Attrs    []string `xml:"attr"`
		Contains []ent    `xml:"contains>ent"`
	}
	var document struct {
		Ops []struct {
			Refno string `xml:"refno,attr"`
			Name  string `xml:"id"`
			Ent   ent    `xml:"ent"`
		} `xml:"msg>op"`
	}
	err = xml.Unmarshal([]byte(output), &document)
	for _, reply := range document.Ops {
		if reply.Refno == "" {
			continue
		}
		says := reply.Refno + " " + reply.Name
		for _, e := range append(reply.Ent.Contains, reply.Ent) {
			if e.ID == "self" {
				says += " at " + e.Coords
			} else if strings.HasPrefix(e.ID, "world#") {
				says += fmt.Sprintf(" %s %s %v", e.Type, e.Coords, e.Attrs)
			}
		}
		summary = append(summary, says)
	}
	return summary, err
}

func TestBotScriptGivesOneResultInEachFormatOnEachLink(t *testing.T) {
	t.Parallel()
	want := []string{
		"1 ok", "2 ok", "3 ok", "4 ok at 0,1", "5 error", "6 sight at 0,1 plate 2,1 [9 12 0]", "7 ok at 2,1",
		"8 ok", "9 ok", "10 ok", "11 sight at 2,1 door 3,1 [10 95 128]", "12 ok at 0,0",
	}
	links := []struct {
		scheme string
		rules  world.Rules
	}{
		{"overhaul", world.Overhaul},
		{"overhaul", world.Classic},
		{"delta", world.Overhaul},
		{"delta", world.Classic},
		{"classic", world.Classic},
	}
	formats := []struct {
		name, script string
		summary      func(string) ([]string, error)
	}{
		{"json", "../../examples/door.jsonl", jsonSummary},
		{"atlas", "../../examples/door.xml", atlasSummary},
	}
	var all sync.WaitGroup // the runs mostly wait, so they need not take turns
	defer all.Wait()
	for _, link := range links {
		for _, format := range formats {
			script, err := os.ReadFile(format.script)
			if err != nil {
				t.Fatal(err)
			}
			address := link.scheme + "://" + startServer(t, server.Config{Rules: &link.rules})
			all.Go(func() {
				status, stdout, stderr := runWithInput(t, string(script), "bot", address, "--format", format.name)
				if got, err := format.summary(stdout); status != exitDone || err != nil || !slices.Equal(got, want) {
					t.Errorf("%s, %v: status %d, %v\ngot  %q\nwant %q\n%s", format.name, link, status, err, got, want, stderr)
				}
			})
		}
	}
}

func TestBotOnThePlateOf2011SeesTheDoorOpen(t *testing.T) {
	if testing.Short() {
		t.Skip("it waits for a long wire in real time")
	}
	t.Parallel()
	address := startServer(t, server.Config{Dir: shareddata.Copy(t, "data/world-2011")})
	status, stdout, stderr := runWithInput(t, `{"no":1,"op":"look","x":4,"y":5,"w":1,"h":1}
		{"no":2,"op":"goto","x":-4,"y":1}
		{"op":"sync"}
		{"op":"wait","ticks":75}
		{"no":3,"op":"look","x":4,"y":5,"w":1,"h":1}`, "bot", address)
	want := []string{"1 sight at 0,0 door 4,5 [10 95 0]", "2 ok at -4,1", "3 sight at -4,1 door 4,5 [10 95 128]"}
	if got, err := jsonSummary(stdout); status != exitDone || err != nil || !slices.Equal(got, want) {
		t.Errorf("status %d, %v\ngot  %q\nwant %q\n%s", status, err, got, want, stderr)
	}
}

func TestBotTakesThePasswordFromTheEnvironment(t *testing.T) {
	address := startServer(t, server.Config{Password: "secret"})
	for password, want := range map[string]string{"": "set " + passwordVariable, "guess": "password", "secret": "joined"} {
		t.Setenv(passwordVariable, password)
		if status, _, stderr := runWithInput(t, "", "bot", address); (status == exitDone) != (password == "secret") || !strings.Contains(stderr, want) {
			t.Errorf("%q: status %d, %s", password, status, stderr)
		}
	}
}

func TestBotAndSwarmRefuseBadUsage(t *testing.T) {
	address := startServer(t, server.Config{})
	for cause, args := range map[string][]string{
		"one argument":         {"bot"},
		"not a server address": {"bot", "ftp://" + address},
		"unknown format":       {"bot", address, "--format", "yaml"},
		"-n is 0":              {"swarm", address, "-n", "0"},
		"--radius is -1":       {"swarm", address, "--radius", "-1"},
	} {
		if status, _, stderr := runWithInput(t, "", args...); status != exitUsage || !strings.Contains(stderr, cause) {
			t.Errorf("%q: status %d, %s", args, status, stderr)
		}
	}
}

func TestSwarmReports(t *testing.T) {
	t.Parallel()
	status, stdout, stderr := runWithInput(t, "", "swarm", startServer(t, server.Config{}), "-n", "5", "--duration", "1s", "--radius", "3")
	want := regexp.MustCompile(`(?s)^joins +5 of 5 .*kicks +0\n.*round trips .*bytes in +[1-9].*checksum repairs +0\n$`)
	if status != exitDone || !want.MatchString(stdout) {
		t.Errorf("status %d\n%s%s", status, stdout, stderr)
	}
}
