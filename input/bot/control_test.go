package bot

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/px64/px64/net/client"
	"github.com/px64/px64/world"
)

// A program talks to a bot a line at a time.
type program struct {
	*game
	toBot   io.WriteCloser
	fromBot *bufio.Scanner
}

func (g *game) program(b *Bot) *program {
	fromBot, toProgram := io.Pipe()
	fromProgram, toBot := io.Pipe()
	served := inBackground(func() error {
		defer toProgram.Close()
		return b.ServeJSON(g.ctx, fromProgram, toProgram)
	})
	g.Cleanup(func() { toBot.Close(); fromBot.Close(); <-served })
	return &program{g, toBot, bufio.NewScanner(fromBot)}
}

func (p *program) send(lines ...string) { fmt.Fprintln(p.toBot, strings.Join(lines, "\n")) }

// want checks that the next lines contain the given parts, one to a line.
func (p *program) want(parts ...string) {
	p.Helper()
	for _, part := range parts {
		if p.fromBot.Scan(); !strings.Contains(p.fromBot.Text(), part) {
			p.Fatalf("got %s, want %s", p.fromBot.Text(), part)
		}
	}
}

func TestStopEndsWhatRunsAndWhatWaits(t *testing.T) {
	for _, running := range []string{`"goto","x":9000,"y":0`, `"wait","ticks":9000`, `"follow","name":"ann"`, `"paste","x":0,"y":9`} {
		if testing.Short() && !strings.Contains(running, "goto") {
			continue
		}
		play(t, func(g *game) {
			ann := g.join("ann")
			if strings.Contains(running, "paste") {
				g.fill(ann, world.Area(100, 100, 64, 64), world.Roofy)
			}
			_, err := ann.Command(g.ctx, "tp 5000 0")
			g.must(err)
			b := g.join("bot")
			p := g.program(b)
			p.send(`{"op":"copy","x":100,"y":100,"w":64,"h":64}`)
			p.want("join", "blueprint")

			const waiting = 2000
			p.send(`{"no":"later","op":"talk","say":"hi","sadd":60}`, `{"no":1,"op":`+running+`}`)
			time.Sleep(200 * time.Millisecond)
			p.send(strings.Repeat(`{"no":2,"op":"move","dir":"south"}`+"\n", waiting), `{"no":3,"op":"stop"}`, `{"no":4,"op":"wait","ticks":30}`)
			stopped := 0
			for p.fromBot.Scan() && !strings.HasPrefix(p.fromBot.Text(), `{"refno":3,"op":"ok"`) {
				if line := p.fromBot.Text(); !strings.Contains(line, `"op":"error"`) || !strings.HasSuffix(line, `stopped"}`) {
					g.Fatalf("%s: got %s", running, line)
				}
				stopped++
			}
			at := b.Self().At
			if p.want(`{"refno":4,"op":"ok"}`); stopped != waiting+2 || b.Self().At != at || at.Y != 0 {
				g.Errorf("%s: %d were stopped, at %v, and the bot is at %v", running, stopped, at, b.Self().At)
			}
		})
	}
}

func TestADelayedStopIsATimeout(t *testing.T) {
	play(t, func(g *game) {
		g.expect(g.script(g.join("bot"),
			`{"no":1,"op":"wait","ticks":9000}`, `{"no":2,"op":"stop","sadd":2}`, `{"no":3,"op":"stop","sadd":5}`, `{"no":4,"op":"stop","x":1}`),
			`{"refno":1,"op":"error","message":"line 1: stopped"}`,
			`{"refno":4,"op":"error","message":"line 4: stopped"}`,
			`{"refno":3,"op":"error","message":"line 3: stopped"}`,
			`{"refno":2,"op":"ok","id":"self","x":0,"y":0}`,
		)
	})
}

func TestCommandAndDressTellTheTruth(t *testing.T) {
	play(t, func(g *game) {
		g.join("ann")
		p := g.program(g.join("bot"))
		p.send(`{"op":"listen","events":[]}`, `{"op":"command","line":"tp 7 8"}`, `{"op":"look","id":"self"}`, `{"op":"command","line":"/warp x"}`,
			`{"op":"dress","name":"ann"}`, `{"op":"dress","char":"♥"}`, `{"op":"look","id":"self"}`)
		p.want("join", "ok", `{"op":"ok","answer":""}`, `"x":7,"y":8`,
			`{"op":"error","message":"line 4: the command failed: There is no warp called \"x\": /warps lists them.","answer":"There is no`,
			`did not take the name`, `{"op":"ok"}`, `"name":"bot","char":3,"color":31`)
	})
}

// cellsOf returns the cells of the last line, which is a sight.
func (g *game) cellsOf(output string) string {
	lines := strings.Split(strings.TrimSpace(output), "\n")
	var sight struct{ Cells json.RawMessage }
	g.must(json.Unmarshal([]byte(lines[len(lines)-1]), &sight))
	if strings.Contains(output, `"error"`) {
		g.Fatal(output)
	}
	return string(sight.Cells)
}

func TestCellsFromALookCanBePlaced(t *testing.T) {
	play(t, func(g *game) {
		const look = `{"op":"look","x":0,"y":3,"w":20,"h":12}`
		b := g.join("bot")
		cells := g.cellsOf(g.script(b, `{"op":"paste","x":0,"y":4,"part":"xor"}`, `{"op":"place","x":1,"y":3,"block":"pushium"}`,
			`{"op":"place","x":2,"y":3,"block":"roofy","pushiumcolor":4}`, look))
		g.fill(b, world.Area(0, 3, 20, 12), world.Floor)
		again := g.cellsOf(g.script(b, `{"op":"place","contains":[]}`, `{"op":"place","contains":`+cells+`}`, look))
		if again != cells || strings.Count(cells, `"pushium"`) != 2 {
			g.Errorf("placed %s\nand saw %s", cells, again)
		}
	})
}

func TestPasteTurnsAndMirrors(t *testing.T) {
	play(t, func(g *game) {
		b, file := g.join("bot"), filepath.Join(g.TempDir(), "a.6cf")
		copyTo := fmt.Sprintf(`{"op":"copy","x":1,"y":1,"w":2,"h":1,"file":%q}`, file)
		if out := g.script(b, copyTo); !strings.Contains(out, "no files") {
			g.Errorf("with no folder: %s", out)
		}
		b.blueprints = g.TempDir()
		g.cellsOf(g.script(b, `{"op":"place","x":1,"y":1,"block":"wall"}`, `{"op":"place","x":2,"y":1,"block":"pnand","dir":"east"}`, copyTo,
			`{"op":"paste","x":10,"y":0,"turn":1}`, `{"op":"paste","x":20,"y":0,"mirror":true}`,
			fmt.Sprintf(`{"op":"paste","x":30,"y":0,"turn":270,"file":%q}`, file)))
		for at, want := range map[world.Point]world.Dir{{X: 10, Y: 1}: world.South, {X: 20}: world.West, {X: 30}: world.North} {
			cell, _ := b.View().Cell(at)
			if d, faces := cell.Facing(); !faces || d != want {
				g.Errorf("%v has %+v, want a gate that faces %v", at, cell, want)
			}
		}
	})
}

func TestWhatIfOperationsLeaveTheWorldAlone(t *testing.T) {
	play(t, func(g *game) {
		b := g.join("bot")
		p := g.program(b)
		p.send(`{"op":"move","dir":"east","whatif":true}`, `{"op":"whatif"}`,
			`{"op":"place","whatif":true,"contains":[{"x":3,"y":0,"block":"plate"},{"x":4,"y":0,"block":"door"}]}`,
			`{"op":"goto","x":3,"y":0,"whatif":1}`, `{"op":"wait","ticks":9,"whatif":true}`, `{"op":"look","dx":1,"dy":0,"whatif":true}`,
			`{"op":"look","x":900,"y":0,"whatif":true}`, `{"op":"talk","say":"hi","whatif":true}`,
			`{"op":"place","contains":[{"x":3,"y":0,"block":"wall","whatif":true}]}`, `{"op":"look","x":0,"y":0,"w":9}`)
		p.want("no copy of the world yet", "ok", "ok", `"x":3,"y":0`, "ok", `"block":"door","char":10,"color":13,"param":128`,
			"lacks (900, 0)", "unknown argument", "whole operation", `"self":{"x":0,"y":0},"cells":[]`)
	})
}

// joinUnreliably joins with Reconnect, and returns a switch that says whether the server can be reached.
func (g *game) joinUnreliably(after time.Duration) (*Bot, *atomic.Bool) {
	up := new(atomic.Bool)
	time.AfterFunc(after, func() { up.Store(true) })
	return g.joinWith(Config{Reconnect: true}, func(ctx context.Context) (*client.Session, error) {
		if !up.Load() {
			return nil, errors.New("connection refused")
		}
		return client.Join(ctx, g.server.Pipe(), client.Config{})
	}), up
}

func TestAReconnectedBotIsAsItWas(t *testing.T) {
	play(t, func(g *game) {
		b, up := g.joinUnreliably(3 * time.Second)
		p := g.program(b)
		p.send(`{"op":"goto","x":9,"y":9}`, `{"op":"dress","name":"max","char":3}`, `{"op":"look","x":5000,"y":0}`)
		p.want("ok", "ok", "sight")
		up.Store(false)
		g.must(g.server.Close())
		p.want(`{"op":"disconnect","reason":"kicked by the server: The server is stopping."}`)
		p.send(`{"op":"place","dx":1,"dy":0,"block":"wall"}`)
		g.open()
		up.Store(true)
		p.want(`{"op":"map"}`, `{"op":"ok"}`)
		g.must(b.WaitTicks(g.ctx, 5*world.TicksPerSecond))
		wall, _ := b.View().Cell(world.Pt(10, 9))
		if _, held := b.View().Cell(world.Pt(5000, 0)); !held || wall.Block != world.Wall || b.Self().Name != "max" || b.Self().Look.Char != 3 {
			g.Errorf("the bot is %+v, built %+v, and holds its last look: %v", b.Self(), wall, held)
		}
	})
}

func TestADisplacedBotBuildsNothingRelativeToItself(t *testing.T) {
	play(t, func(g *game) {
		b := g.join("bot")
		p := g.program(b)
		b.conn.displaced.set(errors.New("not back"))
		const relative = `{"op":"place","dx":1,"dy":0,"block":"wall"}`
		p.send(`{"op":"sync"}`, `{"op":"sync"}`, relative, `{"op":"goto","x":1,"y":1}`, relative)
		p.want("not back", "ok", "not back", "ok", "ok")
	})
}
