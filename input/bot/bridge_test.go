package bot

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/px64/px64/input/bot/internal/jsonl"
	"github.com/px64/px64/world"
)

// script runs lines of JSON, and returns what the bot wrote.
func (g *game) script(b *Bot, lines ...string) string {
	g.Helper()
	var out strings.Builder
	g.must(b.ServeJSON(g.ctx, strings.NewReader(strings.Join(lines, "\n")), &out))
	return out.String()
}

func (g *game) expect(got string, want ...string) {
	g.Helper()
	if all := strings.Join(want, "\n") + "\n"; got != all {
		g.Errorf("got\n%swant\n%s", got, all)
	}
}

func TestEachLineGetsOneReply(t *testing.T) {
	play(t, func(g *game) {
		g.expect(g.script(g.join("bot"),
			`{"no":1,"op":"place","x":1,"y":0,"block":"wall"}`,
			`{"no":2,"op":"move","dir":"east"}`,
			`{"no":3,"op":"goto","x":1,"y":0}`,
			``,
			`east`,
			`{"no":4,"op":"shoot","dir":"east"}`,
			`{"op":"move","dir":"south"}`,
			`{"no":"r","op":"respawn"}`,
			`{"no":5,"op":"find","block":"door"}`,
		),
			`{"refno":1,"op":"ok"}`,
			`{"refno":2,"op":"error","message":"line 2: moving east from (0, 0): `+ErrBlocked.Error()+`"}`,
			`{"refno":3,"op":"error","message":"line 3: going to (1, 0), stopped at (0, 0): there is no way"}`,
			`{"op":"error","message":"line 5: \"east\" is not a JSON object, such as {\"op\":\"move\",\"dir\":\"east\"}"}`,
			`{"refno":4,"op":"error","message":"line 6: the overhaul rules have no bullets to shoot"}`,
			`{"op":"ok","id":"self","x":0,"y":1}`,
			`{"refno":"r","op":"ok","id":"self","x":0,"y":0}`,
			`{"refno":5,"op":"sight","self":{"x":0,"y":0},"cells":[],"objects":[]}`,
		)
	})
}

func TestScheduledOperationsRunWhenDue(t *testing.T) {
	play(t, func(g *game) {
		b, start := g.join("bot"), time.Now()
		g.expect(g.script(b,
			`{"no":1,"op":"move","dir":"east","sadd":3}`,
			`{"no":2,"op":"move","dir":"south","sadd":0.5}`,
			`{"no":3,"op":"move","dir":"south","sadd":0.5}`,
			`{"no":4,"op":"wait","ticks":30}`,
		),
			`{"refno":2,"op":"ok","id":"self","x":0,"y":1}`,
			`{"refno":3,"op":"ok","id":"self","x":0,"y":2}`,
			`{"refno":4,"op":"ok"}`,
			`{"refno":1,"op":"ok","id":"self","x":1,"y":2}`,
		)
		if took := time.Since(start).Truncate(time.Second); took != 3*time.Second {
			g.Errorf("took %v on the virtual clock", took)
		}
		many := strings.Repeat(`{"op":"wait","ticks":0,"sadd":1}`+"\n", maxScheduled+1)
		if out := g.script(b, many); strings.Count(out, "which is the limit") != 1 || strings.Count(out, `"ok"`) != maxScheduled {
			g.Errorf("with too many scheduled: %.200s", out)
		}
	})
}

func TestFollowGoesOnUntilTheNextMove(t *testing.T) {
	play(t, func(g *game) {
		ann, b := g.join("ann"), g.join("dog")
		walked := inBackground(func() error {
			return errors.Join(ann.GoTo(g.ctx, world.Pt(20, 0)), ann.WaitTicks(g.ctx, 60), ann.GoTo(g.ctx, world.Pt(40, 0)))
		})
		out := g.script(b,
			`{"op":"follow","name":"ann"}`, `{"op":"wait","ticks":60}`,
			`{"op":"move","dir":"north"}`, `{"op":"wait","ticks":90}`)
		g.must(<-walked)
		if at := b.Self().At; at != world.Pt(19, -1) {
			g.Errorf("ended at %v after %s", at, out)
		}
	})
}

func TestListenChoosesEvents(t *testing.T) {
	play(t, func(g *game) {
		ann, b := g.join("ann"), g.join("bot")
		acted := inBackground(func() (err error) {
			for range 2 {
				err = errors.Join(err, ann.WaitTicks(g.ctx, 20), ann.Say(g.ctx, "hi"), ann.Place(g.ctx, world.Pt(1, 2), world.Wall))
			}
			return err
		})
		out := g.script(b, `{"op":"wait","ticks":30}`, `{"op":"listen","events":["place"]}`, `{"op":"wait","ticks":30}`)
		g.must(<-acted)
		id, _ := b.Player("ann")
		g.expect(regexp.MustCompile(`(?m)^.*("ok"|"from":"").*\n`).ReplaceAllString(out, ""),
			fmt.Sprintf(`{"op":"join","id":%d,"x":0,"y":0,"type":"player","name":"ann","char":2,"color":31,"team":0,"health":5}`, id.ID),
			`{"op":"talk","from":"ann","say":"hi","kind":"public","sender":"ann","text":"hi"}`,
			fmt.Sprintf(`{"op":"place","x":1,"y":2,"block":"wall","char":219,"color":7,"by":%d}`, id.ID),
		)
	})
}

func TestProgramThatDoesNotReadMissesEventsAndStays(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes ten thousand events")
	}
	play(t, func(g *game) {
		mason, b := g.join("mason"), g.join("slow")
		// This leaves out the write queue, which would take 4 MiB to fill.
		fromBot, toProgram := io.Pipe()
		fromProgram, toBot := io.Pipe()
		served := inBackground(func() error {
			defer toProgram.Close()
			return serve(g.ctx, b, jsonl.New(fromProgram, toProgram))
		})
		lines := bufio.NewScanner(fromBot)
		fmt.Fprintln(toBot, `{"no":1,"op":"listen","events":"place"}`)
		for lines.Scan() && !strings.Contains(lines.Text(), "refno") {
		}
		const side = 100
		g.fill(mason, world.Area(-side/2, -side/2, side, side), world.Roofy)
		time.Sleep(time.Minute)
		toBot.Close()

		received, missed := 0, 0
		for lines.Scan() {
			var count int
			if _, err := fmt.Sscanf(lines.Text(), `{"op":"missed","count":%d}`, &count); err != nil {
				received++
			}
			missed += count
		}
		g.must(<-served)
		if missed == 0 || received+missed != side*side {
			g.Errorf("received %d and missed %d", received, missed)
		}
	})
}

func TestScriptMayBeWrittenBeforeAnythingIsRead(t *testing.T) {
	play(t, func(g *game) {
		const count = 500
		b := g.join("bot")
		fromBot, toProgram := io.Pipe()
		fromProgram, toBot := io.Pipe()
		served := inBackground(func() error {
			defer toProgram.Close()
			return b.ServeJSON(g.ctx, fromProgram, toProgram)
		})
		for i := range count {
			fmt.Fprintf(toBot, `{"no":%d,"op":"place","x":%d,"y":%d,"block":"wall"}`+"\n", i, i%50, i/50)
		}
		toBot.Close()
		out, err := io.ReadAll(fromBot)
		g.must(errors.Join(err, <-served))
		if got := strings.Count(string(out), `"ok"`); got != count {
			g.Errorf("%d replies", got)
		}
	})
}

func TestAtlasDocumentEndsHoweverTheBotDoes(t *testing.T) {
	const wait = `<atlas><msg><op no="1"><id>wait</id><attr name="ticks">9000</attr></op></msg>`
	for name, end := range map[string]func(*game, context.CancelFunc){
		"interrupted": func(_ *game, cancel context.CancelFunc) { cancel() },
		"server gone": func(g *game, _ context.CancelFunc) { g.must(g.server.Close()); g.open() },
	} {
		t.Run(name, func(t *testing.T) {
			play(t, func(g *game) {
				ctx, cancel := context.WithCancel(g.ctx)
				defer cancel()
				var out strings.Builder
				b := g.join("bot")
				served := inBackground(func() error { return b.ServeAtlas(ctx, strings.NewReader(wait), &out) })
				time.Sleep(time.Second)
				end(g, cancel)
				if err := <-served; err == nil || !regexp.MustCompile(`refno="1".*<id>error</id>(?s:.*)</atlas>\n$`).MatchString(out.String()) {
					g.Errorf("got %v after %s", err, &out)
				}
			})
		})
	}
}
